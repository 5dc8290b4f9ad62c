package view

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"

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

// Save writes the full results into a folder. It replaces only earlier results:
// several have the names that people give their own tables.
func (v *View) Save(ctx context.Context, dir, version string) error {
	files, earlier := v.Files(version), resultsIn(dir)
	if err := outdir.Check(dir, files, v.InputFiles()); err != nil {
		return err
	}
	for _, f := range files {
		if path := filepath.Join(dir, f.Name); exists(path) && !slices.Contains(earlier, f.Name) {
			return input.At(path, 0, "is not an earlier result, and a result would replace it; move it, or choose another folder for the results")
		}
	}
	return outdir.Write(ctx, dir, v.filesBeside(version, earlier), v.InputFiles())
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

// Files returns what --out writes, with the manifest last.
func (v *View) Files(version string) []outdir.File { return v.filesBeside(version, nil) }

func (v *View) filesBeside(version string, earlier []string) []outdir.File {
	var files []outdir.File
	for _, sheet := range v.Sheets {
		files = append(files, outdir.File{Name: sheet.Name + ".csv", Write: sheet.WriteCSV})
	}
	files = append(files, v.others...)
	m := manifest{version, v.scenario, list(v.inputs), v.seed, list(v.Notes), list(v.Warnings), written{}}
	for _, f := range files {
		m.Files = append(m.Files, f.Name)
	}
	m.Earlier = slices.DeleteFunc(slices.Clone(earlier), func(name string) bool { return name == manifestFile || slices.Contains(m.Files, name) })
	return append(files, outdir.File{Name: manifestFile, Write: func(w io.Writer) error { return WriteJSON(w, m) }})
}

// InputFiles lists the files that the result was made from.
func (v *View) InputFiles() []string {
	var names []string
	for _, in := range v.inputs {
		names = append(names, in.File)
	}
	return names
}

func filesOf(files []scenarios.File) (all []outdir.File) {
	for _, f := range files {
		all = append(all, outdir.Bytes(f.Name, f.Content))
	}
	return all
}
