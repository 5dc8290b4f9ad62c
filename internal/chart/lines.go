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
	Label string
	// Reading then names it where its values are read off.
	Reading string
	Colour  color.NRGBA
	Mark    Mark
	X, Y    []float64
	// Low and High, if not nil, bound a band.
	Low, High []float64
	// Outlined draws the band as two dotted lines, and not as shading.
	Outlined bool
}

// Add appends a point.
func (s *Series) Add(x, y float64) {
	s.X = append(s.X, x)
	s.Y = append(s.Y, y)
}

func (s Series) line() draw.LineStyle {
	style := draw.LineStyle{Color: s.Colour, Width: 1.8}
	if s.Mark == Dashed {
		style.Dashes = []vg.Length{5, 3}
	}
	return style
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

// strips returns the stacked areas if there are any, and otherwise the bands.
func (l Lines) strips() []strip {
	all := l.bands()
	if l.stacked() {
		all = l.areas()
	}
	for i, s := range all {
		if len(s.x) == 1 {
			all[i] = s.asBar()
		}
	}
	return all
}

// asBar gives some width to a strip of one year, which has none.
func (s strip) asBar() strip {
	const halfWidth = 0.3
	return strip{
		colour: s.colour,
		x:      []float64{s.x[0] - halfWidth, s.x[0] + halfWidth},
		low:    slices.Repeat(s.low, 2),
		high:   slices.Repeat(s.high, 2),
	}
}

func (l Lines) bands() []strip {
	const opacity = 44 // of 255, so that lines and other bands show through
	var bands []strip
	for _, s := range l.Series {
		if s.Low != nil && !s.Outlined {
			colour := s.Colour
			colour.A = opacity
			bands = append(bands, strip{colour: colour, x: s.X, low: s.Low, high: s.High})
		}
	}
	return bands
}

// areas stacks each area's positive part upwards, and its negative part downwards.
func (l Lines) areas() []strip {
	var areas []strip
	var edges [2][]float64 // how far each stack has reached
	for _, s := range l.Series {
		if s.Mark != Area {
			continue
		}
		for side, upwards := range [2]bool{true, false} {
			if edges[side] == nil {
				edges[side] = make([]float64, len(s.X))
			}
			next := slices.Clone(edges[side])
			for i, v := range s.Y {
				if finite(v) && (v > 0) == upwards {
					next[i] += v
				}
			}
			if !slices.Equal(next, edges[side]) {
				areas = append(areas, strip{colour: s.Colour, x: s.X, low: edges[side], high: next})
				edges[side] = next
			}
		}
	}
	return areas
}

// DataRange implements [plot.DataRanger].
func (l Lines) DataRange() (xMin, xMax, yMin, yMax float64) {
	across := emptyExtent()
	up := emptyExtent()
	if l.Zero {
		up.include(0)
	}
	take := func(xs, ys []float64) {
		for i, y := range ys {
			if finite(xs[i], y) {
				across.include(xs[i])
				up.include(y)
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
	return across.low, across.high, up.low, up.high
}

// Plot implements [plot.Plotter].
func (l Lines) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	// pieces returns the runs of points between gaps.
	pieces := func(xs, ys []float64) [][]vg.Point {
		var all [][]vg.Point
		var piece []vg.Point
		for i, v := range ys {
			if finite(xs[i], v) {
				piece = append(piece, vg.Point{X: x(xs[i]), Y: y(v)})
			} else if piece != nil {
				all = append(all, piece)
				piece = nil
			}
		}
		if piece != nil {
			all = append(all, piece)
		}
		return all
	}
	for _, s := range l.strips() {
		out := slices.Concat(pieces(s.x, s.low)...)
		back := slices.Concat(pieces(s.x, s.high)...)
		slices.Reverse(back)
		c.FillPolygon(s.colour, append(out, back...))
	}
	if l.Zero {
		c.StrokeLine2(draw.LineStyle{Color: Grey, Width: 0.7}, c.Min.X, y(0), c.Max.X, y(0))
	}
	for _, s := range l.Series {
		if s.Outlined || l.stacked() { // shading would change the areas' colours
			dotted := draw.LineStyle{Color: s.Colour, Width: 0.9, Dashes: []vg.Length{1.5, 2}}
			c.StrokeLines(dotted, append(pieces(s.X, s.Low), pieces(s.X, s.High)...)...)
		}
		if s.Mark == Area {
			continue
		}
		for _, piece := range pieces(s.X, s.Y) {
			if s.Mark == Points || len(piece) == 1 {
				for _, point := range piece {
					c.DrawGlyphNoClip(s.glyph(), point)
				}
			} else {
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
		peak := slices.MaxFunc(known, func(a, b int) int { return cmp.Compare(math.Abs(s.Y[a]), math.Abs(s.Y[b])) })
		if peak != first && peak != last {
			words += ", by way of " + at(peak)
		}
		sentences = append(sentences, words+".")
	}
	return cmp.Or(strings.Join(sentences, " "), noValues)
}
