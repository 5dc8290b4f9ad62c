package table_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/internal/table"
)

// language is an office's words.
type language struct {
	names                               [axes]string
	sexes, statuses                     []string
	total, value, group, open           string
	people, thousands, rates, per, note string
}

var languages = []language{
	{
		names: [axes]string{"Year", "Sex", "Marital status", "Age"},
		sexes: []string{"Males", "Females"}, statuses: []string{"Never married", "Married", "Divorced", "Widowed"},
		total: "Total", value: "Value", group: "%d-%d", open: "%d+",
		people: "Population", thousands: "thousands", rates: "Death rates", per: "per %s",
		note: "Figures for 2018 were revised after the census.",
	},
	{
		names: [axes]string{"year", "sex", "marital status", "age"},
		sexes: []string{"men", "women"}, statuses: []string{"single", "married", "divorced", "widowed"},
		total: "total", value: "value", group: "%d to %d years", open: "%d years and over",
		people: "Resident population", thousands: "in thousands", rates: "Central death rates", per: "per %s persons",
		note: "Excludes men in the armed forces abroad.",
	},
	{
		names: [axes]string{"Jahr", "Geschlecht", "Familienstand", "Alter"},
		sexes: []string{"männlich", "weiblich"}, statuses: []string{"ledig", "verheiratet", "geschieden", "verwitwet"},
		total: "Insgesamt", value: "Wert", group: "%d bis %d Jahre", open: "%d Jahre und mehr",
		people: "Bevölkerung", thousands: "in 1000", rates: "Sterberaten", per: "je %s",
		note: "Ergebnisse auf Grundlage des Zensus 2011.",
	},
	{
		names: [axes]string{"Année", "Sexe", "État matrimonial", "Âge"},
		sexes: []string{"Hommes", "Femmes"}, statuses: []string{"Célibataires", "Mariés", "Divorcés", "Veufs"},
		total: "Ensemble", value: "Valeur", group: "%d à %d ans", open: "%d ans ou plus",
		people: "Population", thousands: "en milliers", rates: "Taux de mortalité", per: "pour %s",
		note: "Champ : France hors Mayotte, résultats provisoires.",
	},
}

// numberStyle is a thousands separator and a decimal mark.
type numberStyle struct{ thousands, decimal string }

// publication is one way to lay a known table out.
type publication struct {
	known
	language
	format    string
	separator rune
	// down and across are the axes of the rows and of the columns, outermost first.
	down, across []int
	totals       [axes]totalAt
	// decimals is the digits after the mark, and unit the words that say why.
	decimals int
	unit     string
	style    numberStyle
	// sections gives the outermost axis rows of its own, sparse leaves out labels
	// that repeat, and joined puts the headings on one line.
	sections, sparse, joined bool
	titled, yearInTitle      bool
	// unitAt is "title", "line", "column" or "foot".
	unitAt string
	// mark refers from the oldest age to a footnote, and zero is how 0 is written.
	mark, zero, footer string
}

func drawPublication(t *rapid.T, k known) publication {
	p := publication{known: k, language: pick(t, "language", languages...)}
	p.format = pick(t, "format", formats...)
	p.separator = pick(t, "separator", ',', ';', '\t', '|')
	p.style = pick(t, "numbers", []numberStyle{{"", "."}, {"", ","}, {",", "."}, {".", ","}, {" ", ","}, {"'", "."}}...)
	grid := p.format == "CSV" || p.format == "xlsx"
	p.yearInTitle = grid && k.size[yearAxis] == 1 && rapid.Bool().Draw(t, "year in the title")
	order := slices.DeleteFunc(rapid.Permutation([]int{ageAxis, sexAxis, statusAxis, yearAxis}).Draw(t, "order"),
		func(axis int) bool {
			return (axis == statusAxis && k.size[axis] == 1) || (axis == yearAxis && p.yearInTitle)
		})
	down := len(order) - rapid.IntRange(0, min(2, len(order)-1)).Draw(t, "axes across")
	p.down = order[:down]
	p.across = order[down:]
	for _, axis := range order {
		if axis != yearAxis && k.kind == table.Population {
			p.totals[axis] = pick(t, "total", noTotal, totalFirst, totalLast)
		}
	}
	if k.kind == table.Mortality {
		p.decimals = pick(t, "decimals", 5, 2, 0)
		if p.decimals < 5 {
			p.unit = fmt.Sprintf(p.per, p.grouped(int(math.Pow10(5-p.decimals))))
		}
	} else if rapid.Bool().Draw(t, "in thousands") {
		p.unit = p.thousands
		p.decimals = pick(t, "decimals", 1, 3)
		for c, n := range k.values {
			k.values[c] = n * p.step()
		}
	}
	p.unitAt = pick(t, "unit at", "title", "line", "column", "foot")
	p.sections = len(p.down) > 1 && p.down[0] != ageAxis && rapid.Bool().Draw(t, "sections")
	p.sparse = rapid.Bool().Draw(t, "sparse")
	// "2019 21" is a period, so nobody heads a column so.
	p.joined = rapid.Bool().Draw(t, "joined") && !slices.Equal(p.across, []int{yearAxis, ageAxis})
	p.titled = rapid.Bool().Draw(t, "titled") || p.yearInTitle || p.unit != "" || k.kind == table.Mortality
	p.mark = pick(t, "mark", "", "*", " 1)", " (1)", "¹", " [a]")
	p.zero = pick(t, "zero", "0", "-")
	p.footer = pick(t, "footer", "", "Source: Statistical Office", "© Statistical Office, 2024", "Last updated: 12.03.2024")
	return p
}

