package web

import (
	"context"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/marriagemkt/marriagemkt/scenarios"
)

// base is a scenario that the page can start from.
type base struct {
	// id is what requests call it.
	id string
	// extends is what a downloaded file calls it.
	extends string
	// study prepares it, the first time that it is wanted.
	study func() (*scenarios.Study, error)
	// files are those of a scenario that was calibrated in the page.
	files []scenarios.File
}

// recentBases holds the latest calibrations, in memory.
type recentBases struct {
	mu    sync.Mutex
	bases []*base
}

func (r *recentBases) add(b *base) {
	const kept = 8
	r.mu.Lock()
	defer r.mu.Unlock()
	r.bases = append(slices.Clone(r.bases[max(len(r.bases)-kept+1, 0):]), b)
}

func (r *recentBases) all() []*base {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.bases
}

// ownID names the user's own scenario, if it is not a built-in.
const ownID = "own"

// basesFor returns the first study, and then the built-ins.
func basesFor(first *scenarios.Study) []*base {
	source := first.Scenario().Source()
	own := &base{id: ownID, extends: source, study: func() (*scenarios.Study, error) { return first, nil }}
	name, isBuiltin := strings.CutPrefix(source, "built-in ")
	if isBuiltin && slices.Contains(scenarios.Builtins(), name) {
		own.id, own.extends = name, name
	} else if absolute, err := filepath.Abs(source); err == nil {
		own.extends = filepath.ToSlash(absolute) // a download does not land beside it
	}
	bases := []*base{own}
	for _, name := range scenarios.Builtins() {
		if name != own.id {
			bases = append(bases, builtinBase(name))
		}
	}
	return bases
}

func builtinBase(name string) *base {
	prepare := func() (*scenarios.Study, error) {
		scenario, err := scenarios.Builtin(name)
		if err != nil {
			return nil, err
		}
		// The study outlives the request that first wants it.
		return scenario.Prepare(context.Background())
	}
	return &base{id: name, extends: name, study: sync.OnceValues(prepare)}
}

func (s *Server) find(id string) (*base, *scenarios.Study, error) {
	bases := slices.Concat(s.bases, s.calibrated.all())
	i := slices.IndexFunc(bases, func(b *base) bool { return b.id == id })
	if i < 0 {
		message := fmt.Sprintf("%q is not a scenario of this server; /api/scenarios lists them", id)
		return nil, nil, &refusal{http.StatusNotFound, message}
	}
	study, err := bases[i].study()
	return bases[i], study, err
}

func (s *Server) list(*http.Request) (reply, error) {
	var answer struct {
		Scenarios []string `json:"scenarios"`
	}
	for _, b := range s.bases {
		answer.Scenarios = append(answer.Scenarios, b.id)
	}
	return jsonReply(answer)
}
