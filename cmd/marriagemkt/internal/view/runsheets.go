package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

// adder takes one row of a sheet.
type adder = func(...sheet.Cell)

// before returns a new row or header: the leading items, and then the rest.
func before[T any](rest []T, leading ...T) []T { return slices.Concat(leading, rest) }

// eachGroup visits every sex, age and status, in the order of a sheet's rows.
func eachGroup(visit func(demog.Sex, demog.Status, int)) {
	for _, sex := range demog.Sexes() {
		for age := range demog.OpenAge + 1 {
			for _, status := range demog.Statuses() {
				visit(sex, status, age)
			}
		}
	}
}

// runTable is a sheet with rows for every run and year.
type runTable struct {
	name string
	// columns are those after the run and the year.
	columns []string
	// flows says that it counts events, so that the last year has no rows.
	flows bool
	// large says that it is by single age, and so is left out of small results.
	large bool
	// rows adds those of the year i after the start.
	rows func(run *projection.Run, i int, add adder)
}

var (
	indicatorTable = runTable{name: "indicators", columns: input.Names(projection.Indicators()), rows: indicatorRows}
	ageGroupTable  = runTable{name: "age_groups", columns: []string{"sex", "ages", "count"}, rows: ageGroupRows}
)

// runTables are the full results of a projection.
var runTables = []runTable{
	indicatorTable,
	{name: "population", columns: []string{"sex", "age", "status", "count"}, large: true, rows: populationRows},
	{name: "marriages", columns: []string{"groom_age", "bride_age", "count"}, flows: true, large: true, rows: marriageRows},
	{name: "births", columns: []string{"age", "order", "count"}, flows: true, large: true, rows: birthRows},
	{name: "flows", columns: []string{"sex", "age", "event", "count"}, flows: true, large: true, rows: flowRows},
	{name: "parity", columns: []string{"age", "status", "parity", "count"}, large: true, rows: parityRows},
	{name: "accounts", columns: accountColumns, flows: true, rows: accountRows},
	ageGroupTable,
}

func runSheets(runs []namedRun) (sheets []sheet.Sheet) {
	for _, t := range runTables {
		sheets = append(sheets, t.sheetOf("run", runs))
	}
	return sheets
}

// sheetOf fills the table from some runs, whose names go in the first column.
func (t runTable) sheetOf(runColumn string, runs []namedRun) sheet.Sheet {
	columns := before(t.columns, runColumn, "year")
	return sheet.Sheet{Name: t.name, Columns: columns, Large: t.large, Rows: func(add adder) {
		row := make([]sheet.Cell, 2, len(columns)) // every row uses this memory
		for _, run := range runs {
			years := len(run.Stocks)
			if t.flows {
				years = len(run.Flows)
			}
			for i := range years {
				row[0] = sheet.Text(run.name)
				row[1] = sheet.Int(run.Start + i)
				t.rows(run.Run, i, func(cells ...sheet.Cell) { add(append(row, cells...)...) })
			}
		}
	}}
}

func indicatorRows(run *projection.Run, i int, add adder) {
	var cells []sheet.Cell
	for _, indicator := range projection.Indicators() {
		cells = append(cells, sheet.Maybe(run.Indicator(indicator, run.Start+i)))
	}
	add(cells...)
}

func populationRows(run *projection.Run, i int, add adder) { peopleRows(&run.Stocks[i].People, add) }

func peopleRows(people *demog.ByGroup, add adder) {
	eachGroup(func(sex demog.Sex, status demog.Status, age int) {
		add(sheet.Text(sex.String()), sheet.Int(age), sheet.Text(status.String()), sheet.Number(people[sex][status][age]))
	})
}

func marriageRows(run *projection.Run, i int, add adder) { matrixRows(add, run.Flows[i].Marriages) }

func ageGroupRows(run *projection.Run, i int, add adder) {
	for _, sex := range demog.Sexes() {
		people := run.Stocks[i].People.AllStatuses(sex)
		eachAgeGroup(func(label string, ages demog.AgeRange) {
			add(sheet.Text(sex.String()), sheet.Text(label), sheet.Number(sumOver(&people, ages)))
		})
	}
}

