// Package pool chooses the constants of package tfr on the United Nations' birth
// rates, so that a study can leave out the countries that it scores.
package pool

import (
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

const (
	// Horizon is the most years ahead at which a forecast is scored.
	Horizon = 20
	// Folds is the number of parts into which the countries are dealt, for cross-validation.
	Folds = 3
	// lowBelow divides the two [Groups].
	lowBelow = 2.3
)

// Groups names the levels of total fertility from which forecasts are scored apart.
var Groups = [2]string{"below 2.3", "above 2.3"}

// Start is a country's total fertility up to some year, and after it.
type Start struct {
	Country     string
	Year        int
	Past, Later []float64
	// Group indexes [Groups].
	Fold, Group int
}

// Read returns every start from 1970 that has ten later years. The file has the
// columns country, year, five-year age group and rate, with each country's years in order from 1950.
func Read(path string) ([]Start, error) {
	const firstYear, firstStart, leastLater = 1950, 1970, 10
	countries, totals, err := readTotals(path, firstYear)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var all []Start
	for i, country := range countries {
		own := totals[i]
		for known := firstStart - firstYear + 1; known+leastLater <= len(own); known++ {
			s := Start{
				Country: country, Year: firstYear + known - 1, Fold: i % Folds,
				Past: own[:known], Later: own[known:min(known+Horizon, len(own))],
			}
			if own[known-1] >= lowBelow {
				s.Group = 1
			}
			all = append(all, s)
		}
	}
	return all, nil
}

func readTotals(path string, firstYear int) (countries []string, totals [][]float64, err error) {
	const columns, groupWidth = 4, 5
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.FieldsPerRecord = columns
	rows, err := reader.ReadAll()
	if err != nil {
		return nil, nil, err
	}
	for line := 1; line < len(rows); line++ {
		row := rows[line]
		if !slices.Contains(countries, row[0]) {
			countries = append(countries, row[0])
			totals = append(totals, nil)
		}
		own := &totals[slices.Index(countries, row[0])]
		year, errOfYear := strconv.Atoi(row[1])
		rate, errOfRate := strconv.ParseFloat(row[3], 64)
		if err := errors.Join(errOfYear, errOfRate); err != nil {
			return nil, nil, fmt.Errorf("line %d: %w", line+1, err)
		}
		if year-firstYear == len(*own) {
			*own = append(*own, 0)
		}
		if year < firstYear || year-firstYear != len(*own)-1 {
			return nil, nil, fmt.Errorf("line %d: the year %d is out of order", line+1, year)
		}
		(*own)[year-firstYear] += groupWidth * rate
	}
	return countries, totals, nil
}

// Split returns the starts of a fold, and the others.
func Split(all []Start, fold int) (inside, outside []Start) {
	for _, s := range all {
		if s.Fold == fold {
			inside = append(inside, s)
		} else {
			outside = append(outside, s)
		}
	}
	return inside, outside
}
