package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Mark is how a series is drawn.
type Mark int

// The marks. Areas are stacked, the positive upwards and the negative downwards.
const (
	Solid Mark = iota
	Dashed
	Points
	Area
)

// Series is values along the x axis. One that is not finite leaves a gap.
type Series struct {
	// Label may be empty, to stay out of the legend.
	Label  string
	Colour color.NRGBA
	Mark   Mark
	X, Y   []float64
	// Low and High, if not nil, bound a band.
	Low, High []float64
}

// Add appends a point.
func (s *Series) Add(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

func (s Series) line() draw.LineStyle {
	if s.Mark == Dashed {
		return draw.LineStyle{Color: s.Colour, Width: 1.8, Dashes: []vg.Length{5, 3}}
	}
	return draw.LineStyle{Color: s.Colour, Width: 1.8}
}

func (s Series) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.Colour, Radius: 2.2, Shape: draw.CircleGlyph{}}
}

// Lines is series on one pair of axes. Its areas must share their X.
type Lines struct {
	Series []Series
	// Zero keeps 0 on the y axis.
	Zero bool
}

const noValues = "It has no values."

// strip is a filled region between two curves.
type strip struct {
	colour       color.NRGBA
	x, low, high []float64
}

func (l Lines) stacked() bool {
	return slices.ContainsFunc(l.Series, func(s Series) bool { return s.Mark == Area })
}

// strips returns the stacked areas, and then the bands.
func (l Lines) strips() (areas []strip) {
	var bands []strip
	var edges [2][]float64
	for _, s := range l.Series {
		if s.Low != nil && !l.stacked() {
			bands = append(bands, strip{color.NRGBA{s.Colour.R, s.Colour.G, s.Colour.B, 44}, s.X, s.Low, s.High})
		}
		for side := 0; side < 2 && s.Mark == Area; side++ {
			if edges[side] == nil {
				edges[side] = make([]float64, len(s.X))
			}
			next := slices.Clone(edges[side])
			for i, v := range s.Y {
				if finite(v) && (v > 0) == (side == 0) {
					next[i] += v
				}
			}
			if !slices.Equal(next, edges[side]) {
				areas, edges[side] = append(areas, strip{s.Colour, s.X, edges[side], next}), next
			}
		}
	}
	all := append(areas, bands...)
	for i, s := range all {
		if len(s.x) == 1 { // one year has no width, so it becomes a bar
			all[i] = strip{s.colour, []float64{s.x[0] - 0.3, s.x[0] + 0.3}, slices.Repeat(s.low, 2), slices.Repeat(s.high, 2)}
		}
	}
	return all
}

// DataRange implements [plot.DataRanger].
func (l Lines) DataRange() (xMin, xMax, yMin, yMax float64) {
	xMin, xMax, yMin, yMax = math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	if l.Zero {
		yMin, yMax = 0, 0
	}
	take := func(xs, ys []float64) {
		for i, y := range ys {
			if finite(xs[i], y) {
				xMin, xMax, yMin, yMax = min(xMin, xs[i]), max(xMax, xs[i]), min(yMin, y), max(yMax, y)
			}
		}
	}
	for _, s := range l.Series {
		take(s.X, s.Y)
		take(s.X, s.Low)
		take(s.X, s.High)
	}
	for _, s := range l.strips() {
		take(s.x, s.low)
		take(s.x, s.high)
	}
	return xMin, xMax, yMin, yMax
}

// Plot implements [plot.Plotter].
func (l Lines) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	// pieces returns the runs of points between gaps.
	pieces := func(xs, ys []float64) [][]vg.Point {
		all := [][]vg.Point{nil}
		for i, v := range ys {
			if last := &all[len(all)-1]; finite(xs[i], v) {
				*last = append(*last, vg.Point{X: x(xs[i]), Y: y(v)})
			} else {
				all = append(all, nil)
			}
		}
		return slices.DeleteFunc(all, func(piece []vg.Point) bool { return piece == nil })
	}
	for _, s := range l.strips() {
		back := slices.Concat(pieces(s.x, s.high)...)
		slices.Reverse(back)
		c.FillPolygon(s.colour, append(slices.Concat(pieces(s.x, s.low)...), back...))
	}
	if l.Zero {
		c.StrokeLine2(draw.LineStyle{Color: Grey, Width: 0.7}, c.Min.X, y(0), c.Max.X, y(0))
	}
	for _, s := range l.Series {
		if l.stacked() { // shading would change the areas' colours
			dotted := draw.LineStyle{Color: s.Colour, Width: 0.9, Dashes: []vg.Length{1.5, 2}}
			c.StrokeLines(dotted, append(pieces(s.X, s.Low), pieces(s.X, s.High)...)...)
		}
		for _, piece := range pieces(s.X, s.Y) {
			if s.Mark == Points || (len(piece) == 1 && s.Mark != Area) {
				for _, point := range piece {
					c.DrawGlyphNoClip(s.glyph(), point)
				}
			} else if s.Mark != Area {
				c.StrokeLines(s.line(), piece)
			}
		}
	}
}

func (l Lines) drawKey(c draw.Canvas) vg.Length { return drawEntries(c, l.Series) }

func (l Lines) describe(x, y Axis) string {
	var sentences []string
	for _, s := range l.Series {
		var known []int
		for i, v := range s.Y {
			if finite(s.X[i], v) {
				known = append(known, i)
			}
		}
		if len(known) == 0 || (s.Label == "" && len(sentences) > 0) {
			continue
		}
		at := func(i int) string { return y.words(s.Y[i]) + " at " + x.words(s.X[i]) }
		first, last := known[0], known[len(known)-1]
		words := fmt.Sprintf("%s goes from %s to %s", cmp.Or(s.Label, y.Label), at(first), at(last))
		if first == last {
			words = cmp.Or(s.Label, y.Label) + " is " + at(first)
		}
		if peak := slices.MaxFunc(known, func(a, b int) int { return cmp.Compare(math.Abs(s.Y[a]), math.Abs(s.Y[b])) }); peak != first && peak != last {
			words += ", by way of " + at(peak)
		}
		sentences = append(sentences, words+".")
	}
	return cmp.Or(strings.Join(sentences, " "), noValues)
}
