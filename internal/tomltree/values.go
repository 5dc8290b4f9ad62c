package tomltree

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Each reader below returns its fallback if the key is absent or faulty.

// Text reads a string.
func (s *Section) Text(key, fallback string) string {
	if node := s.get(key); node != nil {
		if text, ok := s.text(key, node); ok {
			return text
		}
	}
	return fallback
}

func (s *Section) text(key string, node *Node) (string, bool) {
	switch node.kind {
	case textKind:
		return node.text, true
	case numberKind:
		return strconv.FormatFloat(node.number, 'f', -1, 64), true
	default:
		s.Errorf(key, "must be text in quotes")
		return "", false
	}
}

// Bool reads true or false.
func (s *Section) Bool(key string, fallback bool) bool {
	node := s.get(key)
	if node == nil {
		return fallback
	}
	if node.kind != boolKind {
		s.Errorf(key, "must be true or false, without quotes")
		return fallback
	}
	return node.text == "true"
}

// Number reads a number in a range.
func (s *Section) Number(key string, valid input.Range, fallback float64) float64 {
	if node := s.get(key); node != nil && s.checkNumber(key, node, valid) {
		return node.number
	}
	return fallback
}

func (s *Section) checkNumber(key string, node *Node, valid input.Range) bool {
	if node.kind != numberKind {
		s.Errorf(key, "must be a number%s", node.whyNoNumber())
		return false
	}
	return s.Add(valid.Check(key, node.number))
}

// whyNoNumber ends the sentence "must be a number".
func (n *Node) whyNoNumber() string {
	_, notNumber := strconv.ParseFloat(strings.TrimSpace(n.text), 64)
	_, notDate := time.Parse(time.DateOnly, n.text)
	switch {
	case n.kind == listKind:
		return ", not a list"
	case n.kind != textKind:
		return ", not " + n.String()
	case notNumber == nil:
		return "; remove the quotes around " + n.text
	case notDate == nil:
		return ", not a date; give the year alone"
	case strings.Contains(n.text, "%"):
		return ", without quotes; " + percentRemedy
	}
	return fmt.Sprintf(", not the text %q; %s", n.text, digitsRemedy)
}

// Int reads a whole number in a range.
func (s *Section) Int(key string, valid input.Range, fallback int) int {
	v := s.Number(key, valid, float64(fallback))
	if v != math.Trunc(v) {
		s.Errorf(key, "%v must be a whole number", v)
		return fallback
	}
	return int(v)
}

// Path reads a number, or a table of numbers by year. It is nil if absent.
func (s *Section) Path(key string, valid input.Range) demog.Path {
	path := s.Target(key, valid)
	if len(path) == 1 && path[0].Year != 0 {
		s.lone = append(s.lone, LonePoint{In: s, Key: key, Point: path[0]})
	}
	return path
}

// LonePoint is a path of one point, whose year therefore means nothing.
type LonePoint struct {
	In  *Section
	Key string
	demog.Point
}

// LonePoints lists those that [Section.Path] has read, here and below.
func (s *Section) LonePoints() []LonePoint {
	all := slices.Clone(s.lone)
	for _, child := range s.children {
		all = append(all, child.LonePoints()...)
	}
	return all
}

// Target is [Section.Path] for a value to be reached by a year, where one point is enough.
func (s *Section) Target(key string, valid input.Range) demog.Path {
	years := demog.AgeRange{Min: 1000, Max: 9999} // four digits, so that no age passes for one
	return s.path(key, valid, years, "a year; a path runs over years, not ages, as in { 2025 = 0.8, 2050 = 0.7 }")
}

// AgePath is [Section.Path] for a table of numbers by age.
func (s *Section) AgePath(key string, valid input.Range) demog.Path {
	ages := demog.AgeRange{Max: demog.OpenAge}
	return s.path(key, valid, ages, "an age; write the values by age, as in { 20 = 1.2, 40 = 0.9 }")
}

func (s *Section) path(key string, valid input.Range, keys demog.AgeRange, wanted string) demog.Path {
	node := s.get(key)
	switch {
	case node == nil:
		return nil
	case node.kind == tableKind && !node.isPath():
		s.Errorf(key, "must be a number, or a path such as { 2025 = 0.8, 2050 = 0.7 }")
		return nil
	case node.kind != tableKind:
		if s.checkNumber(key, node, valid) {
			return demog.Constant(node.number)
		}
		return nil
	}
	var path demog.Path
	for _, name := range node.keys() {
		year, _ := strconv.Atoi(name)
		if !keys.Contains(year) || strconv.Itoa(year) != name {
			s.Errorf(key, "%s is not %s", name, wanted)
		} else if s.checkNumber(key+"."+name, node.fields[name], valid) {
			path = append(path, demog.Point{Year: year, Value: node.fields[name].number})
		}
	}
	slices.SortFunc(path, func(a, b demog.Point) int { return cmp.Compare(a.Year, b.Year) })
	return path
}

// items returns a list's values, or a single value as a list of one.
func (s *Section) items(key string) []*Node {
	node := s.get(key)
	switch {
	case node == nil:
		return nil
	case node.kind != listKind:
		return []*Node{node}
	case len(node.items) == 0:
		s.Errorf(key, "is an empty list; give a value or remove the key")
	}
	return node.items
}

// Texts reads a string or a list of them.
func (s *Section) Texts(key string) []string {
	var texts []string
	for _, item := range s.items(key) {
		if text, ok := s.text(key, item); ok {
			texts = append(texts, text)
		}
	}
	return texts
}

// Numbers reads a number or a list of them.
func (s *Section) Numbers(key string, valid input.Range) []float64 {
	var numbers []float64
	for _, item := range s.items(key) {
		if s.checkNumber(key, item, valid) {
			numbers = append(numbers, item.number)
		}
	}
	return numbers
}

// Ages reads a range of ages.
func (s *Section) Ages(key string, fallback demog.AgeRange) demog.AgeRange {
	if node := s.get(key); node != nil && node.kind == listKind {
		example := `"20-34"`
		if len(node.items) == 2 && node.items[0].kind == numberKind && node.items[1].kind == numberKind {
			example = fmt.Sprintf(`"%s-%s"`, node.items[0], node.items[1])
		}
		s.Errorf(key, "must be one range of ages, not a list; write it as %s, with the quotes", example)
		return fallback
	}
	ages, err := demog.ParseAgeRange(s.Text(key, fallback.String()))
	if err != nil {
		s.Errorf(key, "%v", err)
		return fallback
	}
	return ages
}

// Choice reads the name of one of the values. The first is the fallback.
func Choice[T fmt.Stringer](s *Section, key string, values ...T) T {
	value, err := input.Choose(s.Text(key, values[0].String()), values...)
	if err != nil {
		s.Errorf(key, "%v", err)
		return values[0]
	}
	return value
}

// Choices reads the names of one or more of the values.
func Choices[T fmt.Stringer](s *Section, key string, values ...T) []T {
	var chosen []T
	for _, name := range s.Texts(key) {
		if value, err := input.Choose(name, values...); err != nil {
			s.Errorf(key, "%v", err)
		} else {
			chosen = append(chosen, value)
		}
	}
	return chosen
}
