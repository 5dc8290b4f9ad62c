package download

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// missing says that the server works, but does not have what was asked for.
type missing string

func (m missing) Error() string { return string(m) }

const (
	errNoData         missing = "the server has no data for this country"
	errUnknownCountry missing = "the server does not know this country's code in this table"
	errUnknownTable   missing = "the server has no such table; it may have been withdrawn, or --server may be wrong"
)

// A user sees these only once asking again has failed.
var (
	errTooBig = errors.New("the server finds even a few years too big to send; " +
		"get the table from Eurostat's website, and give it to marriagemkt calibrate")
	errQueued = fmt.Errorf("the request is still queued after %.0f minutes; try again later", queueTime.Minutes())
)

// Eurostat's numbers for the kinds of bad request.
const (
	noDataID           = 100
	unknownDimensionID = 150
)

// reason is why a server sent no table.
type reason struct {
	Status, ID looseNumber
	Label      string
}

// looseNumber may be written as text. It is 0 if it is no number.
type looseNumber int

func (n *looseNumber) UnmarshalJSON(data []byte) error {
	value, _ := strconv.Atoi(strings.Trim(string(data), `"`))
	*n = looseNumber(value)
	return nil
}

// firstReason reads a list of reasons, a single one, or mere words.
func firstReason(member json.RawMessage) reason {
	var list []reason
	if json.Unmarshal(member, &list) == nil && len(list) > 0 {
		return list[0]
	}
	var one reason
	if json.Unmarshal(member, &one) != nil {
		_ = json.Unmarshal(member, &one.Label) // any other form gives no reason
	}
	return one
}

// refusalIn returns what a reply has in place of a table, or nil.
func refusalIn(status int, body []byte) error {
	var reply struct{ Error, Warning json.RawMessage }
	_ = json.Unmarshal(body, &reply) // a reply that is not JSON is judged by its status
	given := firstReason(reply.Error)
	warning := firstReason(reply.Warning)
	if given == (reason{}) {
		if warning.Status == http.StatusRequestEntityTooLarge && !warning.isTooBig() {
			return errQueued
		}
		if status == http.StatusOK && !warning.isQueued() && !warning.isTooBig() {
			return nil
		}
		given = warning
	}
	if given.Status == 0 {
		given.Status = looseNumber(status)
	}
	return given.explain()
}

func (r reason) isQueued() bool { return strings.Contains(r.Label, "ASYNCHRONOUS_RESPONSE") }
func (r reason) isTooBig() bool { return strings.Contains(r.Label, "EXTRACTION_TOO_BIG") }

func (r reason) explain() error {
	said := fmt.Sprint("status ", r.Status)
	if r.Label != "" {
		said += fmt.Sprintf(", %q", serverText(r.Label))
	}
	switch {
	case r.isQueued():
		return errQueued
	case r.isTooBig(), r.Status == http.StatusRequestEntityTooLarge:
		return errTooBig
	case r.Status == http.StatusNotFound: // its id is that of no data, so it comes first
		return errUnknownTable
	case r.ID == noDataID:
		return errNoData
	case r.ID == unknownDimensionID:
		return missing("the server does not know a dimension that was asked for (" + said +
			"), so the table's layout may have changed")
	case r.Status == http.StatusTooManyRequests, r.Status >= http.StatusInternalServerError:
		return fmt.Errorf("the server is busy or out of order (%s); try again later", said)
	}
	return fmt.Errorf("the request was refused (%s); check --server and any proxy", said)
}

// serverText makes a server's own words safe to show.
func serverText(text string) string {
	const longest = 200
	return sheet.Shorten(sheet.Printable(text), longest)
}