// step is the people that the last digit stands for.
func (p publication) step() int {
	if p.kind == table.Population && p.unit != "" {
		return int(math.Pow10(3 - p.decimals))
	}
	return 1
}

func (p publication) grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s%s%03d", p.grouped(n/1000), p.style.thousands, n%1000)
}

// number is a cell's value in the unit of the publication.
func (p publication) number(c cell) float64 {
	return float64(p.at(c)/p.step()) / math.Pow10(p.decimals)
}

func (p publication) printed(c cell) string {
	n := p.at(c) / p.step()
	one := int(math.Pow10(p.decimals))
	switch {
	case n == 0:
		return p.zero
	case p.decimals == 0:
		return p.grouped(n)
	}
	return fmt.Sprintf("%s%s%0*d", p.grouped(n/one), p.style.decimal, p.decimals, n%one)
}

func (p publication) label(axis, i int) string {
	switch {
	case i == allOf:
		return p.total
	case axis == yearAxis:
		return strconv.Itoa(firstYear + i)
	case axis == sexAxis:
		return p.sexes[i]
	case axis == statusAxis:
		return p.statuses[i]
	case i == p.size[ageAxis]-1:
		return fmt.Sprintf(p.open, i*p.width) + p.mark
	case p.width == 1:
		return strconv.Itoa(i)
	}
	return fmt.Sprintf(p.group, i*p.width, (i+1)*p.width-1)
}

func (p publication) subject() string {
	if p.kind == table.Mortality {
		return p.rates
	}
	return p.people
}

// entry is a cell of a grid. Only values have a number.
type entry struct {
	text   string
	number float64
}

func texts(all ...string) (row []entry) {
	for _, text := range all {
		row = append(row, entry{text: text})
	}
	return row
}

// grid lays the table out in rows, as text and workbooks have it.
func (p publication) grid() [][]entry {
	stub := p.down
	if p.sections {
		stub = stub[1:]
	}
	var unitColumn []string
	if p.unit != "" && p.unitAt == "column" {
		unitColumn = []string{p.unit}
	}
	rows := append(p.titles(), p.headings(stub, len(unitColumn) > 0)...)
	var before cell
	for i, c := range p.cells(cell{}, p.down, p.totals) {
		changed := i == 0
		if outer := p.down[0]; p.sections && (changed || c[outer] != before[outer]) {
			rows = append(rows, texts(p.label(outer, c[outer])))
			changed = true
		}
		var row []entry
		for _, axis := range stub {
			changed = changed || c[axis] != before[axis]
			row = append(row, entry{})
			if changed || !p.sparse {
				row[len(row)-1].text = p.label(axis, c[axis])
			}
		}
		row = append(row, texts(unitColumn...)...)
		for _, one := range p.cells(c, p.across, p.totals) {
			row = append(row, entry{p.printed(one), p.number(one)})
		}
		rows = append(rows, row)
		before = c
	}
	if p.unit != "" && p.unitAt == "foot" {
		rows = append(rows, texts("Unit: "+p.unit))
	}
	if mark := strings.TrimSpace(p.mark); mark != "" && p.joined {
		rows = append(rows, nil, texts(mark+" "+p.note))
	} else if mark != "" {
		rows = append(rows, texts(mark, p.note))
	}
	return append(rows, texts(p.footer))
}

func (p publication) titles() [][]entry {
	title := p.subject()
	if p.yearInTitle {
		title += ", " + p.label(yearAxis, 0)
	}
	switch {
	case !p.titled:
		return nil
	case p.unit != "" && p.unitAt == "title":
		title += " (" + p.unit + ")"
	case p.unit != "" && p.unitAt == "line":
		return [][]entry{texts(title), texts(p.unit)}
	}
	return [][]entry{texts(title), nil}
}

func (p publication) headings(stub []int, unitColumn bool) [][]entry {
	var names []string
	for _, axis := range stub {
		names = append(names, p.names[axis])
	}
	if unitColumn {
		names = append(names, "Unit")
	}
	top := texts(make([]string, len(names))...)
	bottom := texts(names...)
	stacked := len(p.across) == 2 && !p.joined
	before := ""
	for _, c := range p.cells(cell{}, p.across, p.totals) {
		var words []string
		for _, axis := range p.across {
			words = append(words, p.label(axis, c[axis]))
		}
		if stacked {
			top = append(top, entry{})
			if words[0] != before || !p.sparse {
				top[len(top)-1].text = words[0]
			}
			before = words[0]
			words = words[1:]
		}
		bottom = append(bottom, entry{text: cmp.Or(strings.Join(words, " "), p.value)})
	}
	if stacked {
		return [][]entry{top, bottom}
	}
	return [][]entry{bottom}
}
