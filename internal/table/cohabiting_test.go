package table

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func inMemory(text string) Source {
	return Source{Path: "t.csv", FS: fstest.MapFS{"t.csv": {Data: []byte(text)}}}
}

func TestCohabitantsAreFoundAmongOtherArrangements(t *testing.T) {
	long := func(heading string, rows ...string) string {
		text := "year,sex,age," + heading + ",count\n"
		for _, sex := range []string{"male", "female"} {
			for _, row := range rows {
				text += "2010," + sex + ",20-29," + row + "\n"
			}
		}
		return text
	}
	for name, text := range map[string]string{
		"plain":     "year,sex,age,count\n2010,male,20-29,300\n2010,female,20-29,300\n",
		"a heading": "year,sex,age,cohabiting\n2010,male,20-29,300\n2010,female,20-29,300\n",
		"wide":      "year,sex,age,Single,Married,Consensual union\n2010,male,20-29,900,500,300\n2010,female,20-29,900,500,300\n",
		"statuses":  long("status", "never married,900", "married,500", "Consensual union,300", "divorced,20", "total,1720"),
		"parts":     long("arrangement", "married,500", "cohabiting_never_married,280", "cohabiting_previously_married,20", "alone_never_married,900"),
		"denied":    long("status", "Living common law,300", "Not living common law,900"),
		"Spanish":   long("estado civil", "casado,500", "unión libre,300", "soltero,900"),
	} {
		read, err := Read(inMemory(text), Cohabiting)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		people, groups, err := read.Cohabitants(2010)
		if err != nil || len(groups) != 1 || groups[0] != (demog.AgeRange{Min: 20, Max: 29}) {
			t.Errorf("%s: groups %v, error %v", name, groups, err)
		}
		testkit.Near(t, name, people[demog.Female].Sum(), 300, 1e-9)
	}
	_, err := Read(inMemory(long("status", "married or cohabiting,800", "single,900")), Cohabiting)
	if err == nil || !strings.Contains(err.Error(), "none that counts cohabitants alone") {
		t.Errorf("cohabitants who are counted with the married gave %v", err)
	}
}

func TestEntryIsOfWomenUnlessSexesAreGiven(t *testing.T) {
	read := testkit.Must(Read(inMemory("age,rate\n20,0.1\n21,0.2\n"), Entry))
	rates := testkit.Must(read.Entry(Span{First: 2000, Last: 2001})).At(2001)
	if rates[demog.Male].Sum() != 0 || rates[demog.Female][21] != 0.2 || rates[demog.Female][22] != 0 {
		t.Errorf("got %v", rates)
	}
}
