package download

import (
	"context"
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
)

const (
	publishedFolder = "eurostat"
	preparedFolder  = "prepared"
	sourcesFile     = "sources.csv"
	draftPattern    = ".marriagemkt-download-*"
)

// CheckFolder reports why a download could not be saved in a folder. An earlier one is never
// replaced, because Eurostat revises its figures in place and could not supply it again.
func CheckFolder(dir string) error {
	if err := outdir.Probe(dir); err != nil {
		return err
	}
	entries, _ := os.ReadDir(dir) // one that is not there yet is empty
	if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }) {
		return input.At(dir, 0, "already holds files, which were left as they are; name a new or empty folder")
	}
	return nil
}

// Save writes the tables into a hidden draft, has saveScenario add to it, and moves the whole into place.
func (r *Result) Save(ctx context.Context, dir string, saveScenario func(draft string) error) error {
	dir = filepath.Clean(dir)
	// The draft must be on the same disk as the folder, to be moved there in one step.
	near := dir
	for !exists(near) && near != filepath.Dir(near) {
		near = filepath.Dir(near)
	}
	hidden, err := os.MkdirTemp(near, draftPattern)
	if err != nil {
		return unwritable(dir, err)
	}
	defer func() { _ = os.RemoveAll(hidden) }()
	// A temporary folder is private, while one made inside it gets the usual permissions.
	draft := filepath.Join(hidden, "draft")
	if err := r.saveTables(ctx, draft); err != nil {
		return err
	}
	if err := saveScenario(draft); err != nil {
		return err
	}
	if err := errors.Join(ctx.Err(), CheckFolder(dir)); err != nil {
		return err
	}
	return unwritable(dir, moveFolder(draft, dir))
}

func (r *Result) saveTables(ctx context.Context, dir string) error {
	files := []outdir.File{{Name: sourcesFile, Write: r.writeSources}}
	for _, p := range r.published {
		files = append(files, outdir.Bytes(p.file(), p.body))
	}
	if err := outdir.Write(ctx, filepath.Join(dir, publishedFolder), files, nil); err != nil {
		return err
	}
	files = nil
	for _, f := range r.prepared {
		files = append(files, outdir.Bytes(f.Name, f.Content))
	}
	return outdir.Write(ctx, filepath.Join(dir, preparedFolder), files, nil)
}

func (d *dataset) file() string { return d.code + ".json" }

func (r *Result) writeSources(w io.Writer) error {
	rows := [][]string{{"file", "holds", "publisher", "address", "updated", "downloaded", "sha256"}}
	for _, p := range r.published {
		hash := fmt.Sprintf("%x", sha256.Sum256(p.body))
		downloaded := p.downloaded.Format(time.RFC3339)
		rows = append(rows, []string{p.file(), p.holds, "Eurostat", p.address, p.updated, downloaded, hash})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// moveFolder fills an empty folder entry by entry, since it may be the one that the user is in.
func moveFolder(draft, dir string) error {
	if !exists(dir) {
		if err := os.MkdirAll(filepath.Dir(dir), 0o777); err != nil {
			return err
		}
		return os.Rename(draft, dir)
	}
	entries, err := os.ReadDir(draft)
	if err != nil {
		return err
	}
	for i, entry := range entries {
		if err := os.Rename(filepath.Join(draft, entry.Name()), filepath.Join(dir, entry.Name())); err != nil {
			for _, moved := range entries[:i] {
				_ = os.RemoveAll(filepath.Join(dir, moved.Name()))
			}
			return err
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func unwritable(dir string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: cannot be written: %w; choose another folder", dir, err)
}
