package projection

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
)

// marry takes from the couples those who are among the year's marriages, which the
// market has found as it would without them. It is the first phase of a year.
func (u *unions) marry() {
	if u == nil {
		return
	}
	s := u.step
	u.flows = new(UnionFlows)
	s.flows.Unions = u.flows
	u.plan = &s.run.unionPlans[s.year-s.run.Start]
	w := weddingsOfUnions{unions: u, left: make([][2]demog.ByAge, len(s.layers))}
	brides := make([]demog.ByAge, len(s.layers))
	for g, l := range s.layers {
		brides[g] = l.marrying.AllStatuses(demog.Female)
		w.left[g] = [2]demog.ByAge{l.marrying.AllStatuses(demog.Male), u.bridesFromUnions(g, &brides[g])}
	}
	taken := w.take()
	for g := range taken {
		u.flows.Married += taken[g].Sum()
	}
	if u.planning {
		u.plan.brides = brides
		u.plan.fromUnions = taken
	}
}

// bridesFromUnions returns how many of a layer's brides should be cohabitants. With c the
// cohabiting share of the unmarried women of an age, their share is ρc / (ρc + 1 − c).
func (u *unions) bridesFromUnions(layer int, brides *demog.ByAge) (wanted demog.ByAge) {
	given, weight := u.givenShare()
	if weight > 0 {
		// The policies say where the marriages come from that the baseline lacks.
		usual := ratios(&u.plan.fromUnions[layer], &u.plan.brides[layer])
		for age, n := range brides {
			share := given + (1-weight)*usual[age]
			wanted[age] = max(u.plan.fromUnions[layer][age]+share*(n-u.plan.brides[layer][age]), 0)
		}
		return wanted
	}
	cohabiting := ratios(&u.cohabiting[layer][demog.Female], &u.unmarried[layer][demog.Female])
	for age, ratio := range cohortMean(&u.Marrying) {
		c := min(cohabiting[age], 1)
		if all := ratio*c + 1 - c; all > 0 {
			wanted[age] = brides[age] * ratio * c / all
		}
	}
	return wanted
}

// givenShare weights the marriage policies that have begun by their sizes. It returns the weight
// of those with [Policy.FromCohabiting], and their shares times their weights.
func (u *unions) givenShare() (share, weight float64) {
	total := 0.0
	for i := range u.step.run.policies {
		p := &u.step.run.policies[i]
		if u.planning || p.isLaw || p.Lever != MarriageLever || u.step.year < p.From {
			continue
		}
		size := 0.0
		for _, point := range p.Value {
			size = max(size, math.Abs(point.Value-1))
		}
		total += size
		if p.FromCohabiting != nil {
			share += size * *p.FromCohabiting
			weight += size
		}
	}
	if weight == 0 {
		return 0, 0
	}
	return share / total, weight / total
}

// weddingsOfUnions is the choosing of which couples marry.
type weddingsOfUnions struct {
	*unions
	// left holds, by layer and sex, the grooms who are not yet spoken for and the brides who are still wanted.
	left [][2]demog.ByAge
}

// take removes couples for the wanted brides, and returns each layer's. Among a bride's age, couples marry in proportion to
// the chance that a man of the partner's age does. No cell gives more than its couples, and no age more than its grooms.
func (w weddingsOfUnions) take() []demog.ByAge {
	const rounds, rounding = 4, 1e-4 // a later round makes up for what those limits cut
	taken := make([]demog.ByAge, len(w.left))
	chances := make([]demog.ByAge, len(w.left))
	for range rounds {
		var wanted, got float64
		for g := range chances {
			chances[g] = ratios(&w.left[g][demog.Male], &w.unmarried[g][demog.Male])
		}
		for h := range taken {
			wanted += w.left[h][demog.Female].Sum()
			got += w.takeOnce(h, chances, &taken[h])
		}
		if wanted-got <= rounding*w.step.outcome.Marriages.Sum() {
			break
		}
	}
	return taken
}

// takeOnce is one round for one layer of women. It adds to taken, and returns how many.
func (w weddingsOfUnions) takeOnce(h int, chances []demog.ByAge, taken *demog.ByAge) (all float64) {
	wanted := &w.left[h][demog.Female]
	from, to := occupied(wanted)
	var keen, own demog.ByAge
	for g := range chances {
		for man, chance := range &chances[g] {
			if chance > 0 {
				floats.AddScaled(keen[from:to], chance, w.couples[g][h][man][from:to])
			}
		}
	}
	scale := ratios(wanted, &keen)
	for g := range chances {
		for man, chance := range &chances[g] {
			if chance <= 0 {
				continue
			}
			row, grooms := w.couples[g][h][man][from:to], &w.left[g][demog.Male][man]
			n := choose(own[from:to], row, scale[from:to], chance)
			if n > *grooms {
				floats.Scale(*grooms/n, own[from:to])
				n = *grooms
			}
			floats.Sub(row, own[from:to])
			floats.Add(taken[from:to], own[from:to])
			floats.Sub(wanted[from:to], own[from:to])
			*grooms -= n
			all += n
		}
	}
	for age, n := range wanted {
		wanted[age] = max(n, 0) // but for rounding
	}
	return all
}

// choose fills chosen with the part of a row's couples that marry, and returns their sum.
func choose(chosen, row, scale []float64, chance float64) (sum float64) {
	// Equal lengths spare the loop its checks of bounds.
	chosen, scale = chosen[:len(row)], scale[:len(row)]
	for j, n := range row {
		if part := chance * scale[j]; part < 1 {
			n *= part
		}
		chosen[j] = n
		sum += n
	}
	return sum
}
