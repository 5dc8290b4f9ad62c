package demog

import (
	"fmt"
	"math"
	"slices"
)

// Matrix holds a value for each pair of a man's age and a woman's age:
// marriages by groom and bride, say, or couples by husband and wife.
type Matrix struct {
	MaleAges, FemaleAges AgeRange
	// Cells has a row for each man's age, youngest first.
	Cells []float64
}

// NewMatrix returns a matrix of zeros over the two ranges.
func NewMatrix(maleAges, femaleAges AgeRange) Matrix {
	cells := make([]float64, maleAges.Len()*femaleAges.Len())
	return Matrix{MaleAges: maleAges, FemaleAges: femaleAges, Cells: cells}
}

// Row returns the cells of one man's age, youngest woman first. The slice
// shares the matrix's storage.
func (m Matrix) Row(man int) []float64 {
	n := m.FemaleAges.Len()
	return m.Cells[(man-m.MaleAges.Min)*n:][:n]
}

// At returns the value for two ages, or 0 outside the matrix.
func (m Matrix) At(man, woman int) float64 {
	if len(m.Cells) == 0 || !m.MaleAges.Contains(man) || !m.FemaleAges.Contains(woman) {
		return 0
	}
	return m.Row(man)[woman-m.FemaleAges.Min]
}

// Add adds v to the cell for two ages, which must be inside the matrix.
func (m Matrix) Add(man, woman int, v float64) {
	if !m.MaleAges.Contains(man) || !m.FemaleAges.Contains(woman) {
		panic(fmt.Sprintf("demog: ages %d and %d are outside a matrix of men aged %v and women aged %v",
			man, woman, m.MaleAges, m.FemaleAges))
	}
	m.Row(man)[woman-m.FemaleAges.Min] += v
}

// Sum adds up every cell.
func (m Matrix) Sum() float64 { return sum(m.Cells) }

// sum keeps four totals, so that no addition waits for the one before. Unlike
// gonum's, its rounding does not depend on where the values lie in memory.
func sum(values []float64) float64 {
	var a, b, c, d float64
	i := 0
	for ; i < len(values)-3; i += 4 {
		a += values[i]
		b += values[i+1]
		c += values[i+2]
		d += values[i+3]
	}
	for _, v := range values[i:] {
		a += v
	}
	return (a + b) + (c + d)
}

// MeanGap returns the mean of the man's age less the woman's, or 0 if the matrix is empty.
func (m Matrix) MeanGap() float64 {
	if m.Sum() == 0 {
		return 0
	}
	totals := m.Margins()
	return MeanAge(totals[Male]) - MeanAge(totals[Female])
}

// Scaled returns the matrix times a factor.
func (m Matrix) Scaled(factor float64) Matrix {
	m.Cells = slices.Clone(m.Cells)
	for i := range m.Cells {
		m.Cells[i] *= factor
	}
	return m
}

// Shifted returns the matrix in which two ages have the value that m has at
// ages older by some years. It interpolates with both ages moving together,
// which keeps the gap between them.
func (m Matrix) Shifted(years float64) Matrix {
	whole := int(math.Floor(years))
	part := years - float64(whole)
	shift := func(r AgeRange) AgeRange {
		youngest := r.Min - int(math.Ceil(years))
		oldest := r.Max - whole
		return AgeRange{Min: min(max(youngest, 0), OpenAge), Max: min(max(oldest, 0), OpenAge)}
	}
	out := NewMatrix(shift(m.MaleAges), shift(m.FemaleAges))
	for man := out.MaleAges.Min; man <= out.MaleAges.Max; man++ {
		row := out.Row(man)
		for j := range row {
			woman := out.FemaleAges.Min + j
			row[j] = (1-part)*m.At(man+whole, woman+whole) + part*m.At(man+whole+1, woman+whole+1)
		}
	}
	return out
}

// Margins returns the totals by age of each [Sex]. Ages past [OpenAge] count
// in the open group.
func (m Matrix) Margins() [2]ByAge { return [2]ByAge{m.Margin(Male), m.Margin(Female)} }

// Margin returns one sex's part of [Matrix.Margins].
func (m Matrix) Margin(sex Sex) (totals ByAge) {
	if len(m.Cells) == 0 {
		return totals
	}
	man := m.MaleAges.Min
	if sex == Female && m.FemaleAges.Max <= OpenAge {
		// Four rows at once spare three of every four writes.
		n := m.FemaleAges.Len()
		columns := totals[m.FemaleAges.Min:][:n]
		for ; man+3 <= m.MaleAges.Max; man += 4 {
			a := m.Row(man)[:n]
			b := m.Row(man + 1)[:n]
			c := m.Row(man + 2)[:n]
			d := m.Row(man + 3)[:n]
			for j := range columns {
				columns[j] += (a[j] + b[j]) + (c[j] + d[j])
			}
		}
	}
	for ; man <= m.MaleAges.Max; man++ {
		if sex == Male {
			totals[min(man, OpenAge)] += sum(m.Row(man))
			continue
		}
		for j, v := range m.Row(man) {
			totals[min(m.FemaleAges.Min+j, OpenAge)] += v
		}
	}
	return totals
}
