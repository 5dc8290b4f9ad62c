package chart

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/marriagemkt/marriagemkt/internal/report"
)

// Map colours a cell for each pair of whole numbers.
type Map struct {
	X0, X1, Y0, Y1 int
	// At is NaN for a cell that is left grey.
	At func(x, y int) float64
	// Signed centres the colours on 0. Low and High name the ends of the scale.
	Signed    bool
	Low, High string
	// Limit, if not 0, is where the scale ends, so that maps can be compared.
	Limit float64
}

const shades = 65

// palette runs from white to blue, or from brown through white to blue. Its
// last colour is for cells without a value.
func (m Map) palette() color.Palette {
	p := make(color.Palette, shades, shades+1)
	for i := range p {
		depth, end := float64(i)/(shades-1), [3]float64{0, 60, 125}
		if m.Signed {
			if depth = 2*depth - 1; depth < 0 {
				depth, end = -depth, [3]float64{170, 65, 0}
			}
		}
		mix := func(channel int) uint8 { return uint8(255 + depth*(end[channel]-255)) }
		p[i] = color.NRGBA{mix(0), mix(1), mix(2), 255}
	}
	return append(p, faint)
}

// extremes returns the lowest and the highest cell, which are NaN if there is none.
func (m Map) extremes() (low, high cell) {
	low.value, high.value = math.NaN(), math.NaN()
	for x := m.X0; x <= m.X1; x++ {
		for y := m.Y0; y <= m.Y1; y++ {
			c := cell{x, y, m.At(x, y)}
			if finite(c.value) && !(c.value >= low.value) {
				low = c
			}
			if finite(c.value) && !(c.value <= high.value) {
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

func (m Map) scale() (from, to float64) {
	if to = m.Limit; to == 0 {
		low, high := m.extremes()
		to = max(-low.value, high.value)
	}
	if !finite(to) || to <= 1e-9 {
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
			shade := uint8(shades)
			if v := m.At(x, y); finite(v) {
				shade = uint8(math.Round((shades - 1) * min(max((v-from)/(to-from), 0), 1)))
			}
			for i := range pixels * pixels {
				img.SetColorIndex(pixels*(x-m.X0)+i%pixels, pixels*(m.Y1-y)+i/pixels, shade)
			}
		}
	}
	c.DrawImage(c.Rectangle, img)
}

func (m Map) drawKey(c draw.Canvas) vg.Length {
	from, to := m.scale()
	style, format := textStyle(12), func(v float64) string { return report.Significant(v, 2) }
	left, right := format(from)+" "+m.Low, format(to)+" "+m.High
	if m.Signed {
		right = "+" + right
	}
	c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, left)
	start := c.Min.X + style.Width(left) + margin
	end := min(c.Max.X-style.Width(right)-margin, start+160)
	bar := image.NewPaletted(image.Rect(0, 0, shades, 4), m.palette())
	for i := range bar.Pix {
		bar.Pix[i] = uint8(i % shades)
	}
	c.DrawImage(vg.Rectangle{Min: vg.Point{X: start, Y: c.Max.Y - 12}, Max: vg.Point{X: end, Y: c.Max.Y - 2}}, bar)
	c.FillText(style, vg.Point{X: end + margin, Y: c.Max.Y}, right)
	return lineHeight
}

func (m Map) describe(x, y Axis) string {
	low, high := m.extremes()
	if !finite(high.value) {
		return noValues
	}
	at := func(c cell) string {
		return fmt.Sprintf("%s (%s %d, %s %d)", report.Significant(c.value, 3), x.Label, c.x, y.Label, c.y)
	}
	if m.Signed {
		return fmt.Sprintf("It ranges from %s to %s.", at(low), at(high))
	}
	return fmt.Sprintf("It peaks at %s.", at(high))
}
