package chart

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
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

// printDPI is four pixels to the point, which is sharp enough for print.
const printDPI = 288

// Write writes the chart as a file. That holds the caption too, since it travels alone.
func (c Chart) Write(w io.Writer, format Format) error {
	notes := wrap(c.Caption, textStyle(noteSize), width-2*margin, captionLines)
	if format == SVG {
		svg, _ := c.svg(notes)
		_, err := io.WriteString(w, svg)
		return err
	}
	// A trial drawing finds whether the font lacks any letter, which takes one more line to say.
	trial := &lettered{Canvas: new(recorder.Canvas)}
	c.draw(trial, notes)
	if trial.lacked {
		notes = append(notes, lackedWords)
	}
	var canvas interface {
		vg.Canvas
		io.WriterTo
	}
	if format == PDF {
		title := sheet.Printable(sheet.Shorten(c.Title, longestTitle))
		canvas = newPDF(width, heightWith(notes), replaceLacking(title, '?'))
	} else {
		pixels := vgimg.NewWith(vgimg.UseWH(width, heightWith(notes)), vgimg.UseDPI(printDPI))
		canvas = vgimg.PngCanvas{Canvas: pixels}
	}
	c.draw(&lettered{Canvas: canvas}, notes)
	_, err := canvas.WriteTo(w)
	return err
}

// Arial has Liberation's widths, so the layout holds where only it is installed.
// The library labels its PNG images as JPEG.
var svgRepairs = strings.NewReplacer(
	`style="font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;`, `style="`,
	`style="font-family:Liberation Sans;font-variant:none;font-weight:normal;font-style:normal;`, `style="`,
	`xlink:href="data:image/jpg;`,
	`preserveAspectRatio="none" style="image-rendering:pixelated" xlink:href="data:image/png;`,
)

// svgOpening replaces the library's. It takes the width, the height and the alternative text.
const svgOpening = `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" ` +
	`width="%gpt" height="%gpt" viewBox="0 0 %[1]g %[2]g" ` +
	`font-family="Liberation Sans, Arial, Helvetica, sans-serif" role="img" aria-label="%s">`

// svg returns the chart as an element that can stand in a page, or alone in a file.
func (c Chart) svg(notes []string) (string, *placing) {
	canvas := vgsvg.New(width, heightWith(notes))
	placed := c.draw(canvas, notes)
	var drawn bytes.Buffer
	_, _ = canvas.WriteTo(&drawn) // a buffer does not fail
	_, body, _ := strings.Cut(drawn.String(), "<g ")
	opening := fmt.Sprintf(svgOpening, width, heightWith(notes), html.EscapeString(c.Alternative()))
	return opening + "\n<g " + svgRepairs.Replace(body), placed
}

// Figure returns the chart for a page.
func (c Chart) Figure() report.Figure {
	svg, placed := c.svg(nil)
	f := report.Figure{
		Name: c.Name, SVG: svg, Caption: sheet.Printable(c.Caption), Readout: c.Body.read(c, placed).text(), Frame: c.Frame,
	}
	for _, earlier := range c.Earlier {
		f.Earlier = append(f.Earlier, earlier.Figure())
	}
	return f
}
