package main

import (
	"fmt"
	"strings"
)

// usaEvents has the NCHS's marriages, less those of 2020, which the pandemic cut by a sixth. Several states
// report no divorces, so those are the American Community Survey's, as the NCFMR gives them.
func usaEvents(*tables) string {
	return "year,marriages,divorces\n2019,2015603,\n2021,1985072,948862\n"
}

// swedenEvents has Eurostat's marriages, and the OECD's divorces per 1,000 people as counts.
func swedenEvents(t *tables) string {
	people := map[string]float64{}
	for _, r := range t.rows("sweden/population.csv", "") {
		people[r["year"]] += t.number(r["count"])
	}
	marriages := map[string]string{}
	for _, r := range t.rows("episodes/marriages.csv", "sweden") {
		marriages[r["year"]] = r["marriages"]
	}
	var b strings.Builder
	b.WriteString("year,marriages,divorces\n")
	for _, r := range t.rows("episodes/crude-rates.csv", "sweden") {
		year := r["year"]
		if people[year] > 0 {
			fmt.Fprintf(&b, "%s,%s,%.0f\n", year, marriages[year], people[year]*t.number(r["divorces_per_1000"])/1000)
		}
	}
	return b.String()
}

func germanyEvents(t *tables) string { return t.text("germany/events.csv") }

// japanEvents has the OECD's rates per 1,000 people as counts, in the years of a census. They end
// too early to set the start year's level, but they tell divorce from remarriage.
func japanEvents(t *tables) string {
	thousands := map[string]float64{}
	for _, r := range t.rows("japan/population.csv", "") {
		thousands[r["year"]] += t.number(r["count"]) / 1000
	}
	var b strings.Builder
	b.WriteString("year,marriages,divorces\n")
	for _, r := range t.rows("episodes/crude-rates.csv", "japan") {
		if n := thousands[r["year"]]; n > 0 {
			marriages := n * t.number(r["marriages_per_1000"])
			divorces := n * t.number(r["divorces_per_1000"])
			fmt.Fprintf(&b, "%s,%.0f,%.0f\n", r["year"], marriages, divorces)
		}
	}
	return b.String()
}
