package estimate

import (
	"context"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

var coaleMcNeil = schedules.CoaleMcNeilModel(schedules.Standard{})

func modelNamed(name string) schedules.Model {
	all := schedules.Models(schedules.Standard{})
	return all[slices.IndexFunc(all, func(m schedules.Model) bool { return m.Name == name })]
}

func fitted(tb testing.TB, model schedules.Model, sample Sample, options Options) *Fit {
	tb.Helper()
	fit, err := Schedule(context.Background(), model, sample, options)
	if err != nil {
		tb.Fatal(err)
	} else if !fit.Converged {
		tb.Fatalf("%s did not converge: %+v", model, fit.Estimates)
	}
	return fit
}

func holding(name string, value float64) Options {
	return Options{Fixed: []demog.Fixed{{Name: name, Value: value}}}
}

// figure returns a parameter, or a figure derived from them.
func figure(f *Fit, name string) demog.Estimate {
	all := slices.Concat(f.Estimates, f.Derived)
	return all[slices.IndexFunc(all, func(e demog.Estimate) bool { return e.Name == name })]
}

func example(name string) string { return filepath.Join("..", "..", "examples", name) }

// rows returns a CSV file without its headings.
func rows(path string) [][]string {
	file := testkit.Must(os.Open(path))
	defer func() { _ = file.Close() }()
	return testkit.Must(csv.NewReader(file).ReadAll())[1:]
}

func number(text string) float64 { return testkit.Must(strconv.ParseFloat(text, 64)) }

func within(age float64, from, to int) bool { return int(age) >= from && int(age) <= to }

func statusTable(name string, from, to int) (s Status) {
	for _, row := range rows(example(name)) {
		if age := number(row[0]); within(age, from, to) {
			s = append(s, StatusRow{Age: age + 0.5, EverMarried: number(row[1]), NeverMarried: number(row[2])})
		}
	}
	return s
}

func household(from, to int) Status { return statusTable("colombia-1976-household.csv", from, to) }

func womanIn(row []string) Woman {
	w := Woman{Age: number(row[0]), Married: row[1] != "" && row[1] != "never"}
	if w.Married {
		w.AgeAtMarriage = number(row[1])
	}
	return w
}

// printedWomen returns the Colombian survey as Rodríguez and Trussell print it.
func printedWomen(from, to int) (women []Woman) {
	for _, row := range rows(example("colombia-1976-individual.csv")) {
		w := womanIn(row)
		if w.Count = number(row[2]); w.Count > 0 && within(w.Age, from, to) {
			women = append(women, w)
		}
	}
	return women
}

// exactWomen returns the same survey's own records, with each woman's residence.
func exactWomen(tb testing.TB, from, to int) (women []Woman, residence []string) {
	for _, row := range rows(realdata.Path(tb, "colombia/women.csv")) {
		if w := womanIn(row); within(w.Age, from, to) {
			women, residence = append(women, w), append(residence, row[2])
		}
	}
	return women, residence
}
