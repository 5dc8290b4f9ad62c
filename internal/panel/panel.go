// Package panel lists the published series from which priors are pooled and on
// which forecasts are scored. They are read in place, from the folder that
// [realdata.Variable] names.
package panel

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table"
)

// Series is one country's tables.
type Series struct {
	// Country is shared by a country's censuses and its yearly series, so that both are left out together.
	Country string
	// Yearly marks a national series of yearly stocks, and not the world's censuses.
	Yearly bool
	// Redefined says that consensual unions count as marriages in some counts and not in others.
	Redefined                        bool
	Population, Mortality, Fertility table.Source
	// Events names a table of registered totals, if there is one.
	Events string
	// Breaks lists the years in which the publisher rebased the stocks.
	Breaks []int
}

// All returns the world's censuses, and then the yearly series.
func All(dir string) ([]Series, error) {
	rows, err := readCSV(filepath.Join(dir, "world", "countries.csv"))
	if err != nil {
		return nil, err
	}
	world := func(name, country string) table.Source {
		return table.Source{Path: filepath.Join(dir, "world", name), Where: []string{"country=" + country}}
	}
	var all []Series
	for _, row := range rows {
		country := row[0]
		unions := row[2]
		all = append(all, Series{
			Country: country, Redefined: unions == "some",
			Population: world("population.csv", country),
			Mortality:  world("mortality.csv", country),
			Fertility:  world("fertility.csv", country),
		})
	}
	national := func(folder, country string) Series {
		own := func(name string) table.Source { return table.Source{Path: filepath.Join(dir, folder, name)} }
		return Series{
			Country: country, Yearly: true,
			Population: own("population.csv"), Mortality: own("mortality.csv"), Fertility: own("fertility.csv"),
		}
	}
	germany := national("germany", "germany")
	germany.Events = filepath.Join(dir, "germany", "events.csv")
	germany.Breaks = []int{2012, 2025}
	england := national("england-wales", "united-kingdom")
	england.Events = filepath.Join(dir, "england-wales", "events.csv")
	singapore := national("singapore", "singapore")
	singapore.Mortality = world("mortality.csv", "singapore")
	singapore.Fertility = world("fertility.csv", "singapore")
	return append(all, national("usa", "usa"), national("sweden", "sweden"), germany, england, singapore), nil
}

// Folds is the number of parts into which the countries are divided for cross-validation.
const Folds = 3

// Fold returns the part to which each series belongs. The countries are dealt out in the order listed.
func Fold(all []Series) []int {
	var folds []int
	dealt := map[string]int{}
	for _, s := range all {
		if _, ok := dealt[s.Country]; !ok {
			dealt[s.Country] = len(dealt) % Folds
		}
		folds = append(folds, dealt[s.Country])
	}
	return folds
}

// readCSV returns the rows under a file's header.
func readCSV(path string) ([][]string, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) == 0 {
		return nil, fmt.Errorf("%s is not a table: %w", path, err)
	}
	return rows[1:], nil
}
