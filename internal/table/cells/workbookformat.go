package cells

import (
	"regexp"
	"strings"
	"time"
)

// numberFormat is what a cell's format adds to the meaning of its number.
type numberFormat struct {
	date dateParts
	// power is the power of ten that the number is shown in: -2 for percent, 3 for thousands.
	power int
	// sign follows the number: that of its power, or the "+" of an open group.
	sign string
}

// dateParts says which parts of a date a format shows.
type dateParts int

const (
	noDate dateParts = iota
	wholeDate
	yearAlone
	monthAndYear
	dayAndMonth
)

func (p dateParts) layout() string {
	switch p {
	case yearAlone:
		return "2006"
	case dayAndMonth:
		return "2-Jan"
	default:
		return time.DateOnly
	}
}

// formatOf returns a format by its number, among the workbook's own and those built in (ECMA-376, 18.8.30).
func formatOf(id int, own map[int]numberFormat) numberFormat {
	if format, ok := own[id]; ok {
		return format
	}
	switch {
	case id == 9, id == 10:
		return parseFormat("0%")
	case id == 16:
		return numberFormat{date: dayAndMonth}
	case id == 17:
		return numberFormat{date: monthAndYear}
	case id == 14, id == 15, id == 22, id >= 27 && id <= 31, id == 36, id >= 50 && id <= 58:
		return numberFormat{date: wholeDate}
	}
	return numberFormat{}
}

var (
	// formatPiece is quoted or escaped text, a colour, condition or locale, padding, or any one character.
	formatPiece = regexp.MustCompile(`(?is)"[^"]*"|\\.|\[[^\]]*\]|[_*].|general|.`)
	// Each comma after the last digit divides by a thousand.
	dividingCommas = regexp.MustCompile(`[0#?](,+)(?:\.[0#?]*)?[^0#?]*$`)
)

// parseFormat reads a format's code, by its part for positive numbers.
func parseFormat(code string) numberFormat {
	symbols, after := splitFormat(code)
	shows := func(letter string) bool { return strings.Contains(symbols, letter) }
	commas := ""
	if m := dividingCommas.FindStringSubmatch(symbols); m != nil {
		commas = m[1]
	}
	switch {
	case shows("y") && shows("d"):
		return numberFormat{date: wholeDate}
	case shows("y") && shows("m"):
		return numberFormat{date: monthAndYear}
	case shows("y"):
		return numberFormat{date: yearAlone}
	case shows("d") && shows("m"):
		return numberFormat{date: dayAndMonth}
	case shows("%"):
		return numberFormat{power: -2, sign: "%"}
	case commas == ",":
		return numberFormat{power: 3, sign: "×10³"}
	case commas == ",,":
		return numberFormat{power: 6, sign: "×10⁶"}
	case after == "%", after == "‰", after == "+":
		return numberFormat{sign: after}
	}
	return numberFormat{}
}

// splitFormat returns a code's symbols in lower case, and the text that it puts after the digits.
func splitFormat(code string) (symbols, after string) {
	const longest = 255 // that a spreadsheet allows
	for _, piece := range formatPiece.FindAllString(code, longest) {
		if piece == ";" {
			break
		}
		switch {
		case strings.ContainsAny(piece[:1], "[_*"):
		case strings.ContainsAny(piece[:1], `"\+`), piece == "‰":
			after += strings.Trim(piece, `"\`)
		case strings.ContainsAny(piece, "0#?"), strings.EqualFold(piece, "general"):
			symbols += "0"
			after = ""
		default:
			symbols += strings.ToLower(piece)
		}
	}
	return symbols, strings.TrimSpace(after)
}
