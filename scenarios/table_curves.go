package scenarios

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/source"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// curvesFile names a table of curves over age, by sex and unmarried status.
type curvesFile struct {
	Table Table
	// Heading is that of its values, and Valid their range.
	Heading string
	Valid   input.Range
}

// curvesAt reads a key that names such a table. An empty name sets an inherited table aside.
func curvesAt(s *tomltree.Section, key, heading string, valid input.Range) curvesFile {
	curves := curvesFile{Heading: heading, Valid: valid}
	if name := s.Text(key, ""); name != "" {
		file := source.Beside(s.Origin(key), name)
		curves.Table = Table{File: file.Path, fsys: file.FS, inScenario: true}
	}
	return curves
}

func (f curvesFile) given() bool { return f.Table.File != "" }

// read returns the table's paths, and records it as an input.
func (f curvesFile) read(r *remarks) (none [2][4]demog.Path, err error) {
	curves, err := table.ReadCurves(f.Table.source(), f.Heading, f.Valid)
	if err != nil {
		return none, err
	}
	r.merge(remarks{inputs: []Input{{File: f.Table.name(), SHA256: curves.SHA256}}})
	return curves.Paths, nil
}
