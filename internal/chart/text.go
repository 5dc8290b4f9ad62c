package chart

import (
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/marriagemkt/marriagemkt/internal/report"
)

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, YAlign: text.YTop, Handler: plot.DefaultTextHandler}
}

func face() font.Face { return font.DefaultCache.Lookup(textStyle(12).Font, 12) }

// lacks reports whether a letter cannot be drawn with the font. It has Latin,
// Greek and Cyrillic; its Hebrew would be drawn backwards.
func lacks(r rune) bool {
	if r < 0x7f {
		return false
	}
	index, err := face().Face.GlyphIndex(nil, r)
	return err != nil || index == 0 || (r >= 0x590 && r <= 0x5ff) || r > 0xffff
}

// replaceLacking puts another letter for each that the font lacks.
func replaceLacking(words string, with rune) string {
	return strings.Map(func(r rune) rune {
		if lacks(r) {
			return with
		}
		return r
	}, words)
}

// measure allows a full square for each letter that a browser must take from another font.
func measure(words string, style text.Style) vg.Length {
	return style.Width(replaceLacking(words, '—'))
}

// wrap breaks a text into lines that fit.
func wrap(words string, style text.Style, room vg.Length, most int) (lines []string) {
	for word := range strings.FieldsSeq(report.Printable(report.Shorten(words, 100*most))) {
		if n := len(lines) - 1; n >= 0 && (n == most-1 || measure(lines[n]+" "+word, style) <= room) {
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

// shorten cuts a text down to the room that there is.
func shorten(words string, style text.Style, room vg.Length) string {
	words = report.Printable(report.Shorten(words, 120))
	short := words
	for keep := 118; keep > 3 && measure(short, style) > room; keep -= 2 {
		short = report.Shorten(words, keep)
	}
	return short
}

// lettered marks the letters that the font lacks, in a format that cannot borrow them.
type lettered struct {
	vg.Canvas
	lacked bool
}

const lackedWords = "Each ? is a letter that only the SVG file can show."

func (l *lettered) FillString(f font.Face, at vg.Point, words string) {
	shown := replaceLacking(words, '?')
	l.lacked = l.lacked || shown != words
	l.Canvas.FillString(f, at, shown)
}
