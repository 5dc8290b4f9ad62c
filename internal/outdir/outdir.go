// Package outdir writes a set of result files so that they appear whole or
// not at all.
package outdir

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"golang.org/x/sync/errgroup"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

const (
	// parallelWrites overlaps drawing with waiting on the disk, with few files in memory at once.
	parallelWrites = 4
	// bufferSize makes few system calls of a long table.
	bufferSize = 64 << 10
)

// File is one file to be written.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Bytes returns a file with fixed content.
func Bytes(name string, content []byte) File {
	return File{name, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}}
}

// Write opens a folder and puts files in it.
func Write(ctx context.Context, dir string, files []File, inputs []string) error {
	folder, err := Open(ctx, dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Write(ctx, files, inputs)
}

// Write puts files in the folder. Nothing there is replaced until every file is
// safely on disk, and none of the inputs is ever replaced.
func (f *Folder) Write(ctx context.Context, files []File, inputs []string) error {
	if err := Check(f.dir, files, inputs); err != nil {
		return err
	}
	// What cannot be tidied now is tidied by the next run.
	defer func() { _ = f.settle() }()
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(parallelWrites)
	for _, file := range files {
		group.Go(func() error {
			err := writeDraft(groupCtx, f.hidden(file.Name, draftSuffix), file)
			return failure(f.path(file.Name), err)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return f.swap(files)
}

// Probe reports, before any slow work, that a folder could not be written to.
func Probe(dir string) error {
	if err := Check(dir, nil, nil); err != nil {
		return err
	}
	probe, err := os.CreateTemp(nearestExisting(dir), ".*.marriagemkt-probe")
	if err != nil {
		return failure(dir, err)
	}
	err = errors.Join(probe.Close(), os.Remove(probe.Name()))
	return failure(dir, err)
}

// nearestExisting returns a path, or else the closest folder above it that is there.
func nearestExisting(path string) string {
	path = filepath.Clean(path)
	for {
		_, err := os.Stat(path)
		parent := filepath.Dir(path)
		if !errors.Is(err, fs.ErrNotExist) || parent == path {
			return path
		}
		path = parent
	}
}

// Check reports why [Write] would refuse to start.
func Check(dir string, files []File, inputs []string) error {
	if dir == "" {
		return input.Errorf("the folder's name is empty; write . for this one")
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return input.At(dir, 0, "is a file; name a folder for the results")
	}
	for _, f := range files {
		path := filepath.Join(dir, f.Name)
		target, err := os.Stat(path)
		if err != nil {
			continue
		}
		if target.IsDir() {
			return input.At(path, 0, "is a folder, where a result must go; choose another folder for the results")
		}
		for _, name := range inputs {
			if source, err := os.Stat(name); err == nil && os.SameFile(source, target) {
				return input.At(path, 0, "is an input, and a result would replace it; choose another folder for the results")
			}
		}
	}
	return nil
}

func writeDraft(ctx context.Context, path string, f File) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(interruptible{ctx, file}, bufferSize)
	err = f.Write(w)
	if err == nil {
		err = w.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	closeErr := file.Close()
	return cmp.Or(err, closeErr)
}

// interruptible is a writer that fails once its context has ended.
type interruptible struct {
	ctx context.Context
	w   io.Writer
}

func (i interruptible) Write(p []byte) (int, error) {
	if err := i.ctx.Err(); err != nil {
		return 0, err
	}
	return i.w.Write(p)
}

// failure names the file that the user asked for, not its draft.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	remedy := "check that the disk has room and that no program has the file open, or choose another folder"
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) || errors.Is(err, syscall.ENOTDIR) {
		remedy = "choose a folder that you may write to"
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("%s: cannot be written: %w; %s", path, err, remedy)
}
