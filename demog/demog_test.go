package demog

import "testing"

func TestParseAgeRange(t *testing.T) {
	for text, want := range map[string]AgeRange{"20-34": {20, 34}, " 20 – 34": {20, 34}, "25": {25, 25}, "65+": {65, 100}} {
		if got, err := ParseAgeRange(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-5", "34-20", "20-", "20-131", "1.5", "twenty", "5--3"} {
		if got, err := ParseAgeRange(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}

func TestPathIsStraightBetweenPointsAndFlatBeyond(t *testing.T) {
	path := Path{{2000, 1}, {2010, 3}, {2020, 2}}
	for year, want := range map[int]float64{1900: 1, 2000: 1, 2005: 2, 2010: 3, 2015: 2.5, 2100: 2} {
		if got := path.At(year); got != want {
			t.Errorf("%d: got %v, want %v", year, got, want)
		}
	}
}

func TestMatrixMargins(t *testing.T) {
	m := Matrix{AgeRange{20, 21}, AgeRange{99, 101}, []float64{1, 2, 3, 4, 5, 6}}
	got := m.Margins()
	if got[Male][20] != 6 || got[Male][21] != 15 || got[Female][99] != 5 || got[Female][OpenAge] != 16 {
		t.Errorf("margins: %v", got)
	}
	if m.At(21, 100) != 5 || m.At(22, 100) != 0 {
		t.Error("At misreads a cell")
	}
}

func TestMarginsEqualPlainSums(t *testing.T) {
	for _, ages := range []AgeRange{{18, 18}, {15, 22}, {15, 89}, {90, 110}} {
		m := NewMatrix(ages, AgeRange{ages.Min - 2, ages.Max + 1})
		var want [2]ByAge
		total := 0.0
		for i := range m.Cells {
			n := float64(i * i % 97)
			m.Cells[i], total = n, total+n
			want[Male][min(m.MaleAges.Min+i/m.FemaleAges.Len(), OpenAge)] += n
			want[Female][min(m.FemaleAges.Min+i%m.FemaleAges.Len(), OpenAge)] += n
		}
		if m.Margins() != want || m.Sum() != total {
			t.Errorf("ages %v: the totals differ from plain sums", ages)
		}
	}
}
