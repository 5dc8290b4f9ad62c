package multistate

import (
	"context"
	_ "embed"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/marriagemkt/marriagemkt/demog"
)

//go:generate go run ../panel/makeprior prior.csv

// pooledTable holds the estimates from the UN's World Marriage Data and World
// Population Prospects, and from the national series that package panel lists.
//
//go:embed prior.csv
var pooledTable string

var pooled = sync.OnceValue(func() *Prior {
	p := Rough()
	values := map[string]float64{}
	for _, row := range strings.Fields(pooledTable) {
		name, text, _ := strings.Cut(row, ",")
		values[name], _ = strconv.ParseFloat(text, 64) // a test checks that the table is written back whole
	}
	p.eachPooled(func(name string, value *float64) { *value = values[name] })
	return p
})

// eachPooled visits the numbers that are learnt from other countries.
func (p *Prior) eachPooled(visit func(name string, value *float64)) {
	curve := func(name string, coefficients *[2][]float64) {
		for _, sex := range demog.Sexes() {
			for i := range coefficients[sex] {
				visit(fmt.Sprintf("%s.%v.%d", name, sex, i+1), &coefficients[sex][i])
			}
		}
	}
	visit("damping.quick", &p.Rule.Quick)
	visit("damping.slow", &p.Rule.Slow)
	for c := range moving {
		for sign, name := range signNames {
			visit(fmt.Sprintf("%v.weight.%s", c, name), &p.Rule.Weights[c][sign])
		}
		curve(c.String()+".level", &p.Level[c])
		curve(c.String()+".slope", &p.Slope[c])
	}
	curve(DivorcedRatio.String()+".level", &p.Level[DivorcedRatio])
}

// Table returns what the prior has learnt, as CSV.
func (p *Prior) Table() string {
	var b strings.Builder
	b.WriteString("name,value\n")
	p.eachPooled(func(name string, value *float64) { fmt.Fprintf(&b, "%s,%.4f\n", name, *value) })
	return b.String()
}

type priorKey struct{}

// WithPrior makes the calibrations under a context use another prior than the
// pooled one. A study needs that to score a country without its own data.
func WithPrior(ctx context.Context, prior *Prior) context.Context {
	return context.WithValue(ctx, priorKey{}, prior)
}

// PriorOf returns the prior that is in force under a context.
func PriorOf(ctx context.Context) *Prior {
	if prior, ok := ctx.Value(priorKey{}).(*Prior); ok {
		return prior
	}
	return pooled()
}
