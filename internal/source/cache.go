package source

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"
)

// Cache keeps the tables and fits last used, so that variants of a scenario redo
// only what they change. Its zero value is empty, and it is safe for concurrent use.
type Cache struct {
	mutex   sync.Mutex
	entries []*cacheEntry // least recently used first
}

// cacheSize holds the parts of several studies. There is a bound since a server lives long.
const cacheSize = 64

type cacheEntry struct {
	key   string
	once  sync.Once
	value any
	err   error
}

// Remember returns what build makes from the settings, whose exported fields must
// hold all that it depends on. An error is kept too, unless the work was cancelled.
func Remember[T, S any](ctx context.Context, c *Cache, settings S, build func() (T, error)) (T, error) {
	var zero T
	encoded, err := json.Marshal(settings)
	if err != nil {
		return zero, err
	}
	entry := c.entry(fmt.Sprintf("%T %T %s", zero, settings, encoded))
	entry.once.Do(func() { entry.value, entry.err = build() })
	if errors.Is(entry.err, context.Canceled) || errors.Is(entry.err, context.DeadlineExceeded) {
		c.forget(entry)
		if ctx.Err() == nil { // it was another caller who gave up
			return Remember(ctx, c, settings, build)
		}
	}
	value, _ := entry.value.(T) // the key holds the type
	return value, entry.err
}

// entry finds or adds a key's entry, and marks it as the last used.
func (c *Cache) entry(key string) *cacheEntry {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	entry := &cacheEntry{key: key}
	i := slices.IndexFunc(c.entries, func(e *cacheEntry) bool { return e.key == key })
	if i >= 0 {
		entry = c.entries[i]
		c.entries = slices.Delete(c.entries, i, i+1)
	} else if len(c.entries) == cacheSize {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	c.entries = append(c.entries, entry)
	return entry
}

func (c *Cache) forget(entry *cacheEntry) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.entries = slices.DeleteFunc(c.entries, func(e *cacheEntry) bool { return e == entry })
}
