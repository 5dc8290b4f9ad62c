package printed

import (
	"reflect"
	"testing"
)

func TestColumns(t *testing.T) {
	got := Columns("z,xi\r\n-3.0,0.00011\r\n0.2,-0.5\r\n")
	if want := [][]float64{{-3, 0.2}, {0.00011, -0.5}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
