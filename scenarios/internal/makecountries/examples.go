package main

import (
	"context"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// writeExamples makes the tables of the worked examples that extend the usa in a folder.
func writeExamples(data, dir string) error {
	scenario, err := scenarios.Load(filepath.Join(dir, "usa"))
	if err != nil {
		return err
	}
	usa, err := scenario.Prepare(context.Background())
	if err != nil {
		return err
	}
	t := &tables{dir: data}
	unions := map[string]string{"cohabiting.csv": t.cohabitants(usa)}
	education := map[string]string{"education.csv": t.degrees(), "pairs.csv": t.newlyweds()}
	if t.err != nil {
		return t.err
	}
	if err := save(filepath.Join(dir, "cohabitation"), unions); err != nil {
		return err
	}
	return save(filepath.Join(dir, "education"), education)
}

func (t *tables) ages(cell string) demog.AgeRange {
	ages, err := demog.ParseAgeRange(cell)
	t.fail(err)
	return ages
}

// cohabitants applies the shares of the unmarried in the surveys since 2011 to a study's own unmarried.
func (t *tables) cohabitants(study *scenarios.Study) string {
	const unit = 10_000
	rows := t.rows("usa-unions/living-arrangements.csv", "")
	text := "year,sex,age,count\n"
	for _, sex := range demog.Sexes() {
		for first := 15; first < 45; first += 5 {
			ages := demog.AgeRange{Min: first, Max: first + 4}
			var cohabiting, surveyed, unmarried float64
			for _, r := range rows {
				inLaw := r["status"] == "married" || r["status"] == "separated"
				if r["survey"] < "2011" || r["sex"] != sex.String() || t.ages(r["age"]) != ages || inLaw {
					continue
				}
				surveyed += t.number(r["people"])
				if r["status"] == "cohabiting" {
					cohabiting += t.number(r["people"])
				}
			}
			for _, status := range demog.Unmarried() {
				for _, n := range study.Assumptions.Base.People[sex][status][ages.Min : ages.Max+1] {
					unmarried += n
				}
			}
			count := unit * math.Round(unmarried*cohabiting/surveyed/unit)
			text += fmt.Sprintf("%d,%s,%v,%.0f\n", study.Assumptions.Start, sex, ages, count)
		}
	}
	return text
}

// degrees gives each five-year cohort its post-secondary share at 30-34, or at the nearest age seen.
func (t *tables) degrees() string {
	const settled, youngest, middle = 30, 25, 3 // a group's middle cohort is born 3 years before its first age's
	type seen struct {
		age         int
		degree, all float64
	}
	text := "sex,cohort,stratum,share\n"
	for _, sex := range demog.Sexes() {
		cohorts := map[int]seen{}
		for _, r := range t.rows("usa-education/population.csv", "") {
			age := t.ages(r["age"]).Min
			cohort := t.whole(r["year"]) - age - middle
			if r["sex"] != sex.String() || age < youngest || cohort < 1920 {
				continue
			}
			own, known := cohorts[cohort]
			if !known || (own.age < settled && age > own.age) {
				own = seen{age: age}
			}
			if own.age == age {
				own.all += t.number(r["thousands"])
				if r["education"] == "Post Secondary" {
					own.degree += t.number(r["thousands"])
				}
			}
			cohorts[cohort] = own
		}
		for _, cohort := range slices.Sorted(maps.Keys(cohorts)) {
			share := math.Round(100*cohorts[cohort].degree/cohorts[cohort].all) / 100
			text += fmt.Sprintf("%s,%d,college,%.2f\n%[1]s,%[2]d,no_college,%.2[4]f\n", sex, cohort, share, 1-share)
		}
	}
	return text
}

// newlyweds adds the latest year up by two levels of education and broad ages, in shares.
func (t *tables) newlyweds() string {
	bands := []demog.AgeRange{{Min: 15, Max: 24}, {Min: 25, Max: 29}, {Min: 30, Max: 39}, {Min: 40, Max: demog.OpenAge}}
	spouse := func(r record, who string) string {
		level := "no_college"
		if r[who+"_education"] == "bachelor_plus" {
			level = "college"
		}
		age := t.ages(r[who+"_age"]).Min
		band := bands[slices.IndexFunc(bands, func(b demog.AgeRange) bool { return b.Contains(age) })]
		return fmt.Sprintf("%s,%d-%d", level, band.Min, band.Max)
	}
	rows := t.rows("usa-education/newlyweds.csv", "")
	latest := slices.MaxFunc(rows, func(a, b record) int { return strings.Compare(a["year"], b["year"]) })["year"]
	counts := map[string]float64{}
	total := 0.0
	for _, r := range rows {
		if r["year"] == latest {
			counts[spouse(r, "husband")+","+spouse(r, "wife")] += t.number(r["marriages"])
			total += t.number(r["marriages"])
		}
	}
	text := "year,groom_stratum,groom_age,bride_stratum,bride_age,share\n"
	for _, pair := range slices.Sorted(maps.Keys(counts)) {
		text += fmt.Sprintf("%s,%s,%.4f\n", latest, pair, counts[pair]/total)
	}
	return text
}
