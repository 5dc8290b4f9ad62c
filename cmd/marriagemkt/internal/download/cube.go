package download

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// cell is one value, under Eurostat's codes. Those that its table lacks are empty.
type cell struct {
	year     int
	sex, age string
	// class is the marital status, birth order or indicator.
	class string
	value float64
	// broken says that it is flagged as a break in the series.
	broken bool
}

// cube is a JSON-stat reply. Package table reads these too, but not by code, nor births by order.
type cube struct {
	ID        []string
	Size      []int
	Dimension map[string]struct {
		Category struct{ Index json.RawMessage }
	}
	Value, Status json.RawMessage
	Updated       string
}

// axis is a dimension's codes, in the order of the values.
type axis struct {
	name  string
	codes []string
	// wanted is nil if all the codes are.
	wanted []string
}

func malformed(format string, args ...any) error {
	return fmt.Errorf("the reply is not the table expected: %s; check --server and any proxy, and try again",
		serverText(fmt.Sprintf(format, args...)))
}

// decode finds the cells. It applies the filters itself, since a server may ignore them.
func (p *published) decode(filters []filter) error {
	var c cube
	const byteOrderMark = "\ufeff"
	if json.Unmarshal(bytes.TrimPrefix(p.body, []byte(byteOrderMark)), &c) != nil {
		return malformed("it is not JSON-stat, or is cut short")
	}
	axes, size, err := c.axes(filters)
	if err != nil {
		return err
	}
	values, err := byPosition[*float64](c.Value, size)
	if err != nil {
		return malformed(`"value" %v`, err)
	}
	if len(values) == 0 {
		return errNoData
	}
	flags, err := c.flags(size)
	if err != nil {
		return malformed(`"status" %v`, err)
	}
	if err := p.checkAxes(axes, filters); err != nil {
		return err
	}
	for _, position := range slices.Sorted(maps.Keys(values)) {
		one, wanted := p.locate(axes, position)
		if !wanted || values[position] == nil {
			continue
		}
		one.value = *values[position]
		one.broken = strings.Contains(flags[position], "b")
		if err := one.check(); err != nil {
			return malformed("the value at position %d %v", position, err)
		}
		p.cells = append(p.cells, one)
	}
	if len(p.cells) == 0 {
		return errNoData
	}
	day, _, _ := strings.Cut(c.Updated, "T")
	if _, err := time.Parse(time.DateOnly, day); err == nil {
		p.updated = day
	}
	return nil
}

// axes returns the dimensions, and the number of positions that they make.
func (c *cube) axes(filters []filter) (axes []axis, size int, err error) {
	const mostPositions = 1 << 31 // far over Eurostat's limit, and far under an overflow
	if len(c.ID) == 0 || len(c.ID) != len(c.Size) {
		return nil, 0, malformed(`"id" names %d dimensions, and "size" has %d`, len(c.ID), len(c.Size))
	}
	if i := slices.Index(c.ID, geoDimension); i >= 0 && c.Size[i] == 0 {
		return nil, 0, errUnknownCountry
	}
	size = 1
	for i, name := range c.ID {
		a := axis{name: name, codes: codesOf(c.Dimension[name].Category.Index)}
		if at := slices.IndexFunc(filters, func(f filter) bool { return f.dimension == name }); at >= 0 {
			a.wanted = filters[at].codes
		}
		switch {
		case c.Size[i] == 0 && a.wanted != nil:
			return nil, 0, missing(fmt.Sprintf("the server does not know the code %s under %s",
				strings.Join(a.wanted, " or "), name))
		case c.Size[i] == 0:
			return nil, 0, errNoData
		case len(a.codes) != c.Size[i] || slices.Index(c.ID, name) != i:
			return nil, 0, malformed("the dimension %q does not list its %d codes once each", name, c.Size[i])
		case int64(size)*int64(c.Size[i]) >= mostPositions:
			return nil, 0, malformed("its dimensions make too many positions")
		}
		size *= c.Size[i]
		axes = append(axes, a)
	}
	return axes, size, nil
}

// codesOf reads a list of codes, or each code's place. It is nil if a code or a place is repeated.
func codesOf(index json.RawMessage) []string {
	var codes []string
	var places map[string]int
	if json.Unmarshal(index, &places) == nil {
		codes = make([]string, len(places))
		for code, place := range places {
			if place < 0 || place >= len(codes) || codes[place] != "" {
				return nil
			}
			codes[place] = code
		}
		return codes
	}
	if json.Unmarshal(index, &codes) != nil {
		return nil
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(codes))); len(distinct) != len(codes) {
		return nil
	}
	return codes
}

// byPosition reads entries that are keyed by position, or listed in full.
func byPosition[T *float64 | string](member json.RawMessage, size int) (map[int]T, error) {
	entries := map[int]T{}
	var list []T
	if member == nil || json.Unmarshal(member, &list) == nil {
		if len(list) != 0 && len(list) != size {
			return nil, fmt.Errorf("has %d entries for %d positions", len(list), size)
		}
		return maps.Collect(slices.All(list)), nil
	}
	if json.Unmarshal(member, &entries) != nil {
		return nil, errors.New("has an entry of the wrong kind")
	}
	for position := range entries {
		if position < 0 || position >= size {
			return nil, fmt.Errorf("has an entry outside the %d positions", size)
		}
	}
	return entries, nil
}

// flags passes over a single flag for the whole table, which cannot date a break.
func (c *cube) flags(size int) (map[int]string, error) {
	if bytes.HasPrefix(c.Status, []byte(`"`)) {
		return nil, nil
	}
	return byPosition[string](c.Status, size)
}

// checkAxes refuses a layout in which one cell could be taken for another.
func (d *dataset) checkAxes(axes []axis, filters []filter) error {
	needed := append(slices.Clone(d.by), timeDimension)
	for _, f := range filters {
		needed = append(needed, f.dimension)
	}
	for _, name := range needed {
		if !slices.ContainsFunc(axes, func(a axis) bool { return a.name == name }) {
			return malformed("it lacks the dimension %q", name)
		}
	}
	for _, a := range axes {
		if len(a.codes) > 1 && !slices.Contains(needed, a.name) {
			return malformed("it is also divided by %q", a.name)
		}
	}
	return nil
}

// locate returns the codes of a position. The last dimension varies fastest.
func (d *dataset) locate(axes []axis, position int) (c cell, wanted bool) {
	for _, a := range slices.Backward(axes) {
		code := a.codes[position%len(a.codes)]
		position /= len(a.codes)
		switch {
		case a.wanted != nil && !slices.Contains(a.wanted, code):
			return cell{}, false
		case a.name == timeDimension:
			c.year, _ = strconv.Atoi(code) // check refuses the 0 of a failure
		case !slices.Contains(d.by, a.name):
		case a.name == sexDimension:
			c.sex = code
		case a.name == ageDimension:
			c.age = code
		default:
			c.class = code
		}
	}
	return c, true
}

// plainCode matches what can go into a table as it is.
var plainCode = regexp.MustCompile(`^(\w[\w+-]{0,30})?$`)

func (c cell) check() error {
	const firstYear, lastYear = 1800, 2200
	const largest = 1e10 // more than the world's people
	switch {
	case c.year < firstYear || c.year > lastYear:
		return errors.New("has a time that is not a year")
	case c.value < 0 || c.value > largest:
		return fmt.Errorf("is %g, in %d", c.value, c.year)
	case !plainCode.MatchString(c.age) || !plainCode.MatchString(c.class):
		return errors.New("has a code with odd characters")
	}
	return nil
}
