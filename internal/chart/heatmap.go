package chart

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// Map colours a cell for each pair of whole numbers.
type Map struct {
	// The cells run from X0 to X1 and from Y0 to Y1, with both ends included.
	X0, X1, Y0, Y1 int
	// At is NaN for a cell that is left grey.
	At func(x, y int) float64
	// Signed centres the colours on 0. Low and High name the ends of the scale.
	Signed    bool
	Low, High string
	// Limit, if not 0, is where the scale ends, so that maps can be compared.
	Limit float64
}

// shades is odd, so that a signed scale has white in its middle.
const shades = 65

// The ends of the scales.
var (
	deepBlue  = color.NRGBA{0, 60, 125, 255}
	deepBrown = color.NRGBA{170, 65, 0, 255}
)

// tint runs from white, at a depth of 0, to a colour at 1.
func tint(end color.NRGBA, depth float64) color.NRGBA {
	mix := func(channel uint8) uint8 { return uint8(255 + depth*(float64(channel)-255)) }
	return color.NRGBA{mix(end.R), mix(end.G), mix(end.B), 255}
}

// palette runs from white to blue, or from brown through white to blue. Its
// last colour is for cells without a value.
func (m Map) palette() color.Palette {
	p := make(color.Palette, shades, shades+1)
	for i := range p {
		depth := float64(i) / (shades - 1)
		if m.Signed {
			depth = 2*depth - 1
		}
		if depth < 0 {
			p[i] = tint(deepBrown, -depth)
		} else {
			p[i] = tint(deepBlue, depth)
		}
	}
	return append(p, faint)
}

// extremes returns the lowest and the highest cell, which are NaN if there is none.
func (m Map) extremes() (low, high cell) {
	low.value = math.NaN()
	high.value = math.NaN()
	for x := m.X0; x <= m.X1; x++ {
		for y := m.Y0; y <= m.Y1; y++ {
			c := cell{x, y, m.At(x, y)}
			if !finite(c.value) {
				continue
			}
			if math.IsNaN(low.value) || c.value < low.value {
				low = c
			}
			if math.IsNaN(high.value) || c.value > high.value {
				high = c
			}
		}
	}
	return low, high
}

type cell struct {
	x, y  int
	value float64
}

// scale returns the values at the two ends of the palette.
func (m Map) scale() (from, to float64) {
	to = m.Limit
	if to == 0 {
		low, high := m.extremes()
		to = max(-low.value, high.value)
	}
	if !finite(to) || to <= negligible {
		to = 1
	}
	if m.Signed {
		return -to, to
	}
	return 0, to
}

// DataRange implements [plot.DataRanger].
func (m Map) DataRange() (xMin, xMax, yMin, yMax float64) {
	return float64(m.X0), float64(max(m.X0, m.X1) + 1), float64(m.Y0), float64(max(m.Y0, m.Y1) + 1)
}

// Plot implements [plot.Plotter]. The cells are one image, which is far smaller than a shape for each.
func (m Map) Plot(c draw.Canvas, _ *plot.Plot) {
	const pixels = 4 // a side, so that viewers who smooth images keep the edges
	if m.X1 < m.X0 || m.Y1 < m.Y0 {
		return
	}
	from, to := m.scale()
	img := image.NewPaletted(image.Rect(0, 0, pixels*(m.X1-m.X0+1), pixels*(m.Y1-m.Y0+1)), m.palette())
	for x := m.X0; x <= m.X1; x++ {
		for y := m.Y0; y <= m.Y1; y++ {
			shade := uint8(shades) // the colour for no value
			if v := m.At(x, y); finite(v) {
				along := min(max((v-from)/(to-from), 0), 1)
				shade = uint8(math.Round((shades - 1) * along))
			}
			left := pixels * (x - m.X0)
			top := pixels * (m.Y1 - y)
			for i := range pixels * pixels {
				img.SetColorIndex(left+i%pixels, top+i/pixels, shade)
			}
		}
	}
	c.DrawImage(c.Rectangle, img)
}

func (m Map) drawKey(c draw.Canvas) vg.Length {
	// The bar of shades is as tall as the digits beside it.
	const (
		longestBar vg.Length = 160
		barTop     vg.Length = 2
		barBottom  vg.Length = 12
	)
	from, to := m.scale()
	style := textStyle(labelSize)
	left := sheet.Significant(from, 2) + " " + m.Low
	right := sheet.Significant(to, 2) + " " + m.High
	if m.Signed {
		right = "+" + right
	}
	c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, left)
	start := c.Min.X + style.Width(left) + margin
	end := min(c.Max.X-style.Width(right)-margin, start+longestBar)
	bar := image.NewPaletted(image.Rect(0, 0, shades, 4), m.palette())
	for i := range bar.Pix {
		bar.Pix[i] = uint8(i % shades)
	}
	c.DrawImage(vg.Rectangle{
		Min: vg.Point{X: start, Y: c.Max.Y - barBottom},
		Max: vg.Point{X: end, Y: c.Max.Y - barTop},
	}, bar)
	c.FillText(style, vg.Point{X: end + margin, Y: c.Max.Y}, right)
	return lineHeight
}

func (m Map) describe(x, y Axis) string {
	low, high := m.extremes()
	if !finite(high.value) {
		return noValues
	}
	at := func(c cell) string {
		return fmt.Sprintf("%s (%s %d, %s %d)", sheet.Significant(c.value, 3), x.Label, c.x, y.Label, c.y)
	}
	if m.Signed {
		return fmt.Sprintf("It ranges from %s to %s.", at(low), at(high))
	}
	return fmt.Sprintf("It peaks at %s.", at(high))
}
