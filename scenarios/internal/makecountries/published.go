package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// record is a row of a published table, by the names of its columns.
type record map[string]string

// tables reads the published tables in a folder. It keeps the first error, for its user to check.
type tables struct {
	dir string
	err error
}

func (t *tables) fail(err error) {
	if t.err == nil {
		t.err = err
	}
}

// rows returns a table's rows. Of one that has several countries, it returns one's.
func (t *tables) rows(name, country string) []record {
	lines, err := csv.NewReader(strings.NewReader(t.text(name))).ReadAll()
	t.fail(err)
	if len(lines) == 0 {
		return nil
	}
	var all []record
	for _, line := range lines[1:] {
		r := record{}
		for i, column := range lines[0] {
			r[column] = line[i]
		}
		all = append(all, r)
	}
	all = slices.DeleteFunc(all, func(r record) bool {
		return r["country"] != "" && !strings.EqualFold(r["country"], country)
	})
	if len(all) == 0 {
		t.fail(fmt.Errorf("%s has no rows for %s", name, country))
	}
	return all
}

func (t *tables) text(name string) string {
	content, err := os.ReadFile(t.path(name))
	t.fail(err)
	return string(content)
}

func (t *tables) path(name string) string { return filepath.Join(t.dir, filepath.FromSlash(name)) }

func (t *tables) number(cell string) float64 {
	v, err := strconv.ParseFloat(cell, 64)
	t.fail(err)
	return v
}

func (t *tables) whole(cell string) int { return int(t.number(cell)) }
