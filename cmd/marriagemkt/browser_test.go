package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// tab is the page of the serve command in a real browser.
type tab struct {
	t         *testing.T
	ctx       context.Context
	downloads string
	// complaints closes the browser, and returns the errors in its console.
	complaints func() []string
}

func openTab(t *testing.T, scenario string) *tab {
	t.Helper()
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	found := slices.IndexFunc(names, func(name string) bool { _, err := exec.LookPath(name); return err == nil })
	if found < 0 && os.Getenv("MARRIAGEMKT_NEED_BROWSER") != "" {
		t.Fatal("MARRIAGEMKT_NEED_BROWSER is set, but chromium is not installed")
	} else if found < 0 {
		t.Skip("the page is not tested, since chromium is not installed")
	}
	url, downloads := serving(t, scenario), t.TempDir()
	// The limit only keeps a fault from hanging the test.
	ctx, giveUp := context.WithTimeout(context.WithoutCancel(t.Context()), 5*time.Minute)
	ctx, quit := chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(names[found]), chromedp.NoSandbox, chromedp.WindowSize(1300, 900))...)
	ctx, closeTab := chromedp.NewContext(ctx)
	var errors []string
	var listening sync.WaitGroup
	p := &tab{t, ctx, downloads, func() []string {
		closeTab()
		quit()
		giveUp()
		listening.Wait()
		return errors
	}}
	t.Cleanup(func() { p.complaints() })
	console := chromedp.Console(ctx)
	listening.Go(func() {
		for m, err := range console {
			if err != nil {
				return
			} else if m.Type == "error" || m.IsException() {
				errors = append(errors, m.Text)
			}
		}
	})
	_, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: downloads})
	testkit.NoError(t, err)
	testkit.NoError(t, chromedp.Do(ctx, chromedp.Navigate(url)))
	p.settle()
	return p
}

func (p *tab) eval(expression string) string {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	testkit.NoError(p.t, err)
	return value
}

func elementJS(id string) string { return fmt.Sprintf("document.getElementById(%q)", id) }

func (p *tab) text(id string) string {
	p.t.Helper()
	return p.eval(elementJS(id) + "?.textContent ?? ''")
}

func (p *tab) settle() {
	p.t.Helper()
	testkit.NoError(p.t, chromedp.Do(p.ctx, chromedp.Poll[chromedp.Void](elementJS("results")+".ariaBusy === 'false'", chromedp.WithPollingInterval(20*time.Millisecond), chromedp.WithPollingTimeout(2*time.Minute))))
}

// press sends keys to a field, whose text they replace, and waits for the result.
func (p *tab) press(id, keys string) {
	p.t.Helper()
	p.eval(elementJS(id) + ".focus() ?? document.activeElement.select?.()")
	testkit.NoError(p.t, chromedp.Do(p.ctx, chromedp.KeyEvent(keys)))
	p.settle()
}

func (p *tab) download(button, name string) string {
	p.t.Helper()
	p.press(button, kb.Enter)
	file := filepath.Join(p.downloads, name)
	for info, err := os.Stat(file); err != nil || info.Size() == 0; info, err = os.Stat(file) {
		if status := p.text("download-status"); strings.HasPrefix(status, "Nothing") {
			p.t.Fatal(status)
		}
		time.Sleep(20 * time.Millisecond)
	}
	return file
}

// agreesWithCommandLine downloads the scenario, runs it, and compares the page's figures.
func (p *tab) agreesWithCommandLine() (toml string) {
	p.t.Helper()
	file := p.download("download-toml", "scenario.toml")
	var result struct{ Policy, Difference map[string][]float64 }
	testkit.NoError(p.t, json.Unmarshal([]byte(succeeding(p.t, "run", file, "--format", "json")), &result))
	want := map[string]float64{"population": result.Policy["population"][len(result.Policy["population"])-1]}
	for _, of := range []string{"marriages", "births"} {
		for _, d := range result.Difference[of] {
			want["added-"+of] += d
		}
	}
	for id, n := range want {
		if shown, err := strconv.ParseFloat(strings.ReplaceAll(p.text(id), ",", ""), 64); err != nil || shown != threeFigures(n) {
			p.t.Errorf("%s is %q on the page, and %v on the command line", id, p.text(id), n)
		}
	}
	return contentOf(p.t, file)
}

func threeFigures(n float64) float64 {
	return testkit.Must(strconv.ParseFloat(strconv.FormatFloat(math.Round(n), 'g', 3, 64), 64))
}

