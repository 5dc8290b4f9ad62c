package chart

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Pyramid stacks layers outwards from the middle, with a bar for each age from 0.
type Pyramid struct {
	// Sides names the left and the right.
	Sides [2]string
	// Layers holds each side's, with the counts in Y.
	Layers [2][]Series
	// Limit, if larger than the longest bar, is where the axis ends.
	Limit float64
}

// totals adds up layers by age. What is not a count is left out.
func totals(layers []Series) []float64 {
	sums := []float64{0}
	for _, layer := range layers {
		for age, n := range layer.Y {
			if age == len(sums) {
				sums = append(sums, 0)
			}
			if finite(n) && n > 0 {
				sums[age] += n
			}
		}
	}
	return sums
}

// DataRange implements [plot.DataRanger].
func (y Pyramid) DataRange() (xMin, xMax, yMin, yMax float64) {
	const clearance = 1.03 // keeps the longest bar off the edge
	left := totals(y.Layers[0])
	right := totals(y.Layers[1])
	widest := clearance * max(y.Limit, slices.Max(left), slices.Max(right))
	return -widest, widest, 0, float64(len(left))
}

// Plot implements [plot.Plotter].
func (y Pyramid) Plot(c draw.Canvas, p *plot.Plot) {
	across, up := p.Transforms(&c)
	for side, sign := range [2]float64{-1, 1} {
		// Each layer is painted over the wider one that holds it.
		for i, layer := range slices.Backward(y.Layers[side]) {
			outline := []vg.Point{{X: across(0), Y: up(0)}}
			for age, n := range totals(y.Layers[side][:i+1]) {
				x := across(sign * n)
				outline = append(outline, vg.Point{X: x, Y: up(float64(age))}, vg.Point{X: x, Y: up(float64(age + 1))})
			}
			c.FillPolygon(layer.Colour, append(outline, vg.Point{X: across(0), Y: c.Max.Y}))
		}
		style := textStyle(labelSize)
		corner := vg.Point{X: c.Min.X + margin, Y: c.Max.Y - margin}
		if sign > 0 {
			style.XAlign = text.XRight
			corner.X = c.Max.X
		}
		c.FillText(style, corner, y.Sides[side])
	}
	c.StrokeLine2(draw.LineStyle{Color: faint, Width: 1}, across(0), c.Min.Y, across(0), c.Max.Y)
}

// relabel takes the minus signs from the left side.
func (Pyramid) relabel(p *plot.Plot) {
	ticks := p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max)
	for i := range ticks {
		ticks[i].Label = strings.TrimPrefix(ticks[i].Label, "-")
	}
	p.X.Tick.Marker = plot.ConstantTicks(ticks)
}

func (y Pyramid) drawKey(c draw.Canvas) vg.Length { return drawEntries(c, y.Layers[0]) }

func (y Pyramid) describe(x, _ Axis) string {
	var sentences []string
	for side, layers := range y.Layers {
		var counts []string
		for _, layer := range layers {
			people := floats.Sum(totals([]Series{layer}))
			counts = append(counts, x.words(people)+" "+strings.ToLower(layer.Label))
		}
		sentences = append(sentences, y.Sides[side]+": "+strings.Join(counts, ", ")+".")
	}
	return strings.Join(sentences, " ")
}

// Ranges is named bars across the chart, the first at the top.
type Ranges []Range

// tallestRow keeps a few bars together.
const tallestRow vg.Length = 44

// Range is a bar from one value to another.
type Range struct {
	Label    string
	From, To float64
}

// DataRange implements [plot.DataRanger].
func (r Ranges) DataRange() (xMin, xMax, yMin, yMax float64) {
	values := emptyExtent()
	for _, bar := range r {
		if finite(bar.From, bar.To) {
			values.include(bar.From)
			values.include(bar.To)
		}
	}
	room := (values.high - values.low) / 25 // keeps the bars off the edges
	return values.low - room, values.high + room, -float64(len(r)), 0
}

// Plot implements [plot.Plotter]. Each label stands above its bar, where it has the whole width.
func (r Ranges) Plot(c draw.Canvas, p *plot.Plot) {
	const (
		thickestBar vg.Length = 14
		gapBelow    vg.Length = 7
		overhang    vg.Length = 0.5 // so that a range of no width still shows
	)
	x, _ := p.Transforms(&c)
	style := textStyle(labelSize)
	row := min(c.Size().Y/vg.Length(len(r)), tallestRow)
	thickness := min(row-lineHeight-gapBelow, thickestBar)
	for i, bar := range r {
		top := c.Max.Y - vg.Length(i)*row
		c.FillText(style, vg.Point{X: c.Min.X, Y: top}, shorten(bar.Label, style, c.Size().X))
		if !finite(bar.From, bar.To) {
			continue
		}
		left := x(min(bar.From, bar.To)) - overhang
		right := x(max(bar.From, bar.To)) + overhang
		barTop := top - lineHeight
		c.FillPolygon(Blue, corners(left, barTop-thickness, right, barTop))
	}
}

func (Ranges) relabel(p *plot.Plot) {
	p.HideY()
	p.Y.Label.Text = ""
}

func (Ranges) drawKey(draw.Canvas) vg.Length { return 0 }

func (r Ranges) describe(x, _ Axis) string {
	var sentences []string
	for _, bar := range r {
		if finite(bar.From, bar.To) {
			sentences = append(sentences, fmt.Sprintf("%s: %s to %s.", bar.Label, x.words(bar.From), x.words(bar.To)))
		}
	}
	return cmp.Or(strings.Join(sentences, " "), noValues)
}
