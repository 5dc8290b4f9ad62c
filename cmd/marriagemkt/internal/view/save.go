package view

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

const manifestFile = "manifest.json"

// manifest is what it takes to make a result again.
type manifest struct {
	Version     string              `json:"version"`
	Scenario    *scenarios.Scenario `json:"scenario,omitempty"`
	Inputs      []scenarios.Input   `json:"inputs"`
	Seed        *uint64             `json:"seed"`
	Assumptions []string            `json:"assumptions"`
	Warnings    []string            `json:"warnings"`
	written
}

// written is the results in a folder.
type written struct {
	Files []string `json:"files"`
	// Earlier were left there by other commands.
	Earlier []string `json:"earlier_files,omitempty"`
}

// SaveOptions says what to write besides the tables and the report.
type SaveOptions struct {
	// Version is the program's, for the manifest and the report.
	Version string
	// Charts are the formats in which each chart is also written as a file.
	Charts []chart.Format
	// Workbook asks for the tables as one .xlsx file too.
	Workbook bool
	// Small leaves out the large tables.
	Small bool
}

// Save writes the full results into a folder. It replaces only earlier results:
// several have the names that people give their own tables. It returns the
// earlier results that it left, which could be taken for this one's.
func (v *View) Save(ctx context.Context, dir string, options SaveOptions) (stale []string, err error) {
	if options.Small {
		small := *v
		small.Sheets = slices.DeleteFunc(slices.Clone(v.Sheets), func(s sheet.Sheet) bool { return s.Large })
		v = &small
	}
	files, err := v.documents(options)
	if err != nil {
		return nil, err
	}
	for _, s := range v.Sheets {
		files = append(files, outdir.File{Name: s.Name + ".csv", Write: s.WriteCSV})
	}
	files = append(files, v.others...)
	m := v.manifestFor(files, options.Version)
	files = append(files, outdir.File{Name: manifestFile, Write: func(w io.Writer) error { return WriteJSON(w, m) }})

	var inputs []string
	for _, in := range v.inputs {
		inputs = append(inputs, in.File)
	}
	if err := outdir.Check(dir, files, inputs); err != nil {
		return nil, err
	}
	folder, err := outdir.Open(ctx, dir)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	earlier := resultsIn(dir)
	for _, f := range files {
		if path := filepath.Join(dir, f.Name); exists(path) && !slices.Contains(earlier, f.Name) {
			return nil, input.At(path, 0, "is not an earlier result, and a result would replace it; "+
				"move it, or choose another folder for the results")
		}
	}
	for _, name := range earlier {
		if name == manifestFile || slices.Contains(m.Files, name) {
			continue
		}
		m.Earlier = append(m.Earlier, name)
		if !slices.Contains(inputs, filepath.Join(dir, name)) {
			stale = append(stale, name)
		}
	}
	return stale, folder.Write(ctx, files, inputs)
}

func (v *View) manifestFor(files []outdir.File, version string) *manifest {
	m := &manifest{
		Version:     version,
		Scenario:    v.scenario,
		Inputs:      list(v.inputs),
		Seed:        v.seed,
		Assumptions: list(v.Notes),
		Warnings:    list(v.Warnings),
	}
	for _, f := range files {
		m.Files = append(m.Files, f.Name)
	}
	return m
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// resultsIn lists the files in a folder that its manifest names, and the manifest.
func resultsIn(dir string) []string {
	var w written
	data, err := os.ReadFile(filepath.Join(dir, manifestFile))
	if err != nil || json.Unmarshal(data, &w) != nil || len(w.Files) == 0 {
		return nil
	}
	names := slices.Concat(w.Files, w.Earlier, []string{manifestFile})
	return slices.DeleteFunc(names, func(name string) bool { return !exists(filepath.Join(dir, name)) })
}

func filesOf(files []scenarios.File) (all []outdir.File) {
	for _, f := range files {
		all = append(all, outdir.Bytes(f.Name, f.Content))
	}
	return all
}
