package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// Event is what a register counts.
type Event uint8

// The events of a table of yearly totals.
const (
	Marriage Event = iota
	Dissolution
	Birth
	eventKinds
)

func (e Event) String() string { return [...]string{"marriages", "divorces", "births"}[e] }

// eventWords holds the offices' words and codes for each event.
var eventWords = [eventKinds]string{
	Marriage: "marriages marriage weddings eheschließungen heiraten mariages matrimonios matrimoni casamentos " +
		"huwelijken huwelijkssluitingen giftermål vigslar vielser ekteskap avioliitot házasságkötések házasságkötés",
	Dissolution: "divorces divorce div ehescheidungen scheidungen divorcios divorzi echtscheidingen skilsmässor " +
		"skilsmisser avioerot válások válás",
	Birth: "births livebirths lbirth lebendgeborene lebendgeburten geburten naissances nacimientos nati nascimentos " +
		"geboorten födda levendefødte fødte élveszületések élveszületés",
}

// eventFillers may stand beside such a word. Any other, as in "first marriages", makes it something else.
const eventFillers = "number numbers no of all total live registered granted count persons thousands in " +
	"anzahl der insgesamt nombre de vivantes número antal levande"

// eventNames reads the names of events, with a user's own before the usual ones.
type eventNames map[string]Event

// takeEventLabels returns the user's labels that name an event, and the others.
func takeEventLabels(all []string) (own eventNames, others []string) {
	own = eventNames{}
	for _, pair := range all {
		at := strings.LastIndex(pair, "=")
		event, ok := usualEvent(pair[at+1:])
		if !ok || at < 0 {
			others = append(others, pair)
			continue
		}
		own[labels.Fold(pair[:at])] = event
	}
	return own, others
}

func (n eventNames) event(text string) (Event, bool) {
	if event, ok := n[labels.Fold(text)]; ok {
		return event, true
	}
	if _, name, coded := labels.SplitCode(text); coded {
		text = name
	}
	return usualEvent(text)
}

func usualEvent(text string) (Event, bool) {
	words := func(text string) []string {
		return strings.FieldsFunc(labels.Fold(text), func(r rune) bool { return !unicode.IsLetter(r) })
	}
	fillers := words(eventFillers)
	rest := slices.DeleteFunc(words(text), func(word string) bool { return slices.Contains(fillers, word) })
	for event := range eventKinds {
		if len(rest) == 1 && slices.Contains(words(eventWords[event]), rest[0]) {
			return event, true
		}
	}
	return 0, false
}
