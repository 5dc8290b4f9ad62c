// Package input describes what is wrong with a user's data or settings, in a
// form that names the place and the remedy.
package input

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Error is one problem. It reads "file:line: key: message".
type Error struct {
	File    string
	Line    int
	Key     string
	Message string
}

// Errorf returns a problem that has no place yet.
func Errorf(format string, args ...any) error { return At("", 0, format, args...) }

// At returns a problem in a file; line is 0 for the file as a whole.
func At(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Message: fmt.Sprintf(format, args...)}
}

// Keyf returns a problem with a named setting.
func Keyf(key, format string, args ...any) error {
	return &Error{Key: key, Message: fmt.Sprintf(format, args...)}
}

// Unreadable explains why a file could not be opened or read.
func Unreadable(file string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return At(file, 0, "no such file; check its name and folder")
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return At(file, 0, "cannot be read: %v", err)
}

func (e *Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place = fmt.Sprintf("%s:%d", e.File, e.Line)
	}
	parts := slices.DeleteFunc([]string{place, e.Key, e.Message}, func(s string) bool { return s == "" })
	return strings.Join(parts, ": ")
}

// Is makes every Error match [demog.ErrInput].
func (e *Error) Is(target error) bool { return target == demog.ErrInput }

// Split returns the single errors inside one that may be joined.
func Split(err error) []error {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		if err == nil {
			return nil
		}
		return []error{err}
	}
	var all []error
	for _, inner := range joined.Unwrap() {
		all = append(all, Split(inner)...)
	}
	return all
}

// InFile names the file of every problem in err that does not name one.
func InFile(file string, err error) error {
	for _, one := range Split(err) {
		if e, ok := errors.AsType[*Error](one); ok && e.File == "" {
			e.File = file
		}
	}
	return err
}

// List gathers problems, so that a user can fix them all in one go.
type List struct {
	errs []error
	seen map[string]bool
}

// Add records the problems in err that are new. It reports whether err was nil.
func (l *List) Add(err error) bool {
	for _, e := range Split(err) {
		if l.seen == nil {
			l.seen = map[string]bool{}
		}
		if text := e.Error(); !l.seen[text] {
			l.errs = append(l.errs, e)
			l.seen[text] = true
		}
	}
	return err == nil
}

// Len returns the number of problems recorded.
func (l *List) Len() int { return len(l.errs) }

// Err returns the problems, one to a line, or nil.
func (l *List) Err() error { return errors.Join(l.errs...) }
