package chart

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// readout is a chart's values, for a page to show under the pointer or by keyboard.
// They lie on a grid, of which a chart may have only one direction.
type readout struct {
	X, Y stops
	// Share says that the values are shown as percentages.
	Share  bool
	Series []readSeries
}

// stops are the places along one direction at which there are values.
type stops struct {
	Label string
	// Names says what each is, and At where it is in the picture.
	Names []string
	At    figures
}

type readSeries struct {
	Label string
	// Values runs along X, for each Y in turn. Low and High may be empty.
	Values, Low, High figures
}

// figures are written with four digits, to keep a page small. One that is not finite is null.
type figures []float64

func (f figures) MarshalJSON() ([]byte, error) {
	const digits, noise = 4, 1e-8 // what is smaller is rounding, or the far tail of a curve
	text := []byte{'['}
	for i, v := range f {
		if i > 0 {
			text = append(text, ',')
		}
		switch {
		case !finite(v):
			text = append(text, "null"...)
		case math.Abs(v) < noise:
			text = append(text, '0')
		default:
			text = strconv.AppendFloat(text, v, 'g', digits, 64)
		}
	}
	return append(text, ']'), nil
}

// placing records where a drawing put the data.
type placing struct {
	plot.Plotter
	x, y func(float64) vg.Length
}

func (p *placing) Plot(c draw.Canvas, of *plot.Plot) {
	p.x, p.y = of.Transforms(&c)
	p.Plotter.Plot(c, of)
}

// across returns stops at some values, each moved by an offset in the data's units.
func (p *placing) across(a Axis, values []float64, offset float64) stops {
	s := stops{Label: shortLabel(a.Label)}
	for _, v := range values {
		s.Names = append(s.Names, a.words(v))
		s.At = append(s.At, float64(p.x(v+offset)))
	}
	return s
}

// down is across, for the other direction. A picture's places run downwards.
func (p *placing) down(a Axis, values []float64, offset float64) stops {
	s := p.across(a, values, offset)
	for i, v := range values {
		s.At[i] = float64(height - p.y(v+offset))
	}
	return s
}

func shortLabel(text string) string { return sheet.Printable(sheet.Shorten(text, longestLine)) }

// midCell is where a stop lies in a cell one unit wide.
const midCell = 0.5

func wholes(first, last int) (values []float64) {
	for v := first; v <= last; v++ {
		values = append(values, float64(v))
	}
	return values
}

// mostStops keeps a chart of thousands of points from swelling its page.
const mostStops = 600

func (l Lines) read(c Chart, p *placing) readout {
	var xs []float64
	for _, s := range l.Series {
		xs = append(xs, s.X...)
	}
	xs = slices.DeleteFunc(xs, func(x float64) bool { return !finite(x) })
	slices.Sort(xs)
	xs = slices.Compact(xs)
	if len(xs) > mostStops {
		return readout{}
	}
	r := readout{X: p.across(c.X, xs, 0), Share: c.Y.Share}
	for _, s := range l.Series {
		aligned := func(values []float64) figures {
			if values == nil {
				return nil
			}
			all := slices.Repeat(figures{math.NaN()}, len(xs))
			for i, v := range values {
				if at, found := slices.BinarySearch(xs, s.X[i]); found {
					all[at] = v
				}
			}
			return all
		}
		label := shortLabel(cmp.Or(s.Label, s.Reading, c.Y.Label))
		r.Series = append(r.Series, readSeries{Label: label, Values: aligned(s.Y), Low: aligned(s.Low), High: aligned(s.High)})
	}
	return r
}

func (y Pyramid) read(c Chart, p *placing) readout {
	r := readout{Y: p.down(c.Y, wholes(0, len(totals(y.Layers[0]))-1), midCell)}
	for side, layers := range y.Layers {
		for _, layer := range layers {
			r.Series = append(r.Series, readSeries{Label: y.Sides[side] + ", " + layer.Label, Values: layer.Y})
		}
	}
	return r
}

func (m Map) read(c Chart, p *placing) readout {
	var values figures
	for y := m.Y0; y <= m.Y1; y++ {
		for x := m.X0; x <= m.X1; x++ {
			values = append(values, m.At(x, y))
		}
	}
	return readout{
		X:      p.across(c.X, wholes(m.X0, m.X1), midCell),
		Y:      p.down(c.Y, wholes(m.Y0, m.Y1), midCell),
		Series: []readSeries{{Label: "Value", Values: values}},
	}
}

func (r Ranges) read(c Chart, p *placing) readout {
	all := readout{Share: c.X.Share, Series: []readSeries{{Label: "From"}, {Label: "To"}}}
	top := p.y(0)
	row := min((top-p.y(-float64(len(r))))/vg.Length(len(r)), tallestRow)
	for i, bar := range r {
		all.Y.Names = append(all.Y.Names, shortLabel(bar.Label))
		all.Y.At = append(all.Y.At, float64(height-top+row*(vg.Length(i)+midCell)))
		all.Series[0].Values = append(all.Series[0].Values, bar.From)
		all.Series[1].Values = append(all.Series[1].Values, bar.To)
	}
	return all
}

// text is empty for a chart with nothing to read.
func (r readout) text() string {
	if len(r.X.At)+len(r.Y.At) == 0 {
		return ""
	}
	encoded, _ := json.Marshal(r) // it holds nothing that cannot be written
	return string(encoded)
}
