package chart

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

const (
	// negligible is a size that only rounding could have made.
	negligible = 1e-9
	// flatSpan is the span, as a share of the size, below which a series is drawn flat.
	flatSpan             = 1e-6
	tickLength vg.Length = 4
	// labelRoom is what a title and a key leave of the height, for a label up the side.
	labelRoom = height - 100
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
		return sheet.Percent(v, 1)
	default:
		return sheet.Significant(v, 3)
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
	const (
		steps     = 6
		mostSteps = 6.5 // the half allows for a span just over a round one
	)
	power := math.Pow(10, math.Floor(math.Log10(span/steps)))
	for _, factor := range []float64{1, 2, 5} {
		if span/(factor*power) <= mostSteps {
			return factor * power
		}
	}
	return 10 * power
}

// drawable returns a range that is finite and has some width.
func (a Axis) drawable(low, high float64) (float64, float64) {
	if !finite(low, high) {
		return 0, 1
	}
	size := max(-low, high)
	if high-low > flatSpan*size && size >= negligible {
		return low, high
	}
	// A flat series gets a tenth of its size on each side, but a zero or a year gets 1.
	room := size / 10
	if size < negligible || (a.Whole && size < 1e6) {
		room = 1
	}
	return low - room, high + room
}

// ticks marks each multiple of step in a range, with labels in a unit.
func (a Axis) ticks(low, high, step, unit float64) plot.ConstantTicks {
	exponent := int(math.Floor(math.Log10(step/unit) + negligible))
	decimals := max(-exponent, 0)
	var ticks plot.ConstantTicks
	for n := math.Ceil(low/step - negligible); n*step <= high+negligible*step; n++ {
		label := sheet.Fixed(n*step/unit, decimals)
		if a.Whole || a.Plain {
			label = strings.ReplaceAll(label, ",", "")
		}
		ticks = append(ticks, plot.Tick{Value: min(max(n*step, low), high), Label: label})
	}
	return ticks
}

// apply sets an axis's range and ticks. outward widens the range to round numbers.
func (a Axis) apply(axis *plot.Axis, low, high float64, outward bool) {
	low, high = a.drawable(low, high)
	step := roundStep(high - low)
	if a.Whole {
		step = max(step, 1)
	}
	if outward {
		low = math.Floor(low/step+negligible) * step
		high = math.Ceil(high/step-negligible) * step
	}
	unit, unitName := a.unit(max(-low, high))
	style := textStyle(labelSize)

	axis.Min, axis.Max = low, high
	axis.Padding = 0
	axis.Color = Grey

	axis.Label.Text = shorten(a.Label, style, labelRoom) + unitName
	axis.Label.TextStyle.Font = style.Font
	axis.Label.Padding = labelGap

	axis.Tick.Marker = a.ticks(low, high, step, unit)
	axis.Tick.Label.Font = style.Font
	axis.Tick.Color = Grey
	axis.Tick.Length = tickLength
}

// grid draws a faint line at each tick of the y axis.
type grid struct{}

func (grid) Plot(c draw.Canvas, p *plot.Plot) {
	_, y := p.Transforms(&c)
	style := draw.LineStyle{Color: faint, Width: 0.5}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		c.StrokeLine2(style, c.Min.X, y(tick.Value), c.Max.X, y(tick.Value))
	}
}
