package layout

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

var digitRun = regexp.MustCompile(`\d+`)

// hasPhrases reports cells of several words, which codes such as "D1T05" never are.
func (s sample) hasPhrases() bool {
	return slices.ContainsFunc(s.texts, func(text string) bool { return strings.Contains(text, " ") })
}

// preferNamesToCodes keeps a column of codes from giving the ages, where the
// names beside it were not understood but plainly hold other numbers.
func (b *body) preferNamesToCodes(samples []sample) {
	for _, codes := range b.columns {
		if codes.role != labelColumn || codes.name.Dimension != labels.Age || samples[codes.index].hasPhrases() {
			continue
		}
		for _, names := range b.columns[max(codes.index-1, 0):min(codes.index+2, len(b.columns))] {
			name, ok := b.Labels.Name(names.title())
			if !ok || name.Dimension != labels.Age || names.role != extraColumn || names.aside {
				continue
			}
			worded := samples[names.index].numbers < mostly && samples[names.index].hasPhrases()
			if worded && b.contradicts(names, codes) {
				names.role = labelColumn
				names.name = codes.name
				codes.role = extraColumn
				return
			}
		}
	}
}

// contradicts reports whether each name has one code, and mostly lacks the age that the code seems to be.
func (b *body) contradicts(names, codes *column) bool {
	codeOf := map[string]string{}
	against := 0
	for _, row := range b.parts.data {
		name := at(row, names.index)
		code := at(row, codes.index)
		if !hasDigits(name) {
			continue
		}
		earlier, seen := codeOf[name]
		if seen && earlier != code {
			return false
		}
		if seen {
			continue
		}
		codeOf[name] = code
		age, _ := b.Labels.Value(labels.Age, code)
		isAge := func(digits string) bool {
			n, err := strconv.Atoi(digits)
			return err == nil && n == int(age.Lo)
		}
		if !age.Known() || !slices.ContainsFunc(digitRun.FindAllString(name, -1), isAge) {
			against++
		}
	}
	return float64(against) > mostly*float64(len(codeOf))
}

// worth ranks a column of labels against another of the same dimension.
func (b *body) worth(c *column, s sample) float64 {
	// These are added to the score, which is at most 1.
	const (
		exactName   = 0.1  // breaks a tie
		cohort      = -0.2 // a calendar year beats a year of birth, however it is named
		knownAges   = 0.5  // a language that is known beats one that is not
		headedWords = 1.5  // words beat codes
	)
	v := c.score
	if c.name.Exact {
		v += exactName
	}
	if c.name.Dimension == labels.Age {
		known, _ := s.fit(b.Labels, labels.Age, true)
		v += knownAges * known
	}
	if c.name.Cohort {
		v += cohort
	}
	if c.name.Dimension != labels.Year && s.numbers < mostly && len(s.texts) > 0 && len(c.headings) > 0 {
		v += headedWords * c.score
	}
	return v
}

// dropTwins keeps the best of the columns that give one dimension twice, as a
// code and a name do. Two with numbers between belong to tables side by side.
func (b *body) dropTwins(samples []sample) {
	for i, c := range b.columns {
		for _, earlier := range slices.Backward(b.columns[:i]) {
			if c.role != labelColumn || (b.holdsValues(earlier) && slices.ContainsFunc(b.columns[i:], b.holdsValues)) {
				break
			}
			otherSpouse := b.Takes[labels.PartnerAge] && earlier.name.Whose != c.name.Whose
			if earlier.role != labelColumn || earlier.name.Dimension != c.name.Dimension || otherSpouse {
				continue
			}
			// Numbered codes must not stand in for words that were not understood.
			codes := samples[i].numbers == 1 && samples[earlier.index].numbers < mostly && c.title() == earlier.title()
			if b.worth(c, samples[i]) > b.worth(earlier, samples[earlier.index]) && !codes {
				earlier.role = extraColumn
			} else {
				c.role = extraColumn
			}
		}
	}
}
