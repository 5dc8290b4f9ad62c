// Command makeevidence estimates the evidence's own entries, from the published
// tables in the folder that MARRIAGEMKT_DATA names, and writes them to the file that it is given.
package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/evidence"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func main() {
	data := os.Getenv("MARRIAGEMKT_DATA")
	if len(os.Args) != 2 || data == "" {
		log.Fatal("usage: MARRIAGEMKT_DATA=FOLDER makeevidence FILE")
	}
	if err := writeAll(context.Background(), data, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func writeAll(ctx context.Context, data, file string) error {
	scratch, err := os.MkdirTemp("", "makeevidence")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	var library evidence.Library
	for _, e := range episodes {
		fit, err := e.fit(ctx, data, scratch)
		if err != nil {
			return fmt.Errorf("%s: %w", e.Name, err)
		}
		for _, warning := range fit.Warnings {
			log.Printf("%s: %s", e.Name, warning)
		}
		library.Entries = append(library.Entries, e.entry(fit))
	}
	text := bytes.NewBufferString("# Written by makeevidence; do not edit.\n\n")
	encoder := toml.NewEncoder(text)
	encoder.Indent = ""
	if err := encoder.Encode(library); err != nil {
		return err
	}
	return os.WriteFile(file, text.Bytes(), 0o666)
}

// shift is the years by which an episode before its scenario is moved on, to start with it.
func (e episode) shift() int { return max(e.stocksYear-e.from, 0) }

// fit estimates the policy, and leaves its scenario in a folder.
func (e episode) fit(ctx context.Context, data, dir string, fixed ...demog.Fixed) (*scenarios.PolicyFit, error) {
	study, err := e.study(ctx, data, dir)
	if err != nil {
		return nil, err
	}
	observed := filepath.Join(dir, "observed.csv")
	if err := e.series.save(data, observed, e.shift()); err != nil {
		return nil, err
	}
	fit, err := study.FitPolicy(ctx, scenarios.PolicyData{Observed: scenarios.Table{File: observed}, Fixed: fixed})
	if err == nil && !fit.Converged {
		err = errors.New("the fit did not converge")
	}
	return fit, err
}

// study calibrates a scenario on what was known at its start, and adds the policy.
func (e episode) study(ctx context.Context, data, dir string) (*scenarios.Study, error) {
	const yearsAfter = 20
	table := func(name string) scenarios.Table {
		return scenarios.Table{File: filepath.Join(data, "world", name), Where: []string{"country=" + e.stocks}}
	}
	calibration, err := scenarios.Calibrate(ctx, scenarios.CalibrationData{
		Population: table("population.csv"),
		Mortality:  table("mortality.csv"),
		Fertility:  table("fertility.csv"),
		Year:       e.stocksYear,
		Date:       "07-01",
	})
	if err != nil {
		return nil, err
	}
	for _, f := range calibration.Files() {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, f.Name), f.Content, 0o666))
	}
	from := e.from + e.shift()
	text := fmt.Sprintf("extends = \"scenario.toml\"\nprojection.end = %d\n[[policy]]\nfrom = %d\nmultiply = 1\n%s",
		from+yearsAfter, from, e.Keys)
	if e.Years > 0 {
		text += fmt.Sprintf("to = %d\n", from+e.Years-1)
	}
	path := filepath.Join(dir, "episode.toml")
	if err := errors.Join(err, os.WriteFile(path, []byte(text), 0o666)); err != nil {
		return nil, err
	}
	scenario, err := scenarios.Load(path)
	if err != nil {
		return nil, err
	}
	return scenario.Prepare(ctx)
}

// save writes the series as a table of events, some years later than it was.
func (s series) save(data, path string, shift int) error {
	// A crude rate is taken for a country of this many thousands. The fit uses only its ratios.
	const thousands = 8000
	published, err := os.ReadFile(filepath.Join(data, "episodes", s.file))
	if err != nil {
		return err
	}
	rows, err := csv.NewReader(bytes.NewReader(published)).ReadAll()
	if err != nil {
		return err
	}
	column := slices.Index(rows[0], s.column)
	text := "year," + s.event + "\n"
	for _, row := range rows[1:] {
		if row[0] != s.country || row[column] == "" {
			continue
		}
		year, yearErr := strconv.Atoi(row[1])
		total, err := strconv.ParseFloat(row[column], 64)
		if err := errors.Join(yearErr, err); err != nil {
			return err
		}
		if strings.HasSuffix(s.column, "_per_1000") {
			total *= thousands
		}
		if s.last == 0 || year <= s.last {
			text += fmt.Sprintf("%d,%.0f\n", year+shift, total)
		}
	}
	return os.WriteFile(path, []byte(text), 0o666)
}

// entry completes the episode's own with the lines that fit policy writes.
func (e episode) entry(fit *scenarios.PolicyFit) evidence.Entry {
	entry := e.Entry
	entry.Kind = evidence.Estimated
	for line := range strings.Lines(string(fit.Files()[0].Content)) {
		key, _, _ := strings.Cut(strings.TrimPrefix(line, "uncertainty."), " =")
		if key == "multiply" || key == "borrowed" {
			entry.Keys += line
		}
	}
	multiply, borrowed := fit.Estimates[0], fit.Estimates[1]
	if multiply.Low < 1 && multiply.High > 1 {
		entry.Cautions = append(entry.Cautions, "The change is no larger than the trend's usual misses.")
	}
	if borrowed.Unidentified {
		entry.Cautions = append(entry.Cautions, "The data cannot tell how much was borrowed.")
	}
	return entry
}
