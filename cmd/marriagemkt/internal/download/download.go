// Package download gets a country's tables from Eurostat and calibrates a scenario
// to them. It is the program's only HTTP client.
//
// Each reply is kept as it came. Its cells are picked out by their codes, and prepared
// as a plain table that calibrate reads. Nothing touches the disk until [Result.Save].
package download

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// Eurostat is the address of the public service.
const Eurostat = "https://ec.europa.eu/eurostat/api/dissemination"

// Request says what to download.
type Request struct {
	// Country is a code or an English name.
	Country string
	// Server has no default, so that no test can go online by leaving it out.
	Server string
	// Year is that of the last stocks to use; 0 is the latest.
	Year int
	// Progress is told of each step.
	Progress func(step string)
}

// Result is a calibration, with the tables behind it.
type Result struct {
	Calibration *scenarios.Calibration
	Study       *scenarios.Study

	published []*published
	prepared  []scenarios.File
}

// Calibrate downloads a country's tables, and estimates a scenario from them.
func Calibrate(ctx context.Context, request Request) (*Result, error) {
	c, err := newClient(request)
	if err != nil {
		return nil, err
	}
	p := &preparation{country: c.country}
	if err := p.fetchAll(ctx, c); err != nil {
		return nil, err
	}
	data, err := p.prepare(request.Year)
	if err != nil {
		return nil, err
	}
	request.Progress(fmt.Sprintf("calibrating %v to %d", c.country, data.Year))
	result, err := p.calibrate(ctx, data)
	if err != nil {
		heading := fmt.Errorf("the tables of %v cannot be calibrated to %d, so nothing was written; "+
			"try another --year, or give tables of your own to marriagemkt calibrate", c.country, data.Year)
		return nil, errors.Join(heading, err)
	}
	return result, nil
}

// fetchAll asks for one table at a time, as Eurostat wishes.
func (p *preparation) fetchAll(ctx context.Context, c *client) error {
	for i, d := range datasets {
		c.progress(fmt.Sprintf("%d of %d, %s (%s)", i+1, len(datasets), d.holds, d.code))
		got, err := c.fetch(ctx, d)
		_, isMissing := errors.AsType[missing](err)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil:
			p.keep(got)
		case d.required() && isMissing:
			return p.lacks(d, err)
		case d.required():
			return fmt.Errorf("%s: %w", d.code, err)
		case isMissing:
			p.goWithout(d, err)
		default:
			p.goWithout(d, err)
			p.warnf("%s could not be downloaded, so the scenario goes without %s: %v", d.code, d.holds, err)
		}
	}
	return nil
}

// lacks says why a required table is of no use, and what to bring in its place.
func (p *preparation) lacks(d *dataset, why error) error {
	return input.At(d.code, 0, "%v. A scenario of %v needs %s: get %s, and give it to marriagemkt calibrate",
		why, p.country, d.holds, d.instead)
}

func (p *preparation) calibrate(ctx context.Context, data scenarios.CalibrationData) (*Result, error) {
	calibration, err := scenarios.Calibrate(ctx, data)
	if err != nil {
		return nil, err
	}
	calibration.Notes = slices.Concat([]string{p.origin()}, p.notes, calibration.Notes)
	calibration.Warnings = slices.Concat(p.warnings, calibration.Warnings)
	study, err := calibration.Check(ctx)
	if err != nil {
		return nil, err
	}
	return &Result{Calibration: calibration, Study: study, published: p.published, prepared: p.files}, nil
}
