package layout

import (
	"maps"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// warnOfLabels names the labels that were read, but may mean more than they were taken for.
func (b *body) warnOfLabels() {
	for _, c := range b.numbers {
		if c.heading.Place[labels.Status].Known() {
			b.warnOfCohabiting(c.title())
		}
	}
	for _, c := range b.stub {
		switch c.name.Dimension {
		case labels.Status:
			for _, text := range slices.Sorted(maps.Keys(c.seen)) {
				b.warnOfCohabiting(text)
			}
		case labels.Order:
			b.warnOfLastOrder(c)
		}
	}
}

func (b *body) warnOfCohabiting(text string) {
	if b.Labels.MarriesCohabitants(text) {
		addOnce(&b.Warnings, "%s is read as married, though it seems to include couples who are not; "+
			"use a table of legal status if there is one", quote(text))
	}
}

// warnOfLastOrder doubts a highest order with a word of its own, which may well mean "and later".
func (b *body) warnOfLastOrder(c *column) {
	var last label
	uses := map[string]int{}
	for _, text := range slices.Sorted(maps.Keys(c.seen)) {
		l := c.seen[text]
		if l.ok && l.span.Known() && l.span.Hi > last.span.Hi {
			last = l
		}
		for _, word := range b.Labels.GuessedInOrder(text) {
			uses[word]++
		}
	}
	ownWord := slices.ContainsFunc(b.Labels.GuessedInOrder(last.text), func(word string) bool { return uses[word] == 1 })
	if ownWord && last.span.Form == labels.Single && len(c.seen) > 1 {
		addOnce(&b.Warnings, "%s is read as exactly %v; add --label %s, where MEANING is %[2]v if so, "+
			"or %[2]v+ if it includes later ones", quote(last.text), last.span, input.ShellWord(last.text+"=MEANING"))
	}
}
