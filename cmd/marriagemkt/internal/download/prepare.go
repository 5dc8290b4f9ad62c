package download

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing/fstest"
	"time"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// preparation turns the published tables into those that calibrate reads.
type preparation struct {
	country   country
	published []*published
	// year is that of the last stocks. Nothing later is used.
	year            int
	files           []scenarios.File
	notes, warnings []string
}

// lookBack is the most years of stocks and death rates that calibrate reads.
const lookBack = 40

func (p *preparation) notef(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

func (p *preparation) warnf(format string, args ...any) {
	p.warnings = append(p.warnings, fmt.Sprintf(format, args...))
}

func (p *preparation) keep(got *published) {
	p.published = append(p.published, got)
	if got.since != 0 {
		p.notef("All of %s was too big to send, so only its years from %d were asked for.", got.code, got.since)
	}
}

// goWithout notes an optional table that is of no use.
func (p *preparation) goWithout(d *dataset, why error) {
	p.notef("The scenario goes without %s (%s): %v.", d.holds, d.code, why)
}

// origin says where the tables came from, and when.
func (p *preparation) origin() string {
	first := p.published[0]
	server, _, _ := strings.Cut(first.address, "/statistics/")
	return fmt.Sprintf("The tables are Eurostat's for %v, downloaded from %s on %s; %s/%s dates each one.",
		p.country, server, first.downloaded.Format(time.DateOnly), publishedFolder, sourcesFile)
}

// prepare returns what to calibrate, up to a year or, if that is 0, the latest.
func (p *preparation) prepare(year int) (data scenarios.CalibrationData, err error) {
	data.Population, data.Breaks, err = p.population(year)
	if err != nil {
		return data, err
	}
	data.Year = p.year
	data.Date = "01-01"
	data.Mortality, err = p.mortality()
	if err != nil {
		return data, err
	}
	data.Fertility, err = p.fertility()
	if err != nil {
		return data, err
	}
	data.UnmarriedShare = p.unmarriedShare()
	data.Events = p.events()
	p.noteOtherBreaks()
	return data, nil
}

// yearly holds a table's cells by year.
type yearly map[int][]cell

func (y yearly) years() []int { return slices.Sorted(maps.Keys(y)) }

// cells returns a table's cells, up to the year of the stocks once that is chosen.
// It is nil for a table that was not downloaded.
func (p *preparation) cells(d *dataset) yearly {
	at := slices.IndexFunc(p.published, func(got *published) bool { return got.dataset == d })
	if at < 0 {
		return nil
	}
	all := yearly{}
	for _, c := range p.published[at].cells {
		if p.year == 0 || c.year <= p.year {
			all[c.year] = append(all[c.year], c)
		}
	}
	return all
}

// tooLate is why a table with only later years is of no use.
func (p *preparation) tooLate() error { return fmt.Errorf("it has no usable year up to %d", p.year) }

// yearTable is a long table as text, whose years can be tried one by one.
type yearTable struct {
	heading string
	rows    map[int]string
}

func newYearTable(heading string) yearTable { return yearTable{heading, map[int]string{}} }

func (t yearTable) years() []int { return slices.Sorted(maps.Keys(t.rows)) }

func (t yearTable) csv(years ...int) []byte {
	text := []byte(t.heading + "\n")
	for _, year := range years {
		text = append(text, t.rows[year]...)
	}
	return text
}

// read gives one year to the reader that calibrate uses.
func (t yearTable) read(year int, kind table.Kind) (*table.Table, error) {
	const name = "table.csv"
	files := fstest.MapFS{name: {Data: t.csv(year)}}
	read, err := table.Read(table.Source{Path: name, FS: files, Decimal: "point"}, kind)
	if err != nil {
		return nil, err
	}
	return read, read.Faults(year, year)
}

// add keeps a table to be saved, and names it for calibrate.
func (p *preparation) add(name string, t yearTable) scenarios.Table {
	file := scenarios.File{Name: name + ".csv", Content: t.csv(t.years()...)}
	p.files = append(p.files, file)
	saved := scenarios.Table{File: path.Join(preparedFolder, file.Name), Decimal: "point"}
	return saved.In(fstest.MapFS{saved.File: {Data: file.Content}})
}

// leftOut holds why each year of a table could not be used.
type leftOut map[int]error

// String names the years, and the latest one's fault.
func (l leftOut) String() string {
	years := slices.Sorted(maps.Keys(l))
	last := years[len(years)-1]
	return fmt.Sprintf("%s (in %d it %s)", input.Spans(years), last, fault(l[last]))
}

// fault is the reader's first complaint, less the file and the remedy, which a user cannot act on here.
func fault(err error) string {
	first := input.Split(err)[0]
	words := first.Error()
	if problem, ok := errors.AsType[*input.Error](first); ok {
		words = problem.Message
	}
	words, _, _ = strings.Cut(words, ";")
	if strings.HasPrefix(words, "has ") {
		return words
	}
	return "has this fault: " + words
}

// warnOfLeftOut names the years that a table goes without.
func (p *preparation) warnOfLeftOut(d *dataset, years leftOut) {
	if len(years) > 0 {
		p.warnf("%s is incomplete or at odds with its totals in some years, which are left out: %v", d.code, years)
	}
}

// noUsableYear explains a required table of which nothing is left.
func (p *preparation) noUsableYear(d *dataset, years leftOut) error {
	if len(years) == 0 {
		return p.lacks(d, p.tooLate())
	}
	return p.lacks(d, fmt.Errorf("it cannot be used for %v", years))
}

// flagged lists the years in which a table flags a break.
func (y yearly) flagged() []int {
	isWhole := func(year int) bool { return !slices.ContainsFunc(y[year], func(c cell) bool { return c.broken }) }
	return slices.DeleteFunc(y.years(), isWhole)
}

// noteOtherBreaks names the flags that calibrate can make no use of.
func (p *preparation) noteOtherBreaks() {
	for _, d := range datasets {
		if years := p.cells(d).flagged(); d != stocks && len(years) > 0 {
			p.notef("Eurostat flags a break in %s (%s) in %s. The series is assumed to be comparable across it.",
				d.holds, d.code, input.Spans(years))
		}
	}
}

func number(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
