package chart

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/marriagemkt/marriagemkt/internal/report"
)

// Format is a kind of file. Its value is the file's extension.
type Format string

// The formats.
const (
	SVG Format = "svg"
	PNG Format = "png"
	PDF Format = "pdf"
)

func (f Format) String() string { return string(f) }

// Write writes the chart as a file.
func (c Chart) Write(w io.Writer, format Format) error {
	var canvas vg.CanvasWriterTo
	switch format {
	case PNG:
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(288))}
	case PDF:
		canvas = vgpdf.New(width, height)
	case SVG:
		_, err := io.WriteString(w, c.SVG())
		return err
	}
	c.draw(canvas)
	_, err := canvas.WriteTo(w)
	return err
}

// Arial has Liberation's widths, so the layout holds where only it is installed.
// The library labels its PNG images as JPEG.
var svgRepairs = strings.NewReplacer(
	`style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`, `style="`,
	`style="font-family:Liberation Sans;font-variant:none;font-weight:normal;font-style:normal;`, `style="`,
	`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" style="image-rendering:pixelated" xlink:href="data:image/png;`,
)

// SVG returns the chart as an element that can stand in a page, or alone in a file.
func (c Chart) SVG() string {
	canvas := vgsvg.New(width, height)
	c.draw(canvas)
	var drawn bytes.Buffer
	_, _ = canvas.WriteTo(&drawn) // a buffer does not fail
	_, body, _ := strings.Cut(drawn.String(), "<g ")
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%gpt" height="%gpt" viewBox="0 0 %[1]g %[2]g" font-family="Liberation Sans, Arial, Helvetica, sans-serif" role="img" aria-label="%s">`+"\n<g %s",
		width, height, html.EscapeString(report.Printable(c.Alternative())), svgRepairs.Replace(body))
}

// Figure returns the chart for a page.
func (c Chart) Figure() report.Figure {
	return report.Figure{Name: c.Name, SVG: c.SVG(), Caption: c.Caption}
}
