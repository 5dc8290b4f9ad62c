// Package chart draws results as SVG, PNG or PDF. It knows nothing of what the
// numbers mean.
package chart

import (
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/marriagemkt/marriagemkt/internal/report"
)

// Chart is one picture.
type Chart struct {
	// Name is for files and programs. Title says what is shown, and Caption how to read it.
	Name, Title, Caption string
	X, Y                 Axis
	Body                 Body
}

// Body is [Lines], [Map], [Pyramid] or [Ranges].
type Body interface {
	plot.Plotter
	plot.DataRanger
	// drawKey draws the legend at the top of c, and returns its height.
	drawKey(c draw.Canvas) vg.Length
	// describe puts the main figures into words.
	describe(x, y Axis) string
}

// Alternative is the text for those who cannot see the chart.
func (c Chart) Alternative() string { return c.Title + ". " + c.Body.describe(c.X, c.Y) }

// The size is small so that the text stays readable on a phone.
const (
	width, height vg.Length = 400, 320
	margin        vg.Length = 6
	lineHeight    vg.Length = 15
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

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, YAlign: text.YTop, Handler: plot.DefaultTextHandler}
}

func (c Chart) draw(canvas vg.CanvasSizer) {
	whole := draw.New(canvas)
	whole.FillPolygon(color.White, corners(whole.Min.X, whole.Min.Y, whole.Max.X, whole.Max.Y))
	area, title := draw.Crop(whole, margin, -2*margin, margin, -margin), textStyle(14)
	for _, line := range wrap(c.Title, title, area.Size().X) {
		area.FillText(title, vg.Point{X: area.Min.X, Y: area.Max.Y}, line)
		area.Max.Y -= lineHeight + 2
	}
	area.Max.Y -= 3
	area.Max.Y -= c.Body.drawKey(area) + margin

	p := plot.New()
	p.BackgroundColor = nil
	xMin, xMax, yMin, yMax := c.Body.DataRange()
	_, flush := c.Body.(Map)
	c.X.apply(&p.X, xMin, xMax, false)
	c.Y.apply(&p.Y, yMin, yMax, !flush && !c.Y.Whole)
	if labelled, ok := c.Body.(interface{ relabel(*plot.Plot) }); ok {
		labelled.relabel(p)
	}
	// Hiding DataRange keeps the ranges chosen above.
	p.Add(grid{}, struct{ plot.Plotter }{c.Body})
	p.Draw(area)
}

// wrap breaks a user's text into at most three lines that fit.
func wrap(words string, style text.Style, room vg.Length) (lines []string) {
	for _, word := range strings.Fields(report.Printable(words)) {
		if n := len(lines) - 1; n >= 0 && (n == 2 || style.Width(lines[n]+" "+word) <= room) {
			lines[n] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i := range lines {
		lines[i] = shorten(lines[i], style, room)
	}
	return lines
}

// shorten cuts the middle out of a text that does not fit, since names often
// differ only at one end.
func shorten(words string, style text.Style, room vg.Length) string {
	const longest = 200
	words = report.Printable(words)
	runes := []rune(words)
	for keep := min(len(runes), longest) / 2; keep > 0 && (len(words) > 4*longest || style.Width(words) > room); keep-- {
		words = string(runes[:keep]) + "..." + string(runes[len(runes)-keep:])
	}
	return words
}

func corners(x0, y0, x1, y1 vg.Length) []vg.Point {
	return []vg.Point{{X: x0, Y: y0}, {X: x1, Y: y0}, {X: x1, Y: y1}, {X: x0, Y: y1}}
}

func finite(values ...float64) bool {
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return false
		}
	}
	return true
}
