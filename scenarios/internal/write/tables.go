package write

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// PopulationCSV writes people by sex, age and marital status.
func PopulationCSV(year int, people *demog.ByGroup) []byte {
	return csv([]string{"year", "sex", "age", "status", "count"}, func(add func(...sheet.Cell)) {
		for _, sex := range demog.Sexes() {
			for age := range demog.OpenAge + 1 {
				for _, status := range demog.Statuses() {
					count := sheet.Number(people[sex][status][age])
					add(sheet.Int(year), sheet.Text(sex.String()), sheet.Int(age), sheet.Text(status.String()), count)
				}
			}
		}
	})
}

// Stock is the people of one year.
type Stock struct {
	Year   int
	People *demog.ByGroup
}

// HistoryCSV writes earlier people by sex and five-year group, rounded.
func HistoryCSV(stocks []Stock) []byte {
	const width, openFrom = 5, 85
	return csv([]string{"year", "sex", "age", "count"}, func(add func(...sheet.Cell)) {
		for _, stock := range stocks {
			for _, sex := range demog.Sexes() {
				people := stock.People.AllStatuses(sex)
				row := func(ages string, counts []float64) {
					add(sheet.Int(stock.Year), sheet.Text(sex.String()), sheet.Text(ages),
						sheet.Number(math.Round(Rounded(floats.Sum(counts)))))
				}
				for first := 0; first < openFrom; first += width {
					row(fmt.Sprint(first, " to ", first+width-1), people[first:first+width])
				}
				row(fmt.Sprint(openFrom, "+"), people[openFrom:])
			}
		}
	})
}

// EventsCSV writes registered totals by year, with a blank for one that is not known.
func EventsCSV(marriages, divorces, births []demog.Point) []byte {
	rows := map[int][]sheet.Cell{}
	events := [][]demog.Point{marriages, divorces, births}
	for column, totals := range events {
		for _, total := range totals {
			if rows[total.Year] == nil {
				rows[total.Year] = make([]sheet.Cell, 1+len(events))
				rows[total.Year][0] = sheet.Int(total.Year)
			}
			rows[total.Year][1+column] = sheet.Number(math.Round(total.Value))
		}
	}
	return csv([]string{"year", "marriages", "divorces", "births"}, func(add func(...sheet.Cell)) {
		for _, year := range slices.Sorted(maps.Keys(rows)) {
			add(rows[year]...)
		}
	})
}

// MortalityCSV writes death rates by sex and age.
func MortalityCSV(year int, rates [2]demog.ByAge) []byte { return bySexAndAge("mx", year, rates) }

// MigrationCSV writes net migrants by sex and age, rounded.
func MigrationCSV(year int, migrants [2]demog.ByAge) []byte {
	return bySexAndAge("count", year, rounded(migrants))
}

// CohabitingCSV writes cohabitants by sex and age.
func CohabitingCSV(year int, people *[2]demog.ByAge) []byte {
	return bySexAndAge("count", year, *people)
}

// EntryCSV writes the rates of moving in with a partner by sex and age, rounded.
func EntryCSV(year int, rates [2]demog.ByAge) []byte {
	return bySexAndAge("rate", year, rounded(rates))
}

func rounded(values [2]demog.ByAge) [2]demog.ByAge {
	for sex := range values {
		for age, v := range values[sex] {
			values[sex][age] = Rounded(v)
		}
	}
	return values
}

func bySexAndAge(column string, year int, values [2]demog.ByAge) []byte {
	return csv([]string{"year", "sex", "age", column}, func(add func(...sheet.Cell)) {
		for _, sex := range demog.Sexes() {
			for age := range demog.OpenAge + 1 {
				add(sheet.Int(year), sheet.Text(sex.String()), sheet.Int(age), sheet.Number(values[sex][age]))
			}
		}
	})
}

// DivorceCSV writes divorce rates at some ages, rounded.
func DivorceCSV(ages demog.AgeRange, rates *demog.ByAge) []byte {
	return csv([]string{"age", "rate"}, func(add func(...sheet.Cell)) {
		for age := ages.Min; age <= ages.Max; age++ {
			add(sheet.Int(age), sheet.Number(Rounded(rates[age])))
		}
	})
}

// CurvesCSV writes paths over age by sex and unmarried status, rounded, under a heading.
func CurvesCSV(heading string, paths *[2][4]demog.Path) []byte {
	return csv([]string{"sex", "age", "status", heading}, func(add func(...sheet.Cell)) {
		for _, sex := range demog.Sexes() {
			for _, status := range demog.Unmarried() {
				for _, p := range paths[sex][status] {
					value := sheet.Number(Rounded(p.Value))
					add(sheet.Text(sex.String()), sheet.Int(p.Year), sheet.Text(status.String()), value)
				}
			}
		}
	})
}

// FertilityCSV writes the observed birth rates, by year or cohort, age and order.
func FertilityCSV(births *demog.FertilityTable) []byte {
	time := "year"
	if births.ByCohort {
		time = "cohort"
	}
	return csv([]string{time, "age", "order", "rate"}, func(add func(...sheet.Cell)) {
		for i := range births.Rates {
			when := births.First + i
			oldest := births.Ages.Max
			if births.ByCohort {
				oldest = min(oldest, births.LastYear-when)
			}
			for age := births.Ages.Min; age <= oldest; age++ {
				for order := range demog.Orders {
					add(sheet.Int(when), sheet.Int(age), sheet.Int(order+1), sheet.Number(births.Rates[i][order][age]))
				}
			}
		}
	})
}

// MarriagesCSV writes marriages by both spouses' ages.
func MarriagesCSV(year int, marriages demog.Matrix) []byte {
	return csv([]string{"year", "groom_age", "bride_age", "count"}, func(add func(...sheet.Cell)) {
		for groom := marriages.MaleAges.Min; groom <= marriages.MaleAges.Max; groom++ {
			for i, n := range marriages.Row(groom) {
				bride := marriages.FemaleAges.Min + i
				add(sheet.Int(year), sheet.Int(groom), sheet.Int(bride), sheet.Number(n))
			}
		}
	})
}

func csv(columns []string, rows func(add func(...sheet.Cell))) []byte {
	var b bytes.Buffer
	_ = sheet.Sheet{Columns: columns, Rows: rows}.WriteCSV(&b) // a buffer does not fail
	return b.Bytes()
}
