package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// job is a request whose scenario is sound.
type job struct {
	*request
	base  *base
	study *scenarios.Study
	// file is the scenario as TOML.
	file string
}

// withStudy does what every POST needs: it waits its turn, and prepares the scenario.
func (s *Server) withStudy(work func(context.Context, job) (reply, error)) endpoint {
	return func(r *http.Request) (reply, error) {
		q, err := readRequest(r)
		if err != nil {
			return reply{}, err
		}
		ctx, cancel := context.WithTimeoutCause(r.Context(), s.timeout, errTooLong)
		defer cancel()
		var answer reply
		err = s.queue.do(ctx, q.Page, func(ctx context.Context) error {
			j, err := s.prepare(ctx, q)
			if errors.Is(err, demog.ErrInput) {
				// An error calls a policy by its name, which two may share. Its number finds the field.
				_, numbered := s.prepare(ctx, q.unnamed())
				return cmp.Or(numbered, err)
			}
			if err != nil {
				return err
			}
			answer, err = work(ctx, j)
			return err
		})
		return answer, err
	}
}

func (s *Server) prepare(ctx context.Context, q *request) (j job, err error) {
	b, original, err := s.find(q.Scenario)
	if err != nil {
		return j, err
	}
	d, err := describeStudy(original)
	if err != nil {
		return j, err
	}
	changes, err := q.changes(d)
	if err != nil {
		return j, err
	}
	scenario, err := original.Scenario().Extend("the page", []byte(changes))
	if err != nil {
		return j, err
	}
	study, err := scenario.Prepare(ctx)
	if err != nil {
		return j, err
	}
	file := fmt.Sprintf("format = %d\nextends = %s\n%s", scenarios.Format, tomltree.FormatText(b.extends), changes)
	return job{request: q, base: b, study: study, file: file}, nil
}

// pageSeed is the command's default seed, so that a downloaded scenario gives the page's intervals.
const pageSeed = 1

// analyse runs the job. A full analysis also explains the effect, which is too slow for a slider.
func (j job) analyse(ctx context.Context, full bool) (*view.Analysis, error) {
	years, err := view.ChooseYears(j.study.Assumptions.Start, j.study.Assumptions.End(), j.study.Policies, nil)
	if err != nil {
		return nil, err
	}
	a := &view.Analysis{Years: years}
	return a, a.Make(ctx, j.study, full, scenarios.DrawOptions{Draws: j.Draws, Seed: pageSeed})
}

func (s *Server) run(ctx context.Context, j job) (reply, error) {
	a, err := j.analyse(ctx, false)
	if err != nil {
		return reply{}, err
	}
	defer a.Release()
	page, err := view.RunPage(a, j.Year)
	if err != nil {
		return reply{}, err
	}
	return jsonReply(page)
}

func (s *Server) toml(_ context.Context, j job) (reply, error) {
	return reply{contentType: "application/toml", file: "scenario.toml", body: []byte(j.file)}, nil
}

func (s *Server) report(ctx context.Context, j job) (reply, error) {
	a, err := j.analyse(ctx, true)
	if err != nil {
		return reply{}, err
	}
	defer a.Release()
	var page bytes.Buffer
	err = view.Run(a).WriteReport(&page, s.Version)
	return reply{contentType: "text/html", file: "report.html", body: page.Bytes()}, err
}
