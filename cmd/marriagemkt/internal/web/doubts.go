package web

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// text returns a policy's value as TOML, or "" if it has none.
func (p policy) text(key string) string {
	if value, ok := tomlValue(p[key]); ok && p[key] != nil {
		return value
	}
	return ""
}

func (p policy) name() (name string) {
	_ = json.Unmarshal(p["name"], &name) // the scenario's reader refuses any other kind
	return name
}

// distributions holds a policy's, by the key that each is for.
type distributions map[string]policy

// takeDistributions returns those of each policy, and takes out of the policies
// the ones that they carry, which the page does not edit. The section is
// [uncertainty.policy], by a policy's name or number.
func takeDistributions(policies []policy, section map[string]json.RawMessage) []distributions {
	all := make([]distributions, len(policies))
	for i, p := range policies {
		all[i] = distributions{}
		for _, given := range []json.RawMessage{p["uncertainty"], section[strconv.Itoa(i+1)], section[p.name()]} {
			var later distributions
			_ = json.Unmarshal(given, &later) // most policies have none
			all[i].overlay(later)
		}
		delete(p, "uncertainty")
	}
	return all
}

// overlay replaces distributions with later ones. Bounds alone narrow the earlier one.
func (d distributions) overlay(later distributions) {
	for key, table := range later {
		law := maps.Clone(table)
		delete(law, "min")
		delete(law, "max")
		if len(law) == 0 && d[key] != nil {
			maps.Copy(d[key], table)
		} else {
			d[key] = table
		}
	}
}

// doubts returns, for each of the request's policies, the TOML of the
// distributions whose values it leaves alone. Replacing the policies drops them
// all, and the intervals would then be too narrow.
func (q *request) doubts(d *description) []string {
	lines := make([]string, len(q.Policies))
	for at, i := range q.originals(d.Policies) {
		for _, key := range slices.Sorted(maps.Keys(d.doubts[i])) {
			table, ok := d.doubts[i][key].inline()
			if ok && q.Policies[at].text(key) == d.Policies[i].text(key) {
				lines[at] += fmt.Sprintf("uncertainty.%s = %s\n", tomltree.FormatKey(key), table)
			}
		}
	}
	return lines
}

// originals maps the places of the request's policies to those of the scenario's
// that they stand for: one of the same name and lever, or else one that was only renamed.
func (q *request) originals(own []policy) map[int]int {
	places := map[int]int{}
	taken := make([]bool, len(own))
	for _, same := range []func(a, b policy) bool{sameNameAndLever, sameButForName} {
		for at, p := range q.Policies {
			for i, old := range own {
				if _, placed := places[at]; !placed && !taken[i] && same(p, old) {
					places[at] = i
					taken[i] = true
				}
			}
		}
	}
	return places
}

func sameNameAndLever(a, b policy) bool {
	return a.name() == b.name() && a.text("lever") == b.text("lever")
}

func sameButForName(a, b policy) bool {
	return !slices.ContainsFunc(policyKeys, func(key string) bool { return key != "name" && a.text(key) != b.text(key) })
}

// inline returns a table of plain values, or of such tables, as one line of TOML.
func (p policy) inline() (string, bool) {
	var fields []string
	for _, key := range slices.Sorted(maps.Keys(p)) {
		value := p.text(key)
		var inner policy
		if value == "" && json.Unmarshal(p[key], &inner) == nil {
			value, _ = inner.inline() // it stays empty on failure
		}
		if value == "" {
			return "", false
		}
		fields = append(fields, tomltree.FormatKey(key)+" = "+value)
	}
	return "{ " + strings.Join(fields, ", ") + " }", true
}
