package scenarios

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// lateYears is how long before the start a register may end, and still give the start year's level.
const lateYears = 3

// readRegister reads a table of registered totals, up to a year.
func readRegister(r *remarks, file Table, until int) (table.Register, error) {
	return extract(r, file, table.Events, func(t *table.Table) (table.Register, error) { return t.Register(until) })
}

// addEvents reads any registered totals into known.
func (c *Calibration) addEvents(r *remarks, known *calibrate.Data) error {
	file := c.data.Events
	if file.File == "" {
		return nil
	}
	register, err := readRegister(r, file, c.data.Year)
	if err != nil {
		return err
	}
	c.register = register
	known.Marriages = register.Marriages
	known.Divorces = register.Divorces
	c.RegisteredMarriages = latestPoint(register.Marriages)
	c.RegisteredDivorces = latestPoint(register.Divorces)
	c.registeredBirths = latestPoint(register.Births)
	c.noteRegister(r, &c.placed.market, table.Marriage, c.RegisteredMarriages)
	c.noteRegister(r, &c.placed.divorce, table.Dissolution, c.RegisteredDivorces)
	return c.checkRegister()
}

func latestPoint(points []demog.Point) demog.Point {
	if len(points) == 0 {
		return demog.Point{}
	}
	return points[len(points)-1]
}

// noteRegister says whether the register sets an event's level.
func (c *Calibration) noteRegister(r *remarks, place *[]string, event table.Event, latest demog.Point) {
	file := c.data.Events
	switch {
	case latest.Year == 0:
		r.notef("No %v were found in %s, so their number rests on the stocks.", event, file.base())
	case latest.Year < c.Start-lateYears:
		r.warnf("%s has no %v after %d, too long ago to set the start year's number", file.name(), event, latest.Year)
	default:
		placeNote(r, place, "The start year's %v are those of %s in its last years, up to %d.",
			event, file.base(), latest.Year)
	}
}

// checkRegister refuses totals that cannot be this population's, as they would set its rates.
func (c *Calibration) checkRegister() error {
	// Yearly events per person. Countries have had 1 to 30 marriages per 1,000, and from next to no divorces.
	const most, fewestMarriages, fewestDivorces = 0.05, 1e-4, 1e-5
	people := c.People.Sum()
	check := func(event table.Event, latest demog.Point, fewest float64) error {
		if rate := latest.Value / people; latest.Year == 0 || (rate >= fewest && rate <= most) {
			return nil
		}
		return input.At(c.data.Events.name(), 0, "has %s %v in %d, in a population of %s, which cannot be; "+
			"check that both are counts of the same area (--unit events:thousands or --unit population:thousands "+
			"says that one is in thousands)", whole(latest.Value), event, latest.Year, whole(people))
	}
	if err := check(table.Marriage, c.RegisteredMarriages, fewestMarriages); err != nil {
		return err
	}
	return check(table.Dissolution, c.RegisteredDivorces, fewestDivorces)
}

// checkBirths sets the births that a study's first rates give beside the register's latest.
func (c *Calibration) checkBirths(study *Study) {
	const furthest = 0.1 // births seldom move so far in a few years
	registered := c.registeredBirths
	if registered.Year < c.Start-lateYears {
		return
	}
	women := c.People.AllStatuses(demog.Female)
	births := 0.0
	for _, rates := range &study.Assumptions.Years[0].Fertility {
		for age, rate := range rates {
			births += rate * women[age]
		}
	}
	if math.Abs(births/registered.Value-1) > furthest {
		var r remarks
		r.warnf("the scenario has about %s births in %d, but %s has %s in %d; check that %s is recent and of the "+
			"same people, or state today's level with fertility.tfr", whole(births), c.Start,
			c.data.Events.name(), whole(registered.Value), registered.Year, c.data.Fertility.name())
		c.Warnings = union(c.Warnings, r.warnings)
	}
}

// addDivorcing reads any table of divorces by age into known.
func (c *Calibration) addDivorcing(r *remarks, known *calibrate.Data) (err error) {
	file := c.data.Divorces
	if file.File == "" {
		return nil
	}
	known.Divorcing, err = extract(r, file, table.Divorcing, c.takeDivorcing)
	if err != nil {
		return err
	}
	var years []int
	for _, one := range known.Divorcing {
		years = append(years, one.Year)
	}
	placeNote(r, &c.placed.divorce, "Divorces by age are fitted to %s of %s.", file.base(), input.Spans(years))
	return nil
}

// takeDivorcing returns the years that the stocks span.
func (c *Calibration) takeDivorcing(t *table.Table) ([]calibrate.Divorcing, error) {
	// No country's married divorce faster than the first, in a year. One slower than the second is in thousands.
	const most, fewest = 0.2, 2e-5
	var all []calibrate.Divorcing
	first := c.firstEstimated()
	outside := func(year int) bool { return year < first || year > c.data.Year }
	for _, year := range slices.DeleteFunc(t.Years(), outside) {
		people, err := t.BySex(year)
		if err != nil {
			return nil, err
		}
		for _, sex := range demog.Sexes() {
			n := people[sex].Sum()
			married := c.People[sex][demog.Married].Sum()
			if n > most*married || (n > 0 && n < fewest*married) {
				return nil, input.At(t.File, 0, "has %s %s divorcing in %d, of about %s married, which cannot be; "+
					"check that both tables count the same people, in the same unit",
					whole(n), sideNames[sex], year, whole(married))
			}
		}
		all = append(all, calibrate.Divorcing{Year: year, People: people})
	}
	if len(all) == 0 {
		return nil, input.At(t.File, 0, "has no year from %d to %d, which the stocks span; it has %s",
			first, c.data.Year, input.Spans(t.Years()))
	}
	return all, nil
}
