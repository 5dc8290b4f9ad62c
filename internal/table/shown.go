package table

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// allowForShownUnit keeps a unit from being applied twice. A title or option speaks
// of the number as shown, and the value of a cell such as 3.45% is already a share.
func allowForShownUnit(v *value) {
	if power := v.Shown.Power; power != 0 && v.Scale/power > 0 {
		v.Scale -= power
	}
}

// checkBrackets refuses a number in brackets that could be negative.
func (r *reading) checkBrackets() error {
	if !schemas[r.Kind].signed {
		return nil
	}
	i := slices.IndexFunc(r.Values, func(v value) bool { return v.Shown.Bracketed })
	if i < 0 || slices.ContainsFunc(r.Values, func(v value) bool { return v.Number < 0 }) {
		return nil
	}
	return input.At("", int(r.Values[i].Line), "a number in brackets may be negative, or only unreliable; "+
		"write it with a minus sign, or without the brackets")
}
