package chart

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"github.com/marriagemkt/marriagemkt/internal/report"
)

// Axis says what one direction measures.
type Axis struct {
	// Label includes any unit. Thousands, millions and percent are added to it.
	Label string
	// Whole is for years and ages. Share shows fractions as percentages.
	Whole, Share bool
	// Plain is for a setting, which may be a year, and so is never put in thousands.
	Plain bool
}

func (a Axis) words(v float64) string {
	switch {
	case a.Whole:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case a.Share:
		return report.Percent(v, 1)
	default:
		return report.Significant(v, 3)
	}
}

// unit returns what to divide values up to some size by, and its name.
func (a Axis) unit(size float64) (float64, string) {
	switch {
	case size >= 1e13: // the labels would leave no room for the plot
		power := math.Floor(math.Log10(size))
		return math.Pow(10, power), fmt.Sprintf(" (times 1e%.0f)", power)
	case a.Share:
		return 0.01, " (%)"
	case a.Whole || a.Plain || size < 1e4:
		return 1, ""
	case size < 1e6:
		return 1e3, " (thousands)"
	case size < 1e10:
		return 1e6, " (millions)"
	default:
		return 1e9, " (billions)"
	}
}

// roundStep returns 1, 2 or 5 times a power of ten, to cut a span into about five.
func roundStep(span float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(span/6)))
	for _, factor := range []float64{1, 2, 5} {
		if span/(factor*power) <= 6.5 {
			return factor * power
		}
	}
	return 10 * power
}

// apply sets an axis's range and ticks. outward widens the range to round numbers.
func (a Axis) apply(axis *plot.Axis, low, high float64, outward bool) {
	if !finite(low, high) {
		low, high = 0, 1
	}
	// A series that differs only by rounding is drawn flat.
	if size := max(-low, high); high-low <= 1e-6*size || size < 1e-9 {
		if size < 1e-9 || (a.Whole && size < 1e6) {
			size = 10
		}
		low, high = low-size/10, high+size/10
	}
	step := roundStep(high - low)
	if a.Whole {
		step = max(step, 1)
	}
	if outward {
		low, high = math.Floor(low/step+1e-9)*step, math.Ceil(high/step-1e-9)*step
	}
	unit, name := a.unit(max(-low, high))
	var ticks plot.ConstantTicks
	for n := math.Ceil(low/step - 1e-9); n*step <= high+1e-9*step; n++ {
		label := report.Fixed(n*step/unit, max(-int(math.Floor(math.Log10(step/unit)+1e-9)), 0))
		if a.Whole || a.Plain {
			label = strings.ReplaceAll(label, ",", "")
		}
		ticks = append(ticks, plot.Tick{Value: min(max(n*step, low), high), Label: label})
	}
	axis.Min, axis.Max, axis.Tick.Marker, axis.Padding = low, high, ticks, 0
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = textStyle(12).Font, textStyle(12).Font
	axis.Label.Text, axis.Label.Padding = shorten(a.Label, textStyle(12), height-100)+name, 4
	axis.Color, axis.Tick.Color, axis.Tick.Length = Grey, Grey, 4
}

// grid draws a faint line at each tick of the y axis.
type grid struct{}

func (grid) Plot(c draw.Canvas, p *plot.Plot) {
	_, y := p.Transforms(&c)
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		c.StrokeLine2(draw.LineStyle{Color: faint, Width: 0.5}, c.Min.X, y(tick.Value), c.Max.X, y(tick.Value))
	}
}
