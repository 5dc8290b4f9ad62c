package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawEntries draws a legend in rows above the plot, where it hides no data,
// and returns its height.
func drawEntries(c draw.Canvas, entries []Series) vg.Length {
	const sample, gap vg.Length = 18, 12
	style, at, rows := textStyle(12), c.Min.X, vg.Length(0)
	for _, s := range entries {
		if s.Label == "" {
			continue
		}
		label := shorten(s.Label, style, c.Size().X/2)
		size := sample + 4 + measure(label, style)
		if rows == 0 || at+size > c.Max.X {
			at, rows = c.Min.X, rows+1
		}
		top := c.Max.Y - (rows-1)*lineHeight
		switch middle := top - 7; s.Mark {
		case Area:
			c.FillPolygon(s.Colour, corners(at+4, middle-5, at+sample, middle+5))
		case Points:
			c.DrawGlyphNoClip(s.glyph(), vg.Point{X: at + sample/2, Y: middle})
		case Solid, Dashed:
			c.StrokeLine2(s.line(), at, middle, at+sample, middle)
		}
		c.FillText(style, vg.Point{X: at + sample + 4, Y: top}, label)
		at += size + gap
	}
	return rows * lineHeight
}
