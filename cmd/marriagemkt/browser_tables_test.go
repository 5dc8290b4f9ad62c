package main

import (
	"archive/zip"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func (p *tab) await(id string) string {
	p.t.Helper()
	poll := chromedp.Poll[chromedp.Void](elementJS(id)+".ariaBusy === 'false'",
		chromedp.WithPollingInterval(20*time.Millisecond), chromedp.WithPollingTimeout(2*time.Minute))
	testkit.NoError(p.t, chromedp.Do(p.ctx, poll))
	return p.text(id)
}

// drop lets go of a file over a table's field, and returns how it was read. Its content is a JavaScript expression.
func (p *tab) drop(role, name, content string) string {
	p.t.Helper()
	p.eval(fmt.Sprintf(`(() => {
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File([%s], %q));
		%s.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
	})()`, content, name, elementJS(role+"-file")))
	return p.await(role + "-read")
}

func bytesJS(content []byte) string {
	return fmt.Sprintf("Uint8Array.from(atob(%q), (c) => c.charCodeAt(0))", base64.StdEncoding.EncodeToString(content))
}

func (p *tab) expect(what, got string, wanted ...string) {
	p.t.Helper()
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			p.t.Fatalf("%s lacks %q: %.600s", what, want, got)
		}
	}
}

func TestPageGoesFromTablesToAReport(t *testing.T) {
	t.Parallel()
	german := func(name string) []byte { return testkit.Must(os.ReadFile(realdata.Path(t, "germany/"+name+".csv"))) }
	population := german("population")
	p := openTab(t, "austria-1979")
	p.eval(elementJS("own-tables") + ".open = true")

	p.expect("a wrong file", p.drop("population", "rates.csv", bytesJS(german("fertility"))), "rates.csv", "has no count column")
	p.expect("a large file", p.drop("population", "large.csv", "new Uint8Array(33 * 2 ** 20)"), "limit of 32 MiB")
	hostile := `../../etc/<img src=x onerror=alert(1)>".csv`
	p.expect("a hostile name", p.drop("population", hostile, `"no table"`), "img_src_x_onerror_alert_1_")

	// With a second region, the reader asks which is meant, and its answer is a button.
	var regions strings.Builder
	for i, line := range strings.Split(strings.TrimSpace(string(population)), "\n") {
		if i == 0 {
			regions.WriteString("region," + line + "\n")
		} else {
			regions.WriteString("Germany," + line + "\nAtlantis," + line + "\n")
		}
	}
	p.expect("the question", p.drop("population", hostile, bytesJS([]byte(regions.String()))), "Keep the rows with region=")
	p.eval(`[...document.querySelectorAll("#population-read button")].find((b) => b.textContent.includes("region=")).click()`)
	p.expect("the answer", p.await("population-read"), "the total for 2025 is 83,")
	p.drop("mortality", "mortality.csv", bytesJS(german("mortality")))
	p.drop("fertility", "fertility.csv", bytesJS(german("fertility")))

	p.press("calibrate", kb.Enter)
	p.expect("the status", p.await("tables-status"), "Calibrated")
	p.expect("the back-test", p.text("backtest"), "Calibrated to 2015: a back-test", "wrong")
	p.eval(elementJS("evidence") + `.value = "austria-1987"`)
	p.press("add-evidence", kb.Enter)
	p.expect("the finding", p.text("finding"), `With "austria-1987", there are`)
	p.press("policy.1.payment", "1000"+kb.Tab)

	page := p.download("download-report", "report.html")
	p.expect("the report", string(testkit.Must(os.ReadFile(page))), "Calibrated to 2025", "Frimmel", "Observed")
	study := testkit.Must(zip.OpenReader(p.download("download-study", "study.zip")))
	defer func() { _ = study.Close() }()
	dir := t.TempDir()
	testkit.NoError(t, os.CopyFS(dir, study))
	finding, _, _ := strings.Cut(p.text("finding"), " from 2030")
	p.expect("the downloaded study", strings.Join(strings.Fields(succeeds(t, dir, "run", filepath.Join("study", "study.toml"))), " "), finding)
	if n := p.eval(`document.querySelectorAll("body img").length`); n != "0" {
		t.Errorf("the page has %s images", n)
	}

	// The report's charts can be read by keyboard, and its pyramid stepped through the years.
	testkit.NoError(t, chromedp.Do(p.ctx, chromedp.Navigate("file://"+filepath.ToSlash(page))))
	p.eval(`document.querySelector("#population .chart").focus()`)
	testkit.NoError(t, chromedp.Do(p.ctx, chromedp.KeyEvent(kb.ArrowRight)))
	p.expect("the value read", p.eval(`document.querySelector("#population .tip").textContent`), "Year 1993", "Observed: 81,000,000")
	p.eval(`document.querySelector("#pyramid input").focus()`)
	testkit.NoError(t, chromedp.Do(p.ctx, chromedp.KeyEvent(kb.ArrowLeft)))
	p.expect("the pyramid", p.eval(`document.querySelector("#pyramid [data-frame]:not([hidden])").textContent`), "population in 2070")
	if complaints := p.complaints(); len(complaints) > 0 {
		t.Errorf("the console has %q", complaints)
	}
}
