package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// request is a scenario as the page has changed it.
type request struct {
	// Scenario is the id of the base that it starts from.
	Scenario string `json:"scenario"`
	// Set takes only the keys of controls, none of which names a file.
	Set map[string]json.RawMessage `json:"set"`
	// Policies, if not null, replace the scenario's own.
	Policies []policy `json:"policies"`
	// Year is that of the pyramid and the market; 0 is the first.
	Year int `json:"year"`
	// Draws is 0 for no intervals.
	Draws int `json:"draws"`
	// Page, if not empty, makes this run cancel the page's last.
	Page string `json:"page"`
}

// policy is a [[policy]] table on its way from JSON to TOML. The scenario's reader checks its values.
type policy map[string]json.RawMessage

// policyKeys are those that a request may give. None of them names a file.
var policyKeys = []string{
	"name", "lever", "from", "to", "ramp", "sex", "ages", "status", "orders", "multiply", "set", "add", "shift",
	"payment", "per", "discount_rate", "elasticity", "relative_to", "baseline", "source",
	"like", "borrowed", "borrowed_years", "lag", "catch_up", "replaces_alike", "from_cohabiting", "strata",
}

const (
	// maxPolicies and maxDraws keep a run short enough to wait for.
	maxPolicies = 20
	maxDraws    = 1000
	// minDraws is the fewest whose intervals are not too rough to show without a warning.
	minDraws = 100
)

// decodeWhole reads one request, with nothing after it.
func decodeWhole(body io.Reader, q *request) error {
	decoder := json.NewDecoder(body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(q); err != nil {
		return err
	}
	_, err := decoder.Token()
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err == nil:
		return errors.New("something follows its end")
	default:
		return err
	}
}

func readRequest(r *http.Request) (*request, error) {
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		return nil, &refusal{http.StatusUnsupportedMediaType, "send JSON, with Content-Type: application/json"}
	}
	var q request
	err := decodeWhole(r.Body, &q)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, &refusal{http.StatusRequestEntityTooLarge, "the request is past the limit of 64 KiB"}
	}
	if err != nil {
		return nil, &refusal{http.StatusBadRequest, "the request cannot be read: " + err.Error()}
	}
	if len(q.Policies) > maxPolicies {
		return nil, input.Keyf("policies", "the limit here is %d policies", maxPolicies)
	}
	if q.Draws != 0 && (q.Draws < minDraws || q.Draws > maxDraws) {
		return nil, input.Keyf("draws", "give 0 for no intervals, or from %d to %d", minDraws, maxDraws)
	}
	if q.Year < 0 {
		return nil, input.Keyf("year", "must be a year, or 0 for the first")
	}
	return &q, nil
}

// changes returns the TOML that is both run and downloaded, so that the two agree.
func (q *request) changes(d *description) (string, error) {
	var text strings.Builder
	if len(q.Set) > 0 || q.Policies != nil {
		fmt.Fprintf(&text, "name = %s\n", tomltree.FormatText(d.Name+" (changed)"))
	}
	if q.Policies != nil {
		text.WriteString("inherit_policies = false\n")
	}
	for _, key := range slices.Sorted(maps.Keys(q.Set)) {
		if !slices.ContainsFunc(d.Controls, func(c control) bool { return c.Key == key }) {
			return "", input.Keyf(key, "cannot be set here; the scenario's \"controls\" list the keys that can")
		}
		var value *float64
		if json.Unmarshal(q.Set[key], &value) != nil || value == nil {
			return "", input.Keyf(key, "must be a number, such as 0.5")
		}
		fmt.Fprintf(&text, "%s = %s\n", key, tomltree.FormatNumber(*value))
	}
	doubts := q.doubts(d)
	for i, p := range q.Policies {
		table, err := p.table(i + 1)
		if err != nil {
			return "", err
		}
		text.WriteString(table)
		text.WriteString(doubts[i])
	}
	return text.String(), nil
}

// table returns a policy as TOML, its keys in the order of policyKeys. Errors call it by its number.
func (p policy) table(number int) (string, error) {
	var text strings.Builder
	text.WriteString("\n[[policy]]\n")
	inOrder := func(a, b string) int { return slices.Index(policyKeys, a) - slices.Index(policyKeys, b) }
	for _, key := range slices.SortedFunc(maps.Keys(p), inOrder) {
		place := fmt.Sprintf("policy.%d.%s", number, key)
		if !slices.Contains(policyKeys, key) {
			return "", input.Keyf(place, "unknown key; %s", input.Suggest(key, policyKeys))
		}
		value, ok := tomlValue(p[key])
		if !ok {
			return "", input.Keyf(place, "must be a number, a text, a list, or a path over years")
		}
		fmt.Fprintf(&text, "%s = %s\n", key, value)
	}
	return text.String(), nil
}

// unnamed returns the request with its policies known only by number.
func (q request) unnamed() *request {
	q.Policies = slices.Clone(q.Policies)
	for i, p := range q.Policies {
		q.Policies[i] = maps.Clone(p)
		delete(q.Policies[i], "name")
	}
	return &q
}

// tomlValue takes a single value, a list of them, or numbers by year.
func tomlValue(raw json.RawMessage) (string, bool) {
	var list []json.RawMessage
	var path map[int]*float64
	var items []string
	switch {
	case json.Unmarshal(raw, &list) == nil && list != nil:
		for _, item := range list {
			value, ok := tomlScalar(item)
			if !ok {
				return "", false
			}
			items = append(items, value)
		}
		return "[" + strings.Join(items, ", ") + "]", true
	case json.Unmarshal(raw, &path) == nil && path != nil:
		for _, year := range slices.Sorted(maps.Keys(path)) {
			if path[year] == nil {
				return "", false
			}
			items = append(items, fmt.Sprint(year, " = ", tomltree.FormatNumber(*path[year])))
		}
		return "{ " + strings.Join(items, ", ") + " }", true
	default:
		return tomlScalar(raw)
	}
}

func tomlScalar(raw json.RawMessage) (string, bool) {
	var number float64
	var words string
	switch text := string(raw); {
	case text == "null":
		return "", false
	case text == "true" || text == "false":
		return text, true
	case json.Unmarshal(raw, &number) == nil:
		return tomltree.FormatNumber(number), true
	default:
		err := json.Unmarshal(raw, &words)
		return tomltree.FormatText(words), err == nil
	}
}
