package labels

import "slices"

// Direction is which way some migrants move.
type Direction int

// Most labels, such as a region's, have no direction.
const (
	NoDirection Direction = iota
	Arriving
	Leaving
	Net
)

// Direction reads a kind of migrant. A label that names both ways is their balance only if it says so.
func (r *Reader) Direction(text string) Direction {
	ts := parse(r.translate(text, true))
	arriving := ts.has("immigration")
	leaving := ts.has("emigration")
	switch {
	case ts.has("net migration"):
		return Net
	case arriving && !leaving:
		return Arriving
	case leaving && !arriving:
		return Leaving
	}
	return NoDirection
}

// IsRegion reports whether a heading names a column of places.
func IsRegion(text string) bool { return parse(text).has("region") }

// IsPercent reports whether a unit is a percentage.
func IsPercent(unit string) bool {
	words := []string{
		"%", "pc", "pct", "percent", "per cent", "percentage", "prozent", "procent", "prosent", "prosenttia",
		"pourcentage", "porcentaje", "szazalek",
	}
	return slices.Contains(words, Fold(unit)) || slices.Contains(tokens(unit), "%")
}
