package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawEntries draws a legend in rows above the plot, where it hides no data,
// and returns its height.
func drawEntries(c draw.Canvas, entries []Series) vg.Length {
	const (
		sample     vg.Length = 18 // the width of an entry's mark
		gap        vg.Length = 12 // between entries
		toMiddle   vg.Length = 7  // from the top of a row to the middle of its letters
		swatchHalf vg.Length = 5  // half the height of an area's mark
	)
	style := textStyle(labelSize)
	at := c.Min.X
	var rows vg.Length
	for _, s := range entries {
		if s.Label == "" {
			continue
		}
		label := shorten(s.Label, style, c.Size().X/2)
		size := sample + labelGap + measure(label, style)
		if rows == 0 || at+size > c.Max.X {
			at = c.Min.X
			rows++
		}
		top := c.Max.Y - (rows-1)*lineHeight
		middle := top - toMiddle
		switch s.Mark {
		case Area:
			c.FillPolygon(s.Colour, corners(at+labelGap, middle-swatchHalf, at+sample, middle+swatchHalf))
		case Points:
			c.DrawGlyphNoClip(s.glyph(), vg.Point{X: at + sample/2, Y: middle})
		case Solid, Dashed:
			c.StrokeLine2(s.line(), at, middle, at+sample, middle)
		}
		c.FillText(style, vg.Point{X: at + sample + labelGap, Y: top}, label)
		at += size + gap
	}
	return rows * lineHeight
}
