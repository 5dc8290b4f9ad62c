package chart

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for the plot library's, which draws images upside down,
// darkens translucent colours and garbles all but ASCII.
type pdfCanvas struct {
	doc    *fpdf.Fpdf
	height float64 // of the page, in points
	pen    pen
	saved  []pen // by Push
	images int   // counted to give each a name
}

type pen struct {
	colour color.NRGBA
	width  float64
	dashes []float64
}

func newPDF(w, h vg.Length, title string) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: w.Points(), Ht: h.Points()}})
	var typeface bytes.Buffer
	_, err := face().Face.WriteSourceTo(nil, &typeface)
	doc.SetError(err)
	doc.AddUTF8FontFromBytes("sans", "", typeface.Bytes())
	doc.SetTitle(title, true)
	// The same chart gives the same bytes.
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetCatalogSort(true)
	doc.AddPage()
	c := &pdfCanvas{doc: doc, height: h.Points()}
	c.Push()
	vg.Initialize(c)
	return c
}

func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	var out bytes.Buffer
	c.Pop()
	if err := c.doc.Output(&out); err != nil {
		return 0, err
	}
	return out.WriteTo(w)
}

// at undoes fpdf's measuring from the top, so that transforms apply as they are.
func (c *pdfCanvas) at(p vg.Point) (x, y float64) { return p.X.Points(), c.height - p.Y.Points() }

func (c *pdfCanvas) SetLineWidth(w vg.Length) { c.pen.width = w.Points() }

func (c *pdfCanvas) SetColor(to color.Color) {
	c.pen.colour = color.NRGBAModel.Convert(to).(color.NRGBA)
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.pen.dashes = nil
	for _, length := range pattern {
		c.pen.dashes = append(c.pen.dashes, length.Points())
	}
}

func (c *pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) Translate(by vg.Point) {
	c.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Scale(x, y float64) { c.doc.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c *pdfCanvas) Push() {
	c.saved = append(c.saved, c.pen)
	c.doc.TransformBegin()
}

func (c *pdfCanvas) Pop() {
	last := len(c.saved) - 1
	c.pen = c.saved[last]
	c.saved = c.saved[:last]
	c.doc.TransformEnd()
}

func (c *pdfCanvas) rgb() (r, g, b int) {
	return int(c.pen.colour.R), int(c.pen.colour.G), int(c.pen.colour.B)
}

func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.pen.width > 0 {
		c.doc.SetDrawColor(c.rgb())
		c.doc.SetLineWidth(c.pen.width)
		c.doc.SetDashPattern(c.pen.dashes, 0)
		c.trace(path, "D")
	}
}

func (c *pdfCanvas) Fill(path vg.Path) {
	c.doc.SetFillColor(c.rgb())
	if c.pen.colour.A < 255 {
		c.doc.SetAlpha(float64(c.pen.colour.A)/255, "Normal")
		defer c.doc.SetAlpha(1, "Normal")
	}
	c.trace(path, "F")
}

// trace knows the straight lines and the small circles that charts are made of.
func (c *pdfCanvas) trace(path vg.Path, paint string) {
	const sides = 24 // of the polygon that stands for a circle
	for _, step := range path {
		switch step.Type {
		case vg.MoveComp:
			c.doc.MoveTo(c.at(step.Pos))
		case vg.LineComp:
			c.doc.LineTo(c.at(step.Pos))
		case vg.ArcComp:
			for i := range sides + 1 {
				sin, cos := math.Sincos(step.Start + step.Angle*float64(i)/sides)
				direction := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}
				c.doc.LineTo(c.at(step.Pos.Add(direction.Scale(step.Radius))))
			}
		case vg.CloseComp:
			c.doc.ClosePath()
		}
	}
	c.doc.DrawPath(paint)
}

func (c *pdfCanvas) FillString(f font.Face, at vg.Point, words string) {
	c.doc.SetFont("sans", "", f.Font.Size.Points())
	c.doc.SetFillColor(c.rgb())
	c.doc.SetTextColor(c.rgb())
	x, y := c.at(at)
	c.doc.Text(x, y, words)
}

func (c *pdfCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	var encoded bytes.Buffer
	c.doc.SetError(png.Encode(&encoded, img))
	c.images++
	name := fmt.Sprint(c.images)
	options := fpdf.ImageOptions{ImageType: "png"}
	c.doc.RegisterImageOptionsReader(name, options, &encoded)
	x, y := c.at(vg.Point{X: r.Min.X, Y: r.Max.Y})
	c.doc.ImageOptions(name, x, y, r.Size().X.Points(), r.Size().Y.Points(), false, options, 0, "")
}
