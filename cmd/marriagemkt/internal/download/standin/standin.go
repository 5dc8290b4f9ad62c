// Package standin plays Eurostat for tests, on the loopback address.
package standin

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"
)

// Table is a cube, filled cell by cell.
type Table struct {
	Dimensions []string
	Cells      []Cell
}

// Cell has a code for each dimension.
type Cell struct {
	Codes []string
	Value float64
	Flag  string
}

// Add appends a cell.
func (t *Table) Add(value float64, codes ...string) {
	t.Cells = append(t.Cells, Cell{Codes: codes, Value: value})
}

// Remove drops the cells that have all the codes.
func (t *Table) Remove(codes ...string) {
	t.Cells = slices.DeleteFunc(t.Cells, func(c Cell) bool { return c.has(codes) })
}

// Flag marks the cells that have all the codes.
func (t *Table) Flag(flag string, codes ...string) {
	for i := range t.Cells {
		if t.Cells[i].has(codes) {
			t.Cells[i].Flag = flag
		}
	}
}

func (c Cell) has(codes []string) bool {
	return !slices.ContainsFunc(codes, func(code string) bool { return !slices.Contains(c.Codes, code) })
}

// JSON returns the cells that a query keeps, as JSON-stat.
func (t *Table) JSON(query url.Values) []byte {
	type dimension struct {
		Category struct {
			Index map[string]int `json:"index"`
		} `json:"category"`
	}
	reply := struct {
		Updated   string               `json:"updated"`
		Value     map[int]float64      `json:"value"`
		Status    map[int]string       `json:"status,omitempty"`
		ID        []string             `json:"id"`
		Size      []int                `json:"size"`
		Dimension map[string]dimension `json:"dimension"`
	}{"2024-03-05T23:00:00+0100", map[int]float64{}, map[int]string{}, t.Dimensions, nil, map[string]dimension{}}
	cells := slices.Clone(t.Cells)
	for i, name := range t.Dimensions {
		cells = slices.DeleteFunc(cells, func(c Cell) bool {
			tooEarly := name == "time" && c.Codes[i] < query.Get("sinceTimePeriod")
			return tooEarly || (query.Has(name) && !slices.Contains(query[name], c.Codes[i]))
		})
	}
	positions := make([]int, len(cells))
	for i, name := range t.Dimensions {
		index := map[string]int{}
		for _, c := range cells {
			index[c.Codes[i]] = 0
		}
		for place, code := range slices.Sorted(maps.Keys(index)) {
			index[code] = place
		}
		for k, c := range cells {
			positions[k] = positions[k]*len(index) + index[c.Codes[i]]
		}
		var d dimension
		d.Category.Index = index
		reply.Dimension[name] = d
		reply.Size = append(reply.Size, len(index))
	}
	for k, c := range cells {
		reply.Value[positions[k]] = c.Value
		if c.Flag != "" {
			reply.Status[positions[k]] = c.Flag
		}
	}
	text, _ := json.Marshal(reply) // it holds only text and finite numbers
	return text
}

// Service holds tables by their codes.
type Service struct {
	Tables         map[string]*Table
	IgnoresFilters bool
}

func (s *Service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	t := s.Tables[path.Base(r.URL.Path)]
	if t == nil || !strings.HasPrefix(r.URL.Path, "/statistics/1.0/data/") {
		http.Error(w, `{"error":[{"status":404,"id":100,"label":"ERR_NOT_FOUND_4"}]}`, http.StatusNotFound)
		return
	}
	query := r.URL.Query()
	if s.IgnoresFilters {
		query = nil
	}
	_, _ = w.Write(t.JSON(query))
}

// Start serves until the test ends, and returns the address.
func Start(t *testing.T, handler http.Handler) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}
