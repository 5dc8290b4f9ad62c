package download

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/download/standin"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func prepared(t *testing.T, s *standin.Service, year int) (*preparation, scenarios.CalibrationData, error) {
	c, _ := clientOf(t, "Malta", s)
	p := &preparation{country: c.country}
	if err := p.fetchAll(t.Context(), c); err != nil {
		return p, scenarios.CalibrationData{}, err
	}
	data, err := p.prepare(year)
	return p, data, err
}

// everything returns the prepared tables and the remarks, as one text.
func (p *preparation) everything() string {
	all := slices.Concat(p.notes, p.warnings)
	for _, f := range p.files {
		all = append(all, string(f.Content))
	}
	return strings.Join(all, "\n")
}

func TestIgnoredFiltersChangeNothing(t *testing.T) {
	s := standin.MadeUp()
	filtered, data, err := prepared(t, s, 0)
	testkit.NoError(t, err)
	if data.Year != 2020 || data.UnmarriedShare != 0.25 || len(filtered.warnings) > 0 {
		t.Errorf("got %d, %v, %v", data.Year, data.UnmarriedShare, filtered.warnings)
	}
	wantWords(t, filtered.everything(), "2020,30,1,0.050000000", "2020,30,4+,0.005000000", "2020,7000,1500\n")
	careless := &standin.Service{Tables: s.Tables, IgnoresFilters: true}
	whole, _, err := prepared(t, careless, 0)
	testkit.NoError(t, err)
	if whole.everything() != filtered.everything() {
		t.Error("the tables differ")
	}
}

func TestRaggedTables(t *testing.T) {
	s := standin.MadeUp()
	s.Tables[stocks.code].Remove("2020", "Y40", "F")
	s.Tables[stocks.code].Flag("bp", "2018")
	s.Tables[stocks.code].Flag("b", "2017")
	for age := 85; age < 95; age++ {
		s.Tables[deathRates.code].Remove("2019", standin.Age(age))
	}
	s.Tables[deathRates.code].Remove("2018", "M")
	s.Tables[birthRates.code].Remove("2018")
	s.Tables[birthOrders.code].Remove("2019", "GE4")
	s.Tables[marriages.code].Remove("2019")
	s.Tables[divorces.code].Flag("b", "2018")
	delete(s.Tables, birthsByStatus.code)
	p, data, err := prepared(t, s, 0)
	testkit.NoError(t, err)
	if data.Year != 2019 || !slices.Equal(data.Breaks, []int{2018}) || data.UnmarriedShare != 0 {
		t.Errorf("got %+v", data)
	}
	text := p.everything()
	wantWords(t, text, "left out: 2020 (", "left out: 2018 (", "2019,F,Y_GE85,0.15", "2017,F,Y_GE95,0.3",
		"birth rates of 2018 are missing", "2018,30,2,0.030000000", "orders are missing for 2019", "2019,,1500",
		"goes without births outside marriage", "break in registered divorces")
	for _, unwanted := range []string{"2019,F,Y_GE95", "2017,F,Y_GE85", "\n2020,"} {
		if strings.Contains(text, unwanted) {
			t.Errorf("%q was kept", unwanted)
		}
	}
}

func TestUnusableTables(t *testing.T) {
	for _, c := range []struct {
		change func(*standin.Service)
		year   int
		want   string
	}{
		{func(s *standin.Service) { delete(s.Tables, stocks.code) }, 0, "(--population) from the statistical office"},
		{func(s *standin.Service) { s.Tables[deathRates.code].Remove("F") }, 0, "Human Mortality Database"},
		{func(s *standin.Service) { s.Tables[birthRates.code].Remove("COMPLET") }, 0, "Human Fertility Database"},
		{func(s *standin.Service) { s.Tables[stocks.code].Remove("2019") }, 2019, "choose among 2017"},
		{func(*standin.Service) {}, 2017, "no count before 2017"},
	} {
		s := standin.MadeUp()
		c.change(s)
		_, _, err := prepared(t, s, c.year)
		wantWords(t, fmt.Sprint(err), c.want)
	}
}

func TestPeopleAreCountedOnce(t *testing.T) {
	cells := []cell{
		{age: "Y99", class: "MAR", value: 90},
		{age: "Y99", class: "SEP", value: 10},
		{age: "Y99", class: "TOTAL", value: 100},
		{age: "Y_OPEN", class: "MAR", value: 5},
	}
	if got := countedOnce(cells); !slices.Equal(got, cells) {
		t.Errorf("with no repeats, got %v", got)
	}
	cells[0].value = 100
	cells = append(cells, cell{age: "Y_GE100", class: "MAR", value: 5})
	if got := countedOnce(cells); !slices.Equal(got, []cell{cells[0], cells[2], cells[4]}) {
		t.Errorf("with repeats, got %v", got)
	}
}

func TestBirthsAreCountedOnce(t *testing.T) {
	cells := []cell{{age: "Y15-29", value: 10}, {age: "Y20", value: 1}, {age: "Y30-49", value: 20}}
	if got := birthsAtAllAges(cells, ""); got != 30 {
		t.Errorf("got %v", got)
	}
	if got := birthsAtAllAges(cells[:2], ""); got != 0 {
		t.Errorf("got %v from half the ages", got)
	}
}

func TestSaveIsWholeOrNothing(t *testing.T) {
	r := &Result{published: []*published{{dataset: stocks, body: []byte("{}")}}}
	parent := t.TempDir()
	for _, dir := range []string{parent, filepath.Join(parent, "a", "b")} {
		ctx, cancel := context.WithCancel(t.Context())
		err := r.Save(ctx, dir, func(string) error {
			cancel()
			return nil
		})
		if left := testkit.Must(os.ReadDir(parent)); !errors.Is(err, context.Canceled) || len(left) > 0 {
			t.Fatalf("got %v, and left %v", err, left)
		}
	}
	testkit.NoError(t, r.Save(t.Context(), parent, func(string) error { return nil }))
	got := testkit.Must(os.ReadFile(filepath.Join(parent, "eurostat", "demo_pjanmarsta.json")))
	if string(got) != "{}" {
		t.Errorf("got %s", got)
	}
	wantWords(t, fmt.Sprint(CheckFolder(parent)), "already holds files")
}
