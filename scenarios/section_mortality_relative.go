package scenarios

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/internal/trend"
)

// readRelativeMortality reads [mortality.relative], where a sex's own path wins over one for both.
func readRelativeMortality(s *tomltree.Section) (paths [2][4]demog.Path) {
	valid := input.Range{Min: 0.01, Max: 100}
	bySex := [2]*tomltree.Section{s.Section(demog.Male.String()), s.Section(demog.Female.String())}
	for _, status := range demog.Unmarried() {
		both := s.AgePath(status.String(), valid)
		for sex, own := range bySex {
			paths[sex][status] = own.AgePath(status.String(), valid)
			if len(paths[sex][status]) == 0 {
				paths[sex][status] = both
			}
		}
	}
	return paths
}

// setRelativeMortality gives every year the ratios, if there are any.
func (p *preparation) setRelativeMortality(c mortalitySettings) error {
	ratios := trend.WeightsByAge(&c.relative)
	if *ratios == *everyone {
		return nil
	}
	for i := range p.Years {
		for _, sex := range demog.Sexes() {
			if byStatus(&p.Years[i].Mortality[sex]) {
				return input.Keyf("relative", "cannot be used with %s, whose death rates are already by status; "+
					"remove it, or use rates for all statuses together", c.file.base())
			}
		}
		p.Years[i].RelativeMortality = ratios
	}
	return nil
}

func byStatus(rates *[4]demog.ByAge) bool {
	for status := range rates {
		if rates[status] != rates[demog.NeverMarried] {
			return true
		}
	}
	return false
}

func (p *preparation) describeRelativeMortality() {
	const quotedAge = 60
	ratios := p.Years[0].RelativeMortality
	if ratios == nil {
		return
	}
	p.notef("Deaths are assumed to differ by status: at %d, widowers die at %.2g times the rate of husbands, and "+
		"widows at %.2g times that of wives. Each age's total is kept, so a change in marriage saves no lives.",
		quotedAge, ratios[demog.Male][demog.Widowed][quotedAge], ratios[demog.Female][demog.Widowed][quotedAge])
}
