package outdir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// No system replaces several files in one step. So the earlier files are all set
// aside, a mark is made, and then the drafts take their places. The folder never
// shows a mixture, and the mark tells the next run which set to keep after a kill.
const (
	draftSuffix = ".marriagemkt-part"
	asideSuffix = ".marriagemkt-old"
	markName    = ".marriagemkt-ready"
)

func (f *Folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *Folder) hidden(name, suffix string) string { return f.path("." + name + suffix) }

// swap puts the drafts in place. If it fails, settle brings the earlier files back.
func (f *Folder) swap(files []File) error {
	for _, file := range files {
		// Windows refuses this while a spreadsheet has the file open.
		err := f.rename(f.path(file.Name), f.hidden(file.Name, asideSuffix))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return failure(f.path(file.Name), err)
		}
	}
	if err := os.WriteFile(f.path(markName), nil, 0o666); err != nil {
		return failure(f.dir, err)
	}
	for i, file := range files {
		if err := f.rename(f.hidden(file.Name, draftSuffix), f.path(file.Name)); err != nil {
			for _, placed := range files[:i] {
				_ = f.rename(f.path(placed.Name), f.hidden(placed.Name, draftSuffix))
			}
			_ = os.Remove(f.path(markName))
			return failure(f.path(file.Name), err)
		}
	}
	return nil
}

// settle leaves one whole set of files and no hidden ones, wherever a write stopped.
func (f *Folder) settle() error {
	keep, drop := asideSuffix, draftSuffix
	if _, err := os.Lstat(f.path(markName)); err == nil {
		keep, drop = drop, keep
	}
	entries, _ := os.ReadDir(f.dir) // a folder may allow writing but not listing
	for _, entry := range entries {
		name, isHidden := strings.CutPrefix(entry.Name(), ".")
		name, kept := strings.CutSuffix(name, keep)
		if !isHidden || (!kept && !strings.HasSuffix(name, drop)) {
			continue
		}
		_, err := os.Lstat(f.path(name))
		vacant := err != nil
		if kept && vacant {
			if err := f.rename(f.path(entry.Name()), f.path(name)); err != nil {
				return failure(f.path(name), err)
			}
		} else if err := os.Remove(f.path(entry.Name())); err != nil {
			return failure(f.path(entry.Name()), err)
		}
	}
	if keep == draftSuffix {
		return failure(f.dir, os.Remove(f.path(markName)))
	}
	return nil
}
