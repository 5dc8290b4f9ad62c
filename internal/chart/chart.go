// Package chart draws results as SVG, PNG or PDF. It knows nothing of what the
// numbers mean.
package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// Chart is one picture.
type Chart struct {
	// Name is for files and programs. Title says what is shown, and Caption how to read it.
	Name, Title, Caption string
	X, Y                 Axis
	Body                 Body
	// Earlier holds the same chart at other times, for a slider in a page. Frame then names each, and this one.
	Earlier []Chart
	Frame   string
}

// Body is [Lines], [Map], [Pyramid] or [Ranges].
type Body interface {
	plot.Plotter
	plot.DataRanger
	// drawKey draws the legend at the top of c, and returns its height.
	drawKey(c draw.Canvas) vg.Length
	// describe puts the main figures into words.
	describe(x, y Axis) string
	// read returns all its values, where a drawing has put them.
	read(c Chart, p *placing) readout
}

// Alternative is the text for those who cannot see the chart.
func (c Chart) Alternative() string {
	title := sheet.Shorten(c.Title, longestTitle)
	figures := sheet.Shorten(c.Body.describe(c.X, c.Y), longestDescription)
	return sheet.Printable(title + ". " + figures)
}

// The size is small so that the text stays readable on a phone.
const (
	width, height vg.Length = 400, 320
	margin        vg.Length = 6
	lineHeight    vg.Length = 15
	// titleLeading is added to lineHeight for the title's larger letters.
	titleLeading vg.Length = 2
	// labelGap parts a label from what it names.
	labelGap vg.Length = 4
)

// The sizes of text, in points.
const (
	titleSize vg.Length = 14
	labelSize vg.Length = 12
	noteSize  vg.Length = 10.5
)

// These limits keep a chart readable, and its file small, whatever a user has written.
const (
	titleLines   = 3
	captionLines = 8
	// In letters.
	longestLine        = 120
	longestTitle       = 300
	longestDescription = 3000
)

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
var (
	Blue      = color.NRGBA{0, 114, 178, 255}
	Vermilion = color.NRGBA{213, 94, 0, 255}
	Green     = color.NRGBA{0, 158, 115, 255}
	Orange    = color.NRGBA{230, 159, 0, 255}
	Sky       = color.NRGBA{86, 180, 233, 255}
	Purple    = color.NRGBA{204, 121, 167, 255}
	Black     = color.NRGBA{30, 30, 30, 255}
	Grey      = color.NRGBA{130, 130, 130, 255}
	faint     = color.NRGBA{228, 228, 228, 255}
)

// Colour returns the i-th colour of a series.
func Colour(i int) color.NRGBA {
	all := [...]color.NRGBA{Blue, Vermilion, Green, Orange, Sky, Purple, Black, Grey}
	return all[i%len(all)]
}

// heightWith returns the height of a chart with some lines under it.
func heightWith(notes []string) vg.Length { return height + vg.Length(len(notes))*lineHeight }

func (c Chart) draw(canvas vg.Canvas, notes []string) *placing {
	whole := draw.NewCanvas(canvas, width, heightWith(notes))
	whole.FillPolygon(color.White, corners(whole.Min.X, whole.Min.Y, whole.Max.X, whole.Max.Y))
	for i, line := range notes {
		const lift vg.Length = 2 // keeps the last line's descenders in the picture
		top := vg.Length(len(notes)-i)*lineHeight + lift
		whole.FillText(textStyle(noteSize), vg.Point{X: margin, Y: top}, line)
	}
	notesHeight := heightWith(notes) - height
	area := draw.Crop(whole, margin, -2*margin, notesHeight+margin, -margin)
	title := textStyle(titleSize)
	for _, line := range wrap(c.Title, title, area.Size().X, titleLines) {
		area.FillText(title, vg.Point{X: area.Min.X, Y: area.Max.Y}, line)
		area.Max.Y -= lineHeight + titleLeading
	}
	area.Max.Y -= margin / 2
	area.Max.Y -= c.Body.drawKey(area) + margin

	p := plot.New()
	p.BackgroundColor = nil
	xMin, xMax, yMin, yMax := c.Body.DataRange()
	_, flush := c.Body.(Map) // a map fills its axes
	c.X.apply(&p.X, xMin, xMax, false)
	c.Y.apply(&p.Y, yMin, yMax, !flush && !c.Y.Whole)
	if labelled, ok := c.Body.(interface{ relabel(*plot.Plot) }); ok {
		labelled.relabel(p)
	}
	// Hiding DataRange keeps the ranges chosen above.
	placed := &placing{Plotter: c.Body}
	p.Add(grid{}, placed)
	p.Draw(area)
	return placed
}

// extent is the least and the greatest of some values.
type extent struct{ low, high float64 }

// emptyExtent has infinite ends until it includes a value.
func emptyExtent() extent { return extent{low: math.Inf(1), high: math.Inf(-1)} }

func (e *extent) include(v float64) {
	e.low = min(e.low, v)
	e.high = max(e.high, v)
}

func corners(x0, y0, x1, y1 vg.Length) []vg.Point {
	return []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}}
}

// finite also refuses numbers so large that their differences could overflow.
func finite(values ...float64) bool {
	for _, v := range values {
		if !(math.Abs(v) < 1e100) {
			return false
		}
	}
	return true
}
