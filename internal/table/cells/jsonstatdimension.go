package cells

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// dimension is a JSON-stat variable. Its maps are by a category's code.
type dimension struct {
	Label    string
	Category struct {
		// Index is a list of the codes, or each code's place.
		Index json.RawMessage
		Label map[string]scalar
		Child map[string][]string
		Unit  map[string]unit
	}
	// Extension is the publisher's own, so it may have any form.
	Extension json.RawMessage
}

// unit says what a category's numbers count, and by what power of ten they are multiplied.
type unit struct{ Label, Base, Symbol, Multiplier scalar }

// pxWebExtension is how servers of PC-Axis tables pass on ELIMINATION and REFPERIOD.
type pxWebExtension struct {
	EliminationValueCode string
	RefPeriod            map[string]string
}

func (d *dataset) variables() ([]variable, error) {
	if d.ID == nil {
		if err := d.shapeFromDimensions(); err != nil {
			return nil, err
		}
	}
	if len(d.ID) == 0 || len(d.ID) != len(d.Size) {
		return nil, malformed(`"id" names %d dimensions, and "size" has %d`, len(d.ID), len(d.Size))
	}
	const mostDimensions = 100 // far more than any table has
	distinct := slices.Compact(slices.Sorted(slices.Values(d.ID)))
	if len(distinct) != len(d.ID) || len(d.ID) > mostDimensions {
		return nil, malformed(`"id" names a dimension twice, or over %d of them`, mostDimensions)
	}
	variables := make([]variable, len(d.ID))
	for i, id := range d.ID {
		var err error
		variables[i], err = d.variable(id, d.Size[i])
		if err != nil {
			return nil, err
		}
	}
	return variables, nil
}

// shapeFromDimensions reads the shape where version 1 keeps it.
func (d *dataset) shapeFromDimensions() error {
	if d.Dimension["id"] == nil || d.Dimension["size"] == nil {
		return malformed(`it lacks "id" or "size"`)
	}
	err := cmp.Or(decode(d.Dimension["id"], &d.ID), decode(d.Dimension["size"], &d.Size))
	if role := d.Dimension["role"]; err == nil && role != nil {
		return decode(role, &d.Role)
	}
	return err
}

func (d *dataset) variable(id string, size int) (variable, error) {
	if size == 0 {
		return variable{}, input.Errorf("has nothing under %q: its publisher does not know the code that was "+
			"asked for there; correct it, and download the table again", id)
	}
	if d.Dimension[id] == nil {
		return variable{}, malformed("the dimension %q is not described", id)
	}
	var dim dimension
	if err := decode(d.Dimension[id], &dim); err != nil {
		return variable{}, err
	}
	codes, ok := dim.codes()
	if !ok || len(codes) != size {
		return variable{}, malformed("the index of %q does not put its %d categories in order", id, size)
	}
	labels := make([]string, size)
	for i, code := range codes {
		labels[i] = cmp.Or(string(dim.Category.Label[code]), code)
	}
	v := variable{names: []string{id}, values: [][]string{labels}, contents: slices.Contains(d.Role.Metric, id)}
	v.alsoCalled(id, codes)
	if dim.Label != "" && !strings.EqualFold(dim.Label, id) {
		v.alsoCalled(dim.Label, labels)
	}
	if slices.Equal(d.Role.Time, []string{id}) && !strings.EqualFold(id, "year") {
		v.alsoCalled("time", labels)
	}
	dim.describe(&v, codes)
	return v, nil
}

// codes lists the categories in the order of the values. A lone one needs no index.
func (d *dimension) codes() (codes []string, ok bool) {
	if d.Category.Index == nil {
		return slices.Collect(maps.Keys(d.Category.Label)), len(d.Category.Label) == 1
	}
	var list []scalar
	if json.Unmarshal(d.Category.Index, &list) == nil {
		for _, code := range list {
			codes = append(codes, string(code))
		}
		return codes, true
	}
	var places map[string]int
	if json.Unmarshal(d.Category.Index, &places) != nil {
		return nil, false
	}
	codes = make([]string, len(places))
	taken := make([]bool, len(places))
	for code, at := range places {
		if at < 0 || at >= len(codes) || taken[at] {
			return nil, false
		}
		codes[at] = code
		taken[at] = true
	}
	return codes, true
}

// describe gives a variable its hierarchy, total, dates and units.
func (d *dimension) describe(v *variable, codes []string) {
	var px pxWebExtension
	_ = json.Unmarshal(d.Extension, &px) // any other form says nothing that is used
	places := map[string]int{}
	for i, code := range codes {
		places[code] = i
	}
	v.parents = map[int][]int{}
	v.periods = map[int][]string{}
	for i, code := range codes {
		for _, child := range d.Category.Child[code] {
			if at, ok := places[child]; ok {
				v.parents[at] = append(v.parents[at], i)
			}
		}
		if code != "" && code == px.EliminationValueCode {
			v.totals = []int{i}
		}
		if period := px.RefPeriod[code]; period != "" {
			v.periods[i] = []string{period}
		}
	}
	if len(d.Category.Unit) == 0 {
		return
	}
	v.contents = true
	for _, code := range codes {
		u := d.Category.Unit[code]
		v.units = append(v.units, u.words())
		v.powers = append(v.powers, string(u.Multiplier))
	}
	if !slices.ContainsFunc(v.powers, func(power string) bool { return power != "" }) {
		v.powers = nil
	}
}

// words names the unit. A negative power of ten makes it a rate.
func (u unit) words() string {
	const smallest = -9
	power, err := strconv.Atoi(string(u.Multiplier))
	if err == nil && power < 0 && power >= smallest {
		return "per 1" + strings.Repeat("0", -power)
	}
	return spellUnit(string(cmp.Or(u.Label, u.Base, u.Symbol)))
}
