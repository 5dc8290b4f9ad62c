package multistate

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Event is a kind of event that is registered.
type Event int

// The events.
const (
	Marriages Event = iota
	Divorces
	events
)

// Tally is the number of people to whom an event was registered in a year.
type Tally struct {
	Event Event
	Year  int
	Sexes []demog.Sex
	// Ages are at the event.
	Ages demog.AgeRange
	// Before lists the statuses that the people had; if it is empty, any.
	Before []demog.Status
	People float64
}

// Data is what the rates are estimated from.
type Data struct {
	// Counts holds two or more.
	Counts Counts
	// Breaks lists the years whose counts cannot be compared with the count before.
	Breaks    []int
	Mortality Mortality
	Tallies   []Tally
}

// Memory is the most years before the last count in which an interval may end, or a tally lie.
const Memory = 24

// horizon is the most years before the last count that have rates of their own.
const horizon = 40

func (d *Data) last() Count { return d.Counts.Last() }

// interval is a count, and the one from which its cohorts are followed. With
// none before it, they are followed from childhood.
type interval struct {
	from   *Count
	to     Count
	source source
	groups []demog.AgeRange
}

// longestYearly is the most years between the counts of a series that is not one of censuses.
const longestYearly = 2

func (d *Data) intervals() []interval {
	first := len(d.Counts) - 1
	for first > 0 && d.last().Year-d.Counts[first].Year <= Memory && d.last().Year-d.Counts[first-1].Year <= horizon {
		first--
	}
	opener := d.Counts[first]
	all := []interval{{to: opener, source: opening, groups: opener.compared()}}
	for i := first + 1; i < len(d.Counts); i++ {
		to := d.Counts[i]
		from := i
		// Within a group the ages are a guess, so cohorts are followed until they have passed through one.
		for from > first && to.Year-d.Counts[from].Year < to.groupWidth() && !d.brokenAt(from) {
			from--
		}
		if from == i {
			continue
		}
		span := interval{from: &d.Counts[from], to: to, source: census, groups: to.compared()}
		if to.Year-d.Counts[i-1].Year <= longestYearly {
			span.source = yearly
		}
		all = append(all, span)
	}
	return all
}

// brokenAt reports whether a break lies between a count and the one before.
func (d *Data) brokenAt(i int) bool {
	return slices.ContainsFunc(d.Breaks, func(year int) bool {
		return d.Counts[i-1].Year < year && year <= d.Counts[i].Year
	})
}

// pooledAges are the first ages of the groups in which single years are compared, which evens out heaping.
var pooledAges = []int{13, 16, 18, 20, 22, 25, 28, 30, 33, 36, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85}

// compared returns the groups in which a count's shares are compared: none finer
// than it was published in, and not its open group.
func (c Count) compared() []demog.AgeRange {
	var groups []demog.AgeRange
	first := pooledAges[0]
	for _, next := range pooledAges[1:] {
		if len(c.Groups) > 0 {
			i, _ := slices.BinarySearch(c.Groups, next)
			if i == len(c.Groups) {
				break
			}
			next = c.Groups[i]
		}
		if next > first && next <= Oldest {
			groups = append(groups, demog.AgeRange{Min: first, Max: next - 1})
			first = next
		}
	}
	return groups
}

// OpenAge returns the first age at which the count tells nothing of single years or closed groups.
func (c Count) OpenAge() int {
	if len(c.Groups) == 0 {
		return demog.OpenAge
	}
	return min(c.Groups[len(c.Groups)-1], demog.OpenAge)
}

// groupWidth returns the years in the group that holds the usual age of marriage.
func (c Count) groupWidth() int {
	const usualAge, widest = 27, 10
	next, _ := slices.BinarySearch(c.Groups, usualAge+1)
	if next == 0 || next == len(c.Groups) {
		return 1
	}
	return min(c.Groups[next]-c.Groups[next-1], widest)
}

// marriedDeaths returns the death rates of the married in a year, by age at its
// start, if each status dies as some rates say and each age keeps its total.
func (d *Data) marriedDeaths(year int, people *demog.ByGroup, fixed *fixedRates) (married [2]demog.ByAge) {
	mortality := d.Mortality(year)
	for _, sex := range demog.Sexes() {
		all := demog.OverStatuses(&mortality[sex], &people[sex])
		for age := range demog.OpenAge {
			mix, _ := sharesAt(people, sex, age)
			curves := &fixed[sex][min(max(age, Youngest), Oldest-1)]
			relative := mix[demog.Married]
			for flow := Changes; flow < flows; flow++ {
				relative += mix[flow.From()] * curves[routes[flow].curve]
			}
			married[sex][age] = -math.Expm1(-(all[age] + all[age+1]) / 2 / relative)
		}
	}
	return married
}

// Total returns the tally of all the couples who married, or divorced, in a year.
func Total(event Event, year int, couples float64) Tally {
	sexes := demog.Sexes()
	return Tally{Event: event, Year: year, Sexes: sexes[:], Ages: demog.AgeRange{Max: demog.OpenAge}, People: 2 * couples}
}

func (e Event) String() string {
	if e == Divorces {
		return "divorces"
	}
	return "marriages"
}
