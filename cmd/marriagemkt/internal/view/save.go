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
	Version  string
	Charts   []chart.Format
	Workbook bool
}

// Save writes the full results into a folder. It replaces only earlier results:
// several have the names that people give their own tables. It returns the
// earlier results that it left, which could be taken for this one's.
func (v *View) Save(ctx context.Context, dir string, options SaveOptions) (stale []string, err error) {
	files, err := v.documents(options)
	if err != nil {
		return nil, err
	}
	for _, sheet := range v.Sheets {
		files = append(files, outdir.File{Name: sheet.Name + ".csv", Write: sheet.WriteCSV})
	}
	m, names := manifest{options.Version, v.scenario, list(v.inputs), v.seed, list(v.Notes), list(v.Warnings), written{}}, []string{}
	for _, f := range append(files, v.others...) {
		m.Files = append(m.Files, f.Name)
	}
	for _, in := range v.inputs {
		names = append(names, in.File)
	}
	files = append(append(files, v.others...), outdir.File{Name: manifestFile, Write: func(w io.Writer) error { return WriteJSON(w, m) }})
	if err := outdir.Check(dir, files, names); err != nil {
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
			return nil, input.At(path, 0, "is not an earlier result, and a result would replace it; move it, or choose another folder for the results")
		}
	}
	m.Earlier = slices.DeleteFunc(earlier, func(name string) bool { return name == manifestFile || slices.Contains(m.Files, name) })
	stale = slices.DeleteFunc(slices.Clone(m.Earlier), func(name string) bool { return slices.Contains(names, filepath.Join(dir, name)) })
	return stale, folder.Write(ctx, files, names)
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
	return slices.DeleteFunc(slices.Concat(w.Files, w.Earlier, []string{manifestFile}), func(name string) bool { return !exists(filepath.Join(dir, name)) })
}

func filesOf(files []scenarios.File) (all []outdir.File) {
	for _, f := range files {
		all = append(all, outdir.Bytes(f.Name, f.Content))
	}
	return all
}
