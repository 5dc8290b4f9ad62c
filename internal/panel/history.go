package panel

import (
	"slices"
	"strconv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

// History is a series that has been read.
type History struct {
	Series
	Counts    multistate.Counts
	mortality table.Series[demog.ByGroup]
	tallies   []multistate.Tally
}

// Read reads a series' stocks, death rates and registered events.
func (s Series) Read() (*History, error) {
	const everyYear, afterAll = 100, 2100
	h := &History{Series: s}
	deaths, err := table.Read(s.Mortality, table.Mortality)
	if err != nil {
		return nil, err
	}
	h.mortality, err = deaths.MortalityUpTo(afterAll, everyYear)
	if err != nil {
		return nil, err
	}
	stocks, err := table.Read(s.Population, table.Population)
	if err != nil {
		return nil, err
	}
	for _, year := range stocks.Years() {
		people, err := stocks.PopulationUnder(year, func() *demog.ByGroup { return h.mortality.At(year) })
		if err != nil {
			return nil, err
		}
		h.Counts = append(h.Counts, multistate.Count{Year: year, People: people, Groups: stocks.AgeGroups(year)})
	}
	if s.Events == "" {
		return h, nil
	}
	rows, err := readCSV(s.Events)
	for _, row := range rows {
		year, _ := strconv.Atoi(row[0])
		for i, event := range []multistate.Event{multistate.Marriages, multistate.Divorces} {
			if couples, err := strconv.ParseFloat(row[1+i], 64); err == nil {
				h.tallies = append(h.tallies, multistate.Total(event, year, couples))
			}
		}
	}
	return h, err
}

// Until returns what was known in a year, with or without the registered events.
func (h *History) Until(year int, registered bool) *multistate.Data {
	last, _ := h.Counts.Find(year)
	data := &multistate.Data{
		Counts: h.Counts[:last+1], Breaks: h.Breaks,
		Mortality: func(then int) *demog.ByGroup { return h.mortality.At(min(then, year)) },
	}
	for _, tally := range h.tallies {
		if registered && tally.Year <= year && tally.Year >= max(year-multistate.Memory, h.Counts[0].Year) {
			data.Tallies = append(data.Tallies, tally)
		}
	}
	return data
}

// Start is a year from which a forecast can be scored, and the counts that score it.
type Start struct {
	Year  int
	Later multistate.Counts
}

// YearlyHorizons lists the years ahead at which a yearly series is scored.
func YearlyHorizons() []int { return []int{1, 5, 10, 20} }

// Starts returns every count that has another in the 20 years before it and one
// to score it: 8 to 25 years on for censuses, or at one of [YearlyHorizons].
func (h *History) Starts() []Start {
	const longestGap, soonest, latest = 20, 8, 25
	var all []Start
	for i := 1; i < len(h.Counts); i++ {
		start := Start{Year: h.Counts[i].Year}
		for _, later := range h.Counts[i+1:] {
			ahead := later.Year - start.Year
			scored := ahead >= soonest && ahead <= latest
			if h.Yearly {
				scored = slices.Contains(YearlyHorizons(), ahead)
			}
			if scored {
				start.Later = append(start.Later, later)
			}
		}
		if len(start.Later) > 0 && start.Year-h.Counts[i-1].Year <= longestGap {
			all = append(all, start)
		}
	}
	return all
}
