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

// doubts returns, as TOML, the distributions of the policies' values that the
// request leaves alone. Replacing the policies drops them all, and the
// intervals would then be too narrow.
func (q *request) doubts(d *description) string {
	var text strings.Builder
	free := slices.Clone(q.Policies)
	for i, old := range d.Policies {
		at := slices.IndexFunc(free, func(p policy) bool { return p.name() == old.name() && p.text("lever") == old.text("lever") })
		if at < 0 {
			continue
		}
		free[at] = nil
		distributions := map[string]policy{}
		for _, label := range []string{strconv.Itoa(i + 1), old.name()} {
			_ = json.Unmarshal(d.doubts[label], &distributions) // most policies have none
		}
		for _, key := range slices.Sorted(maps.Keys(distributions)) {
			if table, ok := distributions[key].inline(); ok && q.Policies[at].text(key) == old.text(key) {
				fmt.Fprintf(&text, "uncertainty.policy.%d.%s = %s\n", at+1, tomltree.FormatKey(key), table)
			}
		}
	}
	return text.String()
}

// inline returns a table of plain values as one line of TOML.
func (p policy) inline() (string, bool) {
	var fields []string
	for _, key := range slices.Sorted(maps.Keys(p)) {
		if p.text(key) == "" {
			return "", false
		}
		fields = append(fields, tomltree.FormatKey(key)+" = "+p.text(key))
	}
	return "{ " + strings.Join(fields, ", ") + " }", true
}
