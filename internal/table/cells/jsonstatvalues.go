package cells

import (
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// scalar is a number or a string, as text. It is empty for null.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	text := string(data)
	switch {
	case text == "null":
		text = ""
	case data[0] == '"':
		if err := json.Unmarshal(data, &text); err != nil {
			return err
		}
	case strings.ContainsAny(text, "eE"):
		if number, err := strconv.ParseFloat(text, 64); err == nil {
			text = strconv.FormatFloat(number, 'f', -1, 64)
		}
	}
	*s = scalar(text)
	return nil
}

// byCell holds values or statuses: a list of all, some by their places, or one for every cell.
type byCell struct {
	list   []scalar
	sparse map[int]scalar
}

func (b *byCell) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case '[':
		return json.Unmarshal(data, &b.list)
	case '{':
		return json.Unmarshal(data, &b.sparse)
	}
	b.list = make([]scalar, 1)
	return b.list[0].UnmarshalJSON(data)
}

func (b *byCell) given() bool { return b.list != nil || b.sparse != nil }

func (b *byCell) empty() bool {
	return len(b.sparse) == 0 && !slices.ContainsFunc(b.list, func(s scalar) bool { return s != "" })
}

func (b *byCell) at(cell int) string {
	switch len(b.list) {
	case 0:
		return string(b.sparse[cell])
	case 1:
		return string(b.list[0])
	}
	return string(b.list[cell])
}

// check refuses entries that do not fit the cube, since each would get another's labels.
func (b *byCell) check(member string, cells int) error {
	if len(b.list) > 0 && len(b.list) != cells {
		return malformed("%q has %d entries, but its dimensions make %d", member, len(b.list), cells)
	}
	for cell := range maps.Keys(b.sparse) {
		if cell < 0 || cell >= cells {
			return malformed("%q has an entry outside the %d that its dimensions make", member, cells)
		}
	}
	return nil
}

// shown returns a cell as a printed table would have it. Most statuses are only
// flags, but a dash stands for none, and dots or a colon for a missing number.
func shown(value, status string) string {
	const missing = ".."
	withheld := status != "" && strings.Trim(status, ".:") == ""
	switch {
	case value == "" && status == "-":
		return status
	case value == "", value == "0" && withheld:
		return missing
	}
	return value
}

// isBreak reports a status that has the flag b, alone or among others as in "bep".
func isBreak(status string) bool {
	const mostFlags = 4
	return status == "B" || (len(status) <= mostFlags && strings.Contains(status, "b"))
}

// refusal is a server's reason for sending no table.
type refusal struct{ Status, Label scalar }

// refusalIn explains a list of reasons, one reason or mere words. It is nil if there are none.
func refusalIn(member json.RawMessage) error {
	var list []refusal
	var reason refusal
	var words string
	switch {
	case json.Unmarshal(member, &list) == nil && len(list) > 0:
		reason = list[0]
	case json.Unmarshal(member, &words) == nil && words != "":
		reason.Label = scalar(words)
	case json.Unmarshal(member, &reason) == nil && reason != refusal{}:
	default:
		return nil
	}
	const longest = 300 // characters of the server's own words
	return input.Errorf("is a server's message in place of a table (%.*q); %s", longest, reason.Label, reason.remedy())
}

func (r refusal) remedy() string {
	switch {
	case strings.Contains(string(r.Label), "ASYNCHRONOUS"):
		return "the request was queued, so download it again in a while"
	case r.Status == "413":
		return "too much was asked for, so download fewer years or countries"
	case r.Status == "404":
		return "check the table's code, and download it again"
	}
	return "check the table's code and the filters, and download it again"
}
