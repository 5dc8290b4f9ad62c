// Package testkit holds the few helpers that the tests of every package share.
package testkit

import "math"

// T is what *testing.T, *testing.B and *rapid.T have in common.
type T interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Near stops the test unless got is within tolerance of want. NaN is near nothing.
func Near(t T, what string, got, want, tolerance float64) {
	if math.Abs(got-want) <= tolerance {
		return
	}
	t.Helper()
	t.Fatalf("%s: got %.12g, want %.12g ± %g", what, got, want, tolerance)
}

// NoError stops the test if there is an error.
func NoError(t T, err error) {
	if err != nil {
		t.Helper()
		t.Fatalf("%v", err)
	}
}

// Must returns the value of a call that cannot fail on a test's own input.
func Must[V any](value V, err error) V {
	if err != nil {
		panic(err)
	}
	return value
}
