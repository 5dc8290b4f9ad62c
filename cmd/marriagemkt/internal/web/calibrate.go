package web

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"slices"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/view"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/source"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// withUpload is [Server.withStudy], for a request with tables.
func (s *Server) withUpload(work func(context.Context, *upload) (reply, error)) endpoint {
	return func(r *http.Request) (answer reply, err error) {
		ctx, cancel := context.WithTimeoutCause(r.Context(), s.timeout, errTooLong)
		defer cancel()
		// The tables are read in turn too, which bounds the memory that they take.
		err = s.queue.do(ctx, "", func(ctx context.Context) error {
			u, err := readUpload(r)
			if err == nil {
				answer, err = work(ctx, u)
			}
			return err
		})
		return answer, err
	}
}

func (s *Server) inspect(_ context.Context, u *upload) (reply, error) {
	all := map[string]understanding{}
	for role := range u.files {
		all[role] = u.understand(role)
	}
	return jsonReply(all)
}

// years returns those of the population, and the one to calibrate to.
func (u *upload) years() (all []int, year int, err error) {
	for _, role := range []string{"population", "mortality", "fertility"} {
		if _, sent := u.files[role]; !sent {
			return nil, 0, input.Errorf("the table of %s is missing; a calibration needs population, mortality and fertility", role)
		}
	}
	t, err := u.read("population")
	if err != nil {
		return nil, 0, err
	}
	all = t.Years()
	if u.Year != 0 {
		return all, u.Year, nil
	}
	return all, all[len(all)-1], nil
}

// calibrate returns a calibration to a year, and the study that its files make.
func (u *upload) calibrate(ctx context.Context, year int) (*scenarios.Calibration, *scenarios.Study, error) {
	calibration, err := scenarios.Calibrate(ctx, scenarios.CalibrationData{
		Population: u.table("population"), Mortality: u.table("mortality"), Fertility: u.table("fertility"),
		Events: u.table("events"), Cohabiting: u.table("cohabiting"),
		Year: year, Date: u.Date, UnmarriedShare: u.UnmarriedShare,
	})
	if err != nil {
		return nil, nil, err
	}
	study, err := calibration.Check(ctx)
	return calibration, study, err
}

func (s *Server) calibrate(ctx context.Context, u *upload) (reply, error) {
	_, year, err := u.years()
	if err != nil {
		return reply{}, err
	}
	calibration, study, err := u.calibrate(ctx, year)
	if err != nil {
		return reply{}, err
	}
	summary, err := view.Calibration(calibration, study).Summary()
	if err != nil {
		return reply{}, err
	}
	// Nobody else can guess the id, and the list of scenarios leaves it out.
	b := &base{id: "tables-" + rand.Text(), extends: source.ScenarioFile, files: calibration.Files()}
	b.study = func() (*scenarios.Study, error) { return study, nil }
	s.calibrated.add(b)
	return jsonReply(struct {
		Scenario string `json:"scenario"`
		Year     int    `json:"year"`
		*view.Summary
	}{b.id, year, summary})
}

// backtestYear returns the latest count that is ten years before a year, or else the earliest after the first.
func backtestYear(counts []int, year int) (int, error) {
	const yearsAhead = 10
	earlier := slices.DeleteFunc(slices.Clone(counts[1:]), func(count int) bool { return count >= year })
	if len(earlier) == 0 {
		return 0, input.Errorf("a back-test needs three counts of the population: two to calibrate on, and one to score")
	}
	from := earlier[0]
	for _, count := range earlier {
		if count <= year-yearsAhead {
			from = count
		}
	}
	return from, nil
}

func (s *Server) backtest(ctx context.Context, u *upload) (reply, error) {
	counts, year, err := u.years()
	if err != nil {
		return reply{}, err
	}
	from, err := backtestYear(counts, year)
	if err != nil {
		return reply{}, err
	}
	_, study, err := u.calibrate(ctx, from)
	if err != nil {
		return reply{}, fmt.Errorf("the calibration to %d, for the back-test: %w", from, err)
	}
	observed := scenarios.Observations{Population: u.table("population"), Events: u.table("events")}
	scores, err := study.BacktestAgainst(ctx, observed, scenarios.DrawOptions{})
	if err != nil {
		return reply{}, err
	}
	summary, err := view.Backtest(scores).Summary()
	if err != nil {
		return reply{}, err
	}
	return jsonReply(summary)
}

// changesFile holds what the page changed, in a downloaded study.
const changesFile = "study.toml"

// archive returns a calibration's files and the page's changes, as one folder.
func (s *Server) archive(_ context.Context, j job) (reply, error) {
	var body bytes.Buffer
	archive := zip.NewWriter(&body)
	for _, f := range append(slices.Clip(j.base.files), scenarios.File{Name: changesFile, Content: []byte(j.file)}) {
		w, err := archive.Create("study/" + f.Name)
		if err == nil {
			_, err = w.Write(f.Content)
		}
		if err != nil {
			return reply{}, err
		}
	}
	err := archive.Close()
	return reply{contentType: zipType, file: "study.zip", body: body.Bytes()}, err
}
