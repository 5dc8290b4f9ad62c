package projection

import "github.com/marriagemkt/marriagemkt/demog"

// group is the people who share one row of a lever's factors. A lever uses only
// the fields that its rates differ by.
type group struct {
	sex    demog.Sex
	status demog.Status
	order  int // from 0
}

// groups returns those whose rates a policy multiplies.
func (p *Policy) groups() (all []group) {
	switch p.Lever {
	case CohabitationLever:
		for _, sex := range p.sexes() {
			all = append(all, group{sex: sex})
		}
	case DivorceLever, SeparationLever:
		sexes := p.sexes()
		all = append(all, group{sex: sexes[len(sexes)-1]}) // once a couple
	case BirthsLever:
		for order := range demog.Orders {
			if includes(p.Orders, order+1) {
				all = append(all, group{order: order})
			}
		}
	case MarriageLever, MortalityLever:
		for _, sex := range p.sexes() {
			for _, status := range demog.Statuses() {
				if includes(p.Statuses, status) {
					all = append(all, group{sex: sex, status: status})
				}
			}
		}
	}
	return all
}

// experience is a group's events in one year, and the person-years in which it
// was at risk of them. Both are by age at the event.
type experience struct{ events, exposure demog.ByAge }

func (e *experience) rate(age int) float64 {
	if e.exposure[age] <= 0 {
		return 0
	}
	return e.events[age] / e.exposure[age]
}

// stepOf returns the index of a year's step. The first and last stand for the years outside the run.
func (r *Run) stepOf(year int) int { return min(max(year-r.Start, 0), len(r.Flows)-1) }

// experienceOf returns what a group went through in a year, of the events that a lever acts on.
func (r *Run) experienceOf(lever Lever, g group, year int) (e experience) {
	i := r.stepOf(year)
	flows := &r.Flows[i]
	switch lever {
	case DivorceLever:
		e.events = flows.Divorces[g.sex]
		e.exposure = r.exposure(i, g.sex, demog.Married)
	case BirthsLever:
		e.events = flows.Births[g.order]
		e.exposure = r.exposureToBirth(i, g.order)
	default:
		e.events = flows.Marrying[g.sex][g.status]
		e.exposure = r.exposure(i, g.sex, g.status)
	}
	return e
}

// exposure returns the years lived in some statuses during a step: the mean of the stocks at its two ends.
func (r *Run) exposure(step int, sex demog.Sex, statuses ...demog.Status) (years demog.ByAge) {
	for _, status := range statuses {
		atStart := &r.Stocks[step].People[sex][status]
		atEnd := &r.Stocks[step+1].People[sex][status]
		for age := range years {
			years[age] += (atStart[age] + atEnd[age]) / 2
		}
	}
	return years
}

// exposureToBirth is exposure, for the women whose next child would be of an order.
func (r *Run) exposureToBirth(step, order int) (years demog.ByAge) {
	for _, stock := range []*Stock{&r.Stocks[step], &r.Stocks[step+1]} {
		for status := range stock.Parity {
			for age, women := range &stock.People[demog.Female][status] {
				years[age] += women * stock.Parity[status][age].atRisk(order) / 2
			}
		}
	}
	return years
}
