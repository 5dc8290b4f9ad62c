package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// job is a request whose scenario is sound.
type job struct {
	*request
	study *scenarios.Study
	// file is the scenario as TOML.
	file string
}

// withStudy does what every POST needs: it waits its turn, and prepares the scenario.
func (s *Server) withStudy(work func(context.Context, job) (reply, error)) endpoint {
	return func(r *http.Request) (answer reply, err error) {
		q, err := readRequest(r)
		if err != nil {
			return answer, err
		}
		ctx, cancel := context.WithTimeoutCause(r.Context(), s.timeout, errTooLong)
		defer cancel()
		err = s.queue.do(ctx, q.Page, func(ctx context.Context) error {
			j, err := s.prepare(ctx, q)
			if errors.Is(err, demog.ErrInput) {
				// An error calls a policy by its name, which two may share. Its number finds the field.
				_, numbered := s.prepare(ctx, q.unnamed())
				return cmp.Or(numbered, err)
			} else if err == nil {
				answer, err = work(ctx, j)
			}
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
	return job{q, study, fmt.Sprintf("format = %d\nextends = %s\n%s", scenarios.Format, tomltree.FormatText(b.extends), changes)}, err
}

func (j job) analyse(ctx context.Context, full bool) (*view.Analysis, error) {
	years, err := view.ChooseYears(j.study.Assumptions.Start, j.study.Assumptions.End(), j.study.Policies, nil)
	if err != nil {
		return nil, err
	}
	a := &view.Analysis{Years: years}
	return a, a.Make(ctx, j.study, full, scenarios.DrawOptions{Draws: j.Draws, Seed: 1})
}

type runReply struct {
	Name    string   `json:"name"`
	Start   int      `json:"start"`
	End     int      `json:"end"`
	Year    int      `json:"year"`
	Finding []string `json:"finding"`
	// Result is what run --format json prints.
	Result any             `json:"result"`
	Effect *effect         `json:"effect"`
	Trends []report.Figure `json:"trends"`
	InYear []report.Figure `json:"in_year"`
	// Tables holds the command's tables and assumptions, as HTML.
	Tables   string   `json:"tables"`
	Warnings []string `json:"warnings"`
}

type effect struct {
	Marriages  float64 `json:"marriages"`
	Births     float64 `json:"births"`
	Population float64 `json:"population"`
}

func (s *Server) run(ctx context.Context, j job) (reply, error) {
	start, end := j.study.Assumptions.Start, j.study.Assumptions.End()
	a, err := j.analyse(ctx, false)
	if err != nil {
		return reply{}, err
	}
	defer a.Release()
	v := view.Run(a)
	answer := runReply{Name: report.Printable(j.study.Name), Start: start, End: end, Year: min(max(j.Year, start), end), Finding: printable(a.Finding()), Result: v.JSON, Warnings: printable(v.Warnings)}
	if a.Policy != nil {
		answer.Effect = new(effect(scenarios.EffectOf(a.Baseline, a.Policy)))
	}
	// Only the parts are charted, and the rest of an explanation is too slow for a slider.
	if a.Policy != nil && a.Explanation == nil {
		a.Explanation = new(scenarios.Explanation)
		if a.Explanation.Parts, err = projection.Explain(a.Baseline, a.Policy); err != nil {
			return reply{}, err
		}
	}
	markets, err := a.Markets(min(answer.Year, end-1))
	if err != nil {
		return reply{}, err
	}
	trends := a.Trends()
	figures := view.Figures(slices.Concat(trends, []chart.Chart{a.Pyramid(answer.Year)}, markets))
	answer.Trends, answer.InYear = figures[:len(trends)], figures[len(trends):]
	if answer.Tables, err = report.HTML(v.Document.Blocks...); err != nil {
		return reply{}, err
	}
	return jsonReply(answer)
}

func printable(lines []string) []string {
	shown := make([]string, len(lines))
	for i, line := range lines {
		shown[i] = report.Printable(line)
	}
	return shown
}

func (s *Server) toml(_ context.Context, j job) (reply, error) {
	return reply{"application/toml", "scenario.toml", []byte(j.file)}, nil
}

func (s *Server) report(ctx context.Context, j job) (reply, error) {
	a, err := j.analyse(ctx, true)
	if err != nil {
		return reply{}, err
	}
	defer a.Release()
	var page bytes.Buffer
	err = view.Run(a).WriteReport(&page, s.Version)
	return reply{"text/html", "report.html", page.Bytes()}, err
}
