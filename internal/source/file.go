// Package source finds, reads, hashes and merges a study's files, and keeps what
// was made from them. The files may be on the disk or in any [fs.FS].
//
// A [Loader] finds a scenario by name and merges it with all that it extends.
// [Beside] resolves the names of its tables. A [Cache] spares the variants of a
// scenario from reading and fitting again.
package source

import (
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// ScenarioFile is the file that a folder's name stands for.
const ScenarioFile = "scenario.toml"

// maxScenarioBytes is far above any real scenario, and stops a large table that
// was named by mistake from being read whole.
const maxScenarioBytes = 1 << 20

// Labelled is a file system whose files are called by a label and their path, as
// in "built-in usa/mortality.csv", so that they are not taken for the disk's.
type Labelled struct {
	fs.FS
	Label string
}

// File is where a file is, or would be.
type File struct {
	// FS holds the file; nil is the disk.
	FS   fs.FS
	Path string
}

// Beside resolves a file name written in a scenario. Either kind of slash will
// do. A name written in an [fs.FS] never leads to the disk.
func Beside(origin *tomltree.Origin, name string) File {
	name = strings.ReplaceAll(name, `\`, "/")
	if origin.FS != nil {
		return File{FS: origin.FS, Path: path.Join(origin.Dir, name)}
	}
	name = filepath.FromSlash(name)
	if filepath.IsAbs(name) {
		return File{Path: name}
	}
	return File{Path: filepath.Join(origin.Dir, name)}
}

// Name is what messages and results call the file.
func (f File) Name() string {
	if labelled, ok := f.FS.(Labelled); ok {
		return labelled.Label + " " + strings.TrimSuffix(f.Path, "/"+ScenarioFile)
	}
	return f.Path
}

// identity is the same for every way of naming one file.
func (f File) identity() string {
	if f.FS != nil {
		return f.Name()
	}
	resolved, err := filepath.EvalSymlinks(f.Path)
	if err != nil {
		return f.Name()
	}
	absolute, err := filepath.Abs(resolved)
	if err != nil {
		return f.Name()
	}
	return absolute
}

// origin marks the values that are read from the file.
func (f File) origin() *tomltree.Origin {
	return &tomltree.Origin{Name: f.Name(), Dir: filepath.ToSlash(filepath.Dir(f.Path)), FS: f.FS}
}

// child returns a file inside f, which is a folder.
func (f File) child(name string) File {
	return Beside(&tomltree.Origin{Dir: f.Path, FS: f.FS}, name)
}

func (f File) stat() (fs.FileInfo, error) {
	if f.FS != nil {
		return fs.Stat(f.FS, f.Path)
	}
	return os.Stat(f.Path)
}

func (f File) exists() bool {
	_, err := f.stat()
	return err == nil
}

func (f File) isFolder() bool {
	info, err := f.stat()
	return err == nil && info.IsDir()
}

func (f File) open() (fs.File, error) {
	if f.FS != nil {
		return f.FS.Open(f.Path)
	}
	return os.Open(f.Path)
}

// read returns the contents of a scenario's file.
func (f File) read() ([]byte, error) {
	file, err := f.open()
	if err != nil {
		return nil, input.Unreadable(f.Name(), err)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, maxScenarioBytes+1))
	if err != nil {
		return nil, input.Unreadable(f.Name(), err)
	}
	if len(data) > maxScenarioBytes {
		return nil, input.At(f.Name(), 0, "is larger than the limit of 1 MiB for a scenario")
	}
	return data, nil
}
