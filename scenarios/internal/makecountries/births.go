package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// birthRates returns the Human Fertility Database's rates by order, and the last year that it has. Later
// years change each age's rate as the United Nations' five-year groups changed. Their mix of orders is
// that of the forecast from the last year: it shifts to first births as more women are childless.
func (c country) birthRates(t *tables) (table string, lastByOrder int) {
	name := c.name + "/fertility.csv"
	if c.birthsFrom != "" { // these have no orders, and need no carrying on
		return t.text(name), 0
	}
	var b strings.Builder
	b.WriteString("year,age,order,rate\n")
	for _, r := range t.rows(name, "") {
		fmt.Fprintf(&b, "%s,%s,%s,%s\n", r["year"], r["age"], r["order"], r["rate"])
	}
	data := scenarios.FertilityData{Table: scenarios.Table{File: t.path(name)}}
	fit, err := scenarios.FitFertility(context.Background(), data, "learn", fertility.Trend)
	if err != nil {
		t.fail(err)
		return "", 0
	}
	forecast := fit.Completed()
	lastByOrder = forecast.LastYear
	last := &forecast.Years(lastByOrder, lastByOrder, 0)[0]
	grouped := c.groupedRates(t)
	for year := lastByOrder + 1; len(grouped[year]) > 0; year++ {
		var change demog.Path
		for i, then := range grouped[lastByOrder] {
			change = append(change, demog.Point{Year: then.Year, Value: grouped[year][i].Value / then.Value})
		}
		mix := &forecast.Years(year, year, 0)[0]
		for age := forecast.Ages.Min; age <= forecast.Ages.Max; age++ {
			scale := 0.0
			if allOrders(mix, age) > 0 {
				scale = allOrders(last, age) * change.At(age) / allOrders(mix, age)
			}
			for order, label := range orderLabels {
				fmt.Fprintf(&b, "%d,%d,%s,%.6f\n", year, age, label, scale*mix[order][age])
			}
		}
	}
	return b.String(), lastByOrder
}

var orderLabels = [demog.Orders]string{"1", "2", "3", "4", "5+"}

func allOrders(rates *demog.ByOrder, age int) (sum float64) {
	for order := range rates {
		sum += rates[order][age]
	}
	return sum
}

// groupedRates returns each year's rates in the United Nations' table, over the middle ages of its groups.
func (c country) groupedRates(t *tables) map[int]demog.Path {
	const (
		youngest, oldest = 15, 45 // the groups beyond have too few births to show a change
		toMiddle         = 2
	)
	rates := map[int]demog.Path{}
	for _, r := range t.rows(c.laterBirths, c.name) {
		label, _, _ := strings.Cut(r["age"], "-")
		first := t.whole(label)
		if first >= youngest && first <= oldest {
			year := t.whole(r["year"])
			rates[year] = append(rates[year], demog.Point{Year: first + toMiddle, Value: t.number(r["rate"])})
		}
	}
	return rates
}
