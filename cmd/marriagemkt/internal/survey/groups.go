package survey

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// groups makes a sample of each group, and within it of each type of marriage.
func (r *Result) groups(f *file, request Request) ([]group, error) {
	subsets, err := f.split(request.By, request.Ages)
	if err != nil {
		return nil, err
	}
	covariates, err := f.covariates(request.Covariates)
	if err != nil {
		return nil, err
	}
	var household *file
	if request.Household.Path != "" {
		household, err = readFile(request.Household, Status, false)
		if err != nil {
			return nil, err
		}
		r.Inputs = append(r.Inputs, scenarios.Input{File: household.File, SHA256: household.SHA256})
		r.Warnings = append(r.Warnings, household.warnings...)
	}
	var ownType []string // each woman's type of marriage
	types := []string{""}
	if request.Type != "" {
		ownType, types, err = f.types(request.Type)
		if err != nil {
			return nil, err
		}
		r.notef("Each type of marriage is assumed to be a process of its own, of which a woman has whichever comes first. " +
			"Its c is the share who would have it if there were no other.")
	}
	hasAgeGroups := slices.ContainsFunc(f.widths, func(width int) bool { return width > 1 })
	if hasAgeGroups && f.kind == Status {
		r.notef("Women in a group of ages are assumed to be at its middle.")
	}
	var groups []group
	for _, s := range subsets {
		for _, kind := range types {
			g := group{name: strings.Trim(s.name+", "+kind, ", ")}
			switch f.kind {
			case Status:
				g.sample, g.err = f.statusOf(s.rows)
			case Rates:
				g.sample = estimate.Rates{Rows: pick(f.rates, s.rows), At: request.RatesAt}
			default:
				survey := f.survey(s.rows, covariates, request)
				for i, own := range pick(ownType, s.rows) {
					survey.Women[i].Rival = own != "" && own != kind
				}
				g.sample = survey
				if household != nil {
					joint := estimate.Joint{Survey: survey, TwoStage: request.TwoStage}
					joint.Household, g.err = household.matching(f, s, request.By)
					g.sample = joint
				}
			}
			groups = append(groups, g)
		}
	}
	return groups, nil
}

func (f *file) survey(rows []int, covariates []estimate.Covariate, request Request) estimate.Survey {
	s := estimate.Survey{
		Women:          pick(f.women, rows),
		EverMarried:    f.kind == EverMarried,
		Exact:          f.exact,
		KeepCurrentAge: request.KeepCurrentAge,
	}
	for _, c := range covariates {
		c.Numbers = pick(c.Numbers, rows)
		c.Categories = pick(c.Categories, rows)
		s.Covariates = append(s.Covariates, c)
	}
	return s
}

// matching returns the part of a household table that covers the same women as a group.
func (f *file) matching(survey *file, s subset, by string) (estimate.Status, error) {
	if s.ages == nil {
		ages := pick(survey.ages, s.rows)
		s.ages = &demog.AgeRange{Min: int(slices.Min(ages)), Max: int(slices.Max(ages))}
	}
	if survey.Column(by) == survey.Column("age") {
		by = ""
	}
	subsets, err := f.split(by, s.ages)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(subsets, func(own subset) bool { return by == "" || own.name == s.name })
	if i < 0 {
		return nil, f.Errorf(wholeFile, "has no rows where %s is %q", by, s.name)
	}
	return f.statusOf(subsets[i].rows)
}
