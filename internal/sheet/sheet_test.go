package sheet

import (
	"encoding/csv"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestNumbersInWords(t *testing.T) {
	for _, c := range [][2]string{
		{Fixed(-1234567.891, 2), "-1,234,567.89"}, {Fixed(999.6, 0), "1,000"}, {Fixed(-0.004, 2), "0.00"}, {Fixed(math.NaN(), 1), ""},
		{Signed(0.004, 2), "0.00"}, {Signed(1200, 0), "+1,200"}, {Percent(0.1234, 1), "12.3%"}, {Change(math.Inf(1), 1), ""},
		{Significant(0.0012345, 3), "0.00123"}, {Significant(12345.6, 3), "12,346"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestCSVReadsBack(t *testing.T) {
	cells := []Cell{Number(-1.5), Number(1412345678.25), Int(7), Number(math.NaN()), Text(`a,"b"`), Text(" =1+1"), Text("two\nlines")}
	want := []string{"-1.5", "1412345678.25", "7", "", `a,"b"`, "' =1+1", "two lines"}
	var b strings.Builder
	if err := (Sheet{Columns: strings.Fields("a b c d e f g"), Rows: func(add func(...Cell)) { add(cells...) }}).WriteCSV(&b); err != nil {
		t.Fatal(err)
	}
	if rows, err := csv.NewReader(strings.NewReader(b.String())).ReadAll(); err != nil || len(rows) != 2 || !slices.Equal(rows[1], want) {
		t.Errorf("got %q (%v), want %q", rows, err, want)
	}
}
