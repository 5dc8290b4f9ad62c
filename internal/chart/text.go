package chart

import (
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   Black,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		YAlign:  text.YTop,
		Handler: plot.DefaultTextHandler,
	}
}

func face() font.Face { return font.DefaultCache.Lookup(textStyle(labelSize).Font, labelSize) }

// lacks reports whether a letter cannot be drawn with the font. It has Latin,
// Greek and Cyrillic; its Hebrew would be drawn backwards.
func lacks(r rune) bool {
	if r < unicode.MaxASCII {
		return false
	}
	index, err := face().Face.GlyphIndex(nil, r)
	inHebrewBlock := r >= 0x590 && r <= 0x5ff
	beyond16Bits := r > 0xffff
	return err != nil || index == 0 || inHebrewBlock || beyond16Bits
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

// wrap breaks a text into lines that fit. What is left over goes on the last, to be shortened.
func wrap(words string, style text.Style, room vg.Length, most int) (lines []string) {
	const lettersPerLine = 100 // more than fit, and few enough to measure quickly
	words = sheet.Printable(sheet.Shorten(words, lettersPerLine*most))
	for word := range strings.FieldsSeq(words) {
		last := len(lines) - 1
		if last >= 0 && (len(lines) == most || measure(lines[last]+" "+word, style) <= room) {
			lines[last] += " " + word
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
	words = sheet.Printable(sheet.Shorten(words, longestLine))
	short := words
	// Each pass takes a letter from both sides of the ellipsis.
	for keep := longestLine - 2; keep > len("...") && measure(short, style) > room; keep -= 2 {
		short = sheet.Shorten(words, keep)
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