// eachAgeGroup writes "5 to 9", since a spreadsheet would read 5-9 as a date.
func eachAgeGroup(visit func(label string, ages demog.AgeRange)) {
	const width = 5
	for first := 0; first < demog.OpenAge; first += width {
		visit(fmt.Sprint(first, " to ", first+width-1), demog.AgeRange{Min: first, Max: first + width - 1})
	}
	visit(fmt.Sprint(demog.OpenAge, "+"), demog.AgeRange{Min: demog.OpenAge, Max: demog.OpenAge})
}

// matrixRows adds a row for each pair of ages in the first matrix, with a cell
// from each. One with no cells gives blanks.
func matrixRows(add adder, matrices ...demog.Matrix) {
	row := make([]sheet.Cell, 2+len(matrices))
	for man := matrices[0].MaleAges.Min; man <= matrices[0].MaleAges.Max; man++ {
		for woman := matrices[0].FemaleAges.Min; woman <= matrices[0].FemaleAges.Max; woman++ {
			row[0] = sheet.Int(man)
			row[1] = sheet.Int(woman)
			for i, m := range matrices {
				row[2+i] = sheet.Maybe(m.At(man, woman), len(m.Cells) > 0)
			}
			add(row...)
		}
	}
}

// mothersAges returns the usual ages of childbearing, and any others at which there are births.
func mothersAges(f *projection.Flows) (listed []int) {
	const youngest, oldest = 15, 49
	for age := range demog.OpenAge + 1 {
		total := 0.0
		for order := range f.Births {
			total += f.Births[order][age]
		}
		if total > 0 || (age >= youngest && age <= oldest) {
			listed = append(listed, age)
		}
	}
	return listed
}

func birthRows(run *projection.Run, i int, add adder) {
	f := &run.Flows[i]
	for _, age := range mothersAges(f) {
		for order := range f.Births {
			add(sheet.Int(age), sheet.Int(order+1), sheet.Number(f.Births[order][age]))
		}
	}
}

func flowRows(run *projection.Run, i int, add adder) {
	f := &run.Flows[i]
	for _, sex := range demog.Sexes() {
		marrying := &f.Marrying[sex]
		for age := range demog.OpenAge + 1 {
			event := func(name string, n float64) {
				add(sheet.Text(sex.String()), sheet.Int(age), sheet.Text(name), sheet.Number(n))
			}
			event("first_marriage", marrying[demog.NeverMarried][age])
			event("remarriage", marrying[demog.Divorced][age]+marrying[demog.Widowed][age])
			event("divorce", f.Divorces[sex][age])
			event("widowhood", f.Widowhoods[sex][age])
			event("death", f.Deaths[sex][age])
			event("net_migration", f.NetMigration[sex][age])
		}
	}
}

func parityRows(run *projection.Run, i int, add adder) {
	stock := &run.Stocks[i]
	for age := range demog.OpenAge + 1 {
		for _, status := range demog.Statuses() {
			women := stock.People[demog.Female][status][age]
			for parity, share := range stock.Parity[status][age] {
				add(sheet.Int(age), sheet.Text(status.String()), sheet.Int(parity), sheet.Number(share*women))
			}
		}
	}
}

var accountColumns = []string{
	"sex", "status", "start", "births", "deaths", "net_migration", "marriages", "divorces", "widowhoods", "end",
}

func accountRows(run *projection.Run, i int, add adder) {
	accountsRows(&run.Flows[i].Accounts, &run.Stocks[i].People, &run.Stocks[i+1].People, add)
}

func accountsRows(accounts *[2][4]projection.Account, start, end *demog.ByGroup, add adder) {
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Statuses() {
			a := accounts[sex][status]
			cells := []sheet.Cell{sheet.Text(sex.String()), sheet.Text(status.String())}
			for _, n := range []float64{
				start[sex][status].Sum(), a.Births, a.Deaths, a.NetMigration,
				a.Marriages, a.Divorces, a.Widowhoods, end[sex][status].Sum(),
			} {
				cells = append(cells, sheet.Number(n))
			}
			add(cells...)
		}
	}
}
