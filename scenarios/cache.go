package scenarios

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
)

// cache keeps the tables and fits last used, so that variants of a scenario
// redo only what they change. It is bounded, since a server lives long.
type cache struct {
	mutex   sync.Mutex
	entries []*cacheEntry // least recently used first
}

const cacheSize = 64

type cacheEntry struct {
	key   string
	once  sync.Once
	value any
	err   error
}

// part is a piece of a study, with what its reader must be told.
type part[T any] struct {
	value T
	remarks
}

// remarks are gathered from every part of a study.
type remarks struct {
	notes, warnings []string
	inputs          []Input
}

func (r *remarks) notef(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

func (r *remarks) warnf(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

func (r *remarks) merge(other remarks) {
	r.notes, r.warnings, r.inputs = union(r.notes, other.notes), union(r.warnings, other.warnings), union(r.inputs, other.inputs)
}

func union[T comparable](a, b []T) []T {
	for _, v := range b {
		if !slices.Contains(a, v) {
			a = append(slices.Clip(a), v)
		}
	}
	return a
}

// remember returns what build makes from the settings, whose exported fields
// must hold all that it depends on, and adds its remarks to r.
func remember[T, S any](ctx context.Context, c *cache, r *remarks, settings S, build func(*remarks) (T, error)) (T, error) {
	encoded, err := json.Marshal(settings)
	if err != nil {
		return *new(T), err
	}
	entry := c.entry(fmt.Sprintf("%T %T %s", *new(T), settings, encoded))
	entry.once.Do(func() {
		var p part[T]
		p.value, entry.err = build(&p.remarks)
		entry.value = p
	})
	if errors.Is(entry.err, context.Canceled) || errors.Is(entry.err, context.DeadlineExceeded) {
		c.forget(entry)
		if ctx.Err() == nil { // it was another caller who gave up
			return remember(ctx, c, r, settings, build)
		}
	}
	p, _ := entry.value.(part[T])
	r.merge(p.remarks)
	return p.value, entry.err
}

func (c *cache) entry(key string) *cacheEntry {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	entry := &cacheEntry{key: key}
	if i := slices.IndexFunc(c.entries, func(e *cacheEntry) bool { return e.key == key }); i >= 0 {
		entry = c.entries[i]
		c.entries = slices.Delete(c.entries, i, i+1)
	} else if len(c.entries) == cacheSize {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	c.entries = append(c.entries, entry)
	return entry
}

func (c *cache) forget(entry *cacheEntry) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries = slices.DeleteFunc(c.entries, func(e *cacheEntry) bool { return e == entry })
}