func TestPageGivesTheCommandLinesNumbers(t *testing.T) {
	p := openTab(t, "austria-1979")
	for _, step := range [][2]string{{"policy.1.multiply:slider", kb.ArrowRight + kb.ArrowRight}, {"add-policy", kb.Enter}, {"policy.2.lever", kb.ArrowDown}, {"fertility.marriage_effect:slider", kb.ArrowLeft}} {
		before := p.text("added-births")
		if p.press(step[0], step[1]); p.text("added-births") == before {
			t.Fatalf("%s left the effect at %q. %s", step[0], before, p.text("problem"))
		}
	}
	p.press("year", kb.ArrowRight+kb.ArrowRight)
	if !strings.Contains(p.text("chart-pyramid"), "in 1981") || !strings.Contains(p.text("chart-scarcity-map"), "in 1981") {
		t.Errorf("two steps from 1979 show %q", p.text("in-year"))
	}
	if toml := p.agreesWithCommandLine(); !strings.Contains(toml, "multiply = 1.12") || !strings.Contains(toml, `lever = "births"`) {
		t.Errorf("the download is:\n%s", toml)
	}
	if report := readReport(t, p.download("download-report", "report.html")); !strings.Contains(report.text, p.eval(elementJS("finding")+".firstChild.textContent")) {
		t.Error("the report has another finding than the page")
	}
	if complaints := p.complaints(); len(complaints) > 0 {
		t.Errorf("the console has %q", complaints)
	}
}

func TestPageKeepsItsChartsAfterABadValue(t *testing.T) {
	p := openTab(t, scenarioFile(t, shortScenario))
	shown := func() string { return p.eval(elementJS("trends")+".innerHTML") + p.text("headline") }
	good := shown()
	for _, c := range [][4]string{
		{"policy.1.multiply", "-1", "out of range", "1.1"}, {"policy.1.multiply", "1,2", "number", "1.1"}, {"policy.1.ages", "young", "young", kb.Backspace},
		{"policy.1.from", "3000", "3000", "1980"}, {"fertility.marriage_effect", "lots", "number", "0.5"}, {"projection.end", "1900", "1900", "1984"},
	} {
		id := c[0]
		if p.press(id, c[1]+kb.Tab); !strings.Contains(p.text(id+":problem"), c[2]) || p.eval(elementJS(id)+".ariaInvalid") != "true" || p.text("problem") == "" || shown() != good {
			t.Errorf("%s at %s says %q beside it, and %q above the charts", id, c[1], p.text(id+":problem"), p.text("problem"))
		}
		if p.press(id, c[3]+kb.Tab); p.text(id+":problem")+p.text("problem") != "" || shown() != good {
			t.Fatalf("%s, put right, says %q", id, p.text(id+":problem")+p.text("problem"))
		}
	}
	// The browser itself notes each refusal.
	if complaints := slices.DeleteFunc(p.complaints(), func(s string) bool { return strings.Contains(s, "422") }); len(complaints) > 0 {
		t.Errorf("the console has %q", complaints)
	}
}

func TestPageOfAUsersFile(t *testing.T) {
	file := scenarioFile(t, oddScenario)
	t.Chdir(filepath.Dir(file))
	p := openTab(t, filepath.Base(file))
	p.press("policy.2.multiply:slider", kb.ArrowRight)
	for _, id := range []string{"title", "finding", "tables"} {
		if !strings.Contains(p.text(id), oddStart) || strings.ContainsAny(p.text(id), "\x1b\u202e") {
			t.Errorf("#%s says %.200q", id, p.text(id))
		}
	}
	if n := p.eval(`document.querySelectorAll("body script, body img").length`); n != "0" {
		t.Errorf("a name made %s elements", n)
	}
	t.Chdir(t.TempDir())
	if toml := p.agreesWithCommandLine(); !strings.Contains(toml, filepath.ToSlash(file)) {
		t.Errorf("the download does not extend %s", file)
	}

	// Another scenario, chosen while a long run is on its way, has the last word.
	p.eval(`Object.assign(` + elementJS("projection.end") + `, { value: 2479 }).onchange()`)
	p.press("scenario", kb.ArrowDown)
	if title := p.text("title"); !strings.HasPrefix(title, "Austria") || !strings.Contains(p.text("headline"), "2029") {
		t.Errorf("after the change the page shows %.80q: %s", title, p.text("headline"))
	}
	p.press("policy.1:remove", kb.Enter)
	if p.text("added-births") != "" || p.text("chart-effect-births") != "" || p.text("population") == "" {
		t.Errorf("without a policy the page shows %q", p.text("headline"))
	}
	if complaints := p.complaints(); len(complaints) > 0 {
		t.Errorf("the console has %q", complaints)
	}
}
