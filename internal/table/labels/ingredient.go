package labels

import "regexp"

// survivorsSymbol is lx. Only its case tells it from Lx, the years lived.
var survivorsSymbol = regexp.MustCompile(`(^|[^\pL])l[ _(]*x($|[^\pL])`)

// Ingredient returns Survivors, Deaths or Exposure for a text that names
// something from which death rates can be worked out, and otherwise Unstated.
func (r *Reader) Ingredient(text string) Measure {
	text = r.translate(plain(text), false)
	ts := parse(text)
	switch {
	case ts.has("remark"), ts.has("rate"), ts.has("mx"), ts.has("qx"):
		return Unstated
	case ts.has("survivors"), survivorsSymbol.MatchString(text):
		return Survivors
	case ts.has("deaths"):
		return Deaths
	case ts.has("exposure"):
		return Exposure
	}
	return Unstated
}
