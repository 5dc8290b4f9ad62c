package scenarios

import (
	"context"
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/source"
)

// remarks are what a study's reader must be told. They are gathered from every part of it.
type remarks struct {
	notes, warnings []string
	inputs          []Input
	// main is the few notes that a reader should see first.
	main []string
}

func (r *remarks) notef(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

// stressf is notef, for a main note.
func (r *remarks) stressf(format string, args ...any) {
	r.notef(format, args...)
	r.main = append(r.main, r.notes[len(r.notes)-1])
}

func (r *remarks) warnf(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// merge adds the remarks that have not been made yet.
func (r *remarks) merge(other remarks) {
	r.notes = union(r.notes, other.notes)
	r.main = union(r.main, other.main)
	r.warnings = union(r.warnings, other.warnings)
	r.inputs = union(r.inputs, other.inputs)
}

// union returns a, followed by what only b has. It never writes into a, which may be shared.
func union[T comparable](a, b []T) []T {
	for _, v := range b {
		if !slices.Contains(a, v) {
			a = append(slices.Clip(a), v)
		}
	}
	return a
}

// part is a piece of a study, with the remarks made in building it.
type part[T any] struct {
	value T
	remarks
}

// remember returns what build makes from the settings, whose exported fields must
// hold all that it depends on. It adds build's remarks to r, even from the cache.
func remember[T, S any](
	ctx context.Context, cache *source.Cache, r *remarks, settings S, build func(*remarks) (T, error),
) (T, error) {
	built, err := source.Remember(ctx, cache, settings, func() (p part[T], err error) {
		p.value, err = build(&p.remarks)
		return p, err
	})
	r.merge(built.remarks)
	return built.value, err
}
