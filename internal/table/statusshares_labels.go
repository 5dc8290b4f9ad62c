package table

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// labelUse is what is done with the share under a label.
type labelUse int

const (
	asStatus labelUse = iota
	asCohabitants
	// asUnknown counts toward the whole, and is spread over the others.
	asUnknown
	// asNothing is a total, or a label that the user leaves out.
	asNothing
)

const unionAssumed = "is counted as married, as it has not been labelled cohabiting"

// statusMeaning is what a label of a table of shares stands for.
type statusMeaning struct {
	role   labelUse
	status demog.Status
	// assumed says what was decided for the user, if anything.
	assumed string
	// union marks consensual unions that are counted as marriages.
	union bool
}

// statusMeanings reads such labels.
type statusMeanings struct {
	words *labels.Reader
	// cohabiting holds, folded, those that the user has called so.
	cohabiting []string
}

// MeansCohabiting reports whether a user's LABEL=MEANING asks for cohabitants.
func MeansCohabiting(pair string) bool {
	at := strings.LastIndex(pair, "=")
	return at >= 0 && labels.IsConsensual(pair[at+1:])
}

// newStatusMeanings takes the user's labels of cohabitants, and returns the others.
func newStatusMeanings(pairs []string) (m statusMeanings, others []string) {
	for _, pair := range pairs {
		if MeansCohabiting(pair) {
			m.cohabiting = append(m.cohabiting, labels.Fold(pair[:strings.LastIndex(pair, "=")]))
		} else {
			others = append(others, pair)
		}
	}
	return m, others
}

func (m statusMeanings) of(label string) (meaning statusMeaning, ok bool) {
	if slices.Contains(m.cohabiting, labels.Fold(label)) {
		return statusMeaning{role: asCohabitants}, true
	}
	if m.words.Ignored(Status, label) {
		return statusMeaning{role: asNothing}, true
	}
	span, ok := m.words.Value(Status, label)
	switch {
	case ok && span.Known():
		meaning = statusMeaning{status: demog.Status(span.Lo), union: m.words.MarriesCohabitants(label)}
		if span.Separated() || meaning.union {
			meaning.assumed = "is counted as married"
		}
		return meaning, true
	case ok && span.Form == labels.Unknown:
		return statusMeaning{role: asUnknown, assumed: "is spread over the other statuses in proportion"}, true
	case ok && label != "":
		return statusMeaning{role: asNothing}, true
	case labels.IsConsensual(label):
		return statusMeaning{status: demog.Married, union: true, assumed: unionAssumed}, true
	case labels.IsDivorcedOrSeparated(label):
		return statusMeaning{status: demog.Divorced, assumed: "cannot be divided, and is counted as divorced"}, true
	}
	return meaning, false
}

// labelsIn lists the labels that hold people in a count.
func (s *StatusShares) labelsIn(year int) (found []countLabel) {
	for _, c := range s.cells {
		if c.year != year || c.share == 0 {
			continue
		}
		meaning, _ := s.meanings.of(c.label)
		label := countLabel{c.label, meaning}
		if meaning.role != asNothing && !slices.Contains(found, label) {
			found = append(found, label)
		}
	}
	return found
}

// countLabel is a label with its meaning.
type countLabel struct {
	text string
	statusMeaning
}

// remarkOnLabels says what was assumed of the labels of the counts that are used, and where they change.
func (s *StatusShares) remarkOnLabels(years []int) {
	var before []countLabel
	for i, year := range years {
		found := s.labelsIn(year)
		for _, label := range found {
			if label.assumed != "" {
				s.assume("%q %s", label.text, label.assumed)
			}
		}
		changes := slices.Concat(labelsLacking(before, found, "drops"), labelsLacking(found, before, "adds"))
		if i > 0 && len(changes) > 0 {
			s.warnf("its labels change between the counts of %d and %d: the later %s. If the same people are now "+
				"under another status, that is mistaken for marriage or divorce; if so, give --break %[2]d",
				years[i-1], year, input.Join(changes, "and"))
		}
		before = found
	}
}

// labelsLacking words the labels of one count for which another has nothing of the same meaning.
func labelsLacking(these, others []countLabel, verb string) (words []string) {
	for _, label := range these {
		alike := func(other countLabel) bool { return labels.SameStatus(other.text, label.text) }
		if label.role != asUnknown && !slices.ContainsFunc(others, alike) {
			words = append(words, verb+` "`+label.text+`"`)
		}
	}
	return words
}
