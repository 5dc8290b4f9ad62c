package estimate

import (
	"fmt"
	"testing"

	"github.com/marriagemkt/marriagemkt/schedules"
)

func BenchmarkGrouped(b *testing.B) {
	sample := allWomen(25, 29)
	for b.Loop() {
		fitted(b, coaleMcNeil, sample, Options{})
	}
}

func BenchmarkRegression(b *testing.B) {
	for _, women := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(women), func(b *testing.B) {
			sample := newWorld(1).withCovariates(women)
			for b.Loop() {
				fitted(b, schedules.GLGModel(), sample, Options{})
			}
		})
	}
}
