package view

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
)

type adder = func(...report.Cell)

// runSheets returns the tables of a projection, each with a row for every run and year.
func runSheets(runs []namedRun) []report.Sheet {
	// sheet puts the run and the year before the cells that rows adds.
	sheet := func(name string, columns []string, stocks bool, rows func(run *projection.Run, i int, add adder)) report.Sheet {
		return report.Sheet{Name: name, Columns: append([]string{"run", "year"}, columns...), Rows: func(add adder) {
			row := make([]report.Cell, 2, 2+len(columns))
			for _, run := range runs {
				for i := range run.Stocks {
					if row[0], row[1] = report.Text(run.name), report.Int(run.Start+i); stocks || i < len(run.Flows) {
						rows(run.Run, i, func(cells ...report.Cell) { add(append(row, cells...)...) })
					}
				}
			}
		}}
	}
	return []report.Sheet{
		sheet("indicators", input.Names(projection.Indicators()), true, indicatorRows),
		sheet("population", []string{"sex", "age", "status", "count"}, true, populationRows),
		sheet("marriages", []string{"groom_age", "bride_age", "count"}, false, func(run *projection.Run, i int, add adder) {
			matrixRows(add, run.Flows[i].Marriages)
		}),
		sheet("births", []string{"age", "order", "count"}, false, birthRows),
		sheet("flows", []string{"sex", "age", "event", "count"}, false, flowRows),
		sheet("parity", []string{"age", "status", "parity", "count"}, true, parityRows),
		sheet("accounts", []string{"sex", "status", "start", "births", "deaths", "net_migration", "marriages", "divorces", "widowhoods", "end"}, false, accountRows),
		sheet("age_groups", []string{"sex", "ages", "count"}, true, ageGroupRows),
	}
}

func indicatorRows(run *projection.Run, i int, add adder) {
	var cells []report.Cell
	for _, indicator := range projection.Indicators() {
		cells = append(cells, report.Maybe(run.Indicator(indicator, run.Start+i)))
	}
	add(cells...)
}

func populationRows(run *projection.Run, i int, add adder) {
	for _, sex := range demog.Sexes() {
		for age := range demog.OpenAge + 1 {
			for _, status := range demog.Statuses() {
				add(report.Text(sex.String()), report.Int(age), report.Text(status.String()), report.Number(run.Stocks[i].People[sex][status][age]))
			}
		}
	}
}

// ageGroupRows writes "5 to 9", since a spreadsheet would read 5-9 as a date.
func ageGroupRows(run *projection.Run, i int, add adder) {
	for _, sex := range demog.Sexes() {
		people := run.Stocks[i].People.AllStatuses(sex)
		for first := 0; first < demog.OpenAge; first += 5 {
			n := 0.0
			for _, own := range people[first : first+5] {
				n += own
			}
			add(report.Text(sex.String()), report.Text(fmt.Sprint(first, " to ", first+4)), report.Number(n))
		}
		add(report.Text(sex.String()), report.Text(fmt.Sprint(demog.OpenAge, "+")), report.Number(people[demog.OpenAge]))
	}
}

// matrixRows adds a row for each pair of ages in the first matrix, with a cell
// from each. One with no cells gives blanks.
func matrixRows(add adder, matrices ...demog.Matrix) {
	row := make([]report.Cell, 2+len(matrices))
	for man := matrices[0].MaleAges.Min; man <= matrices[0].MaleAges.Max; man++ {
		for woman := matrices[0].FemaleAges.Min; woman <= matrices[0].FemaleAges.Max; woman++ {
			row[0], row[1] = report.Int(man), report.Int(woman)
			for i, m := range matrices {
				row[2+i] = report.Maybe(m.At(man, woman), len(m.Cells) > 0)
			}
			add(row...)
		}
	}
}

func birthRows(run *projection.Run, i int, add adder) {
	births := &run.Flows[i].Births
	for age := range demog.OpenAge + 1 {
		total := 0.0
		for order := range births {
			total += births[order][age]
		}
		for order := 0; order < demog.Orders && (total > 0 || (age >= 15 && age < 50)); order++ {
			add(report.Int(age), report.Int(order+1), report.Number(births[order][age]))
		}
	}
}

func flowRows(run *projection.Run, i int, add adder) {
	f := &run.Flows[i]
	for _, sex := range demog.Sexes() {
		marrying := &f.Marrying[sex]
		for age := range demog.OpenAge + 1 {
			event := func(name string, n float64) {
				add(report.Text(sex.String()), report.Int(age), report.Text(name), report.Number(n))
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
			for parity, share := range stock.Parity[status][age] {
				add(report.Int(age), report.Text(status.String()), report.Int(parity), report.Number(share*stock.People[demog.Female][status][age]))
			}
		}
	}
}

func accountRows(run *projection.Run, i int, add adder) {
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Statuses() {
			a := run.Flows[i].Accounts[sex][status]
			cells := []report.Cell{report.Text(sex.String()), report.Text(status.String())}
			for _, n := range []float64{
				run.Stocks[i].People[sex][status].Sum(), a.Births, a.Deaths, a.NetMigration,
				a.Marriages, a.Divorces, a.Widowhoods, run.Stocks[i+1].People[sex][status].Sum(),
			} {
				cells = append(cells, report.Number(n))
			}
			add(cells...)
		}
	}
}
