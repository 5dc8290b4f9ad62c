package main

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

const (
	shortScenario = "extends = 'austria-1979'\nprojection.end = 1984\n"
	// oddStart would be markup in a page, and a formula in a spreadsheet.
	oddStart = `=1+1 <script>x</script><img src=x>"&`
)

var oddScenario = strings.ReplaceAll(shortScenario+`name = ODD
population.source = ODD
policy = [{ name = ODD, source = ODD, lever = "Births", from = 1980, multiply = 1.1, payment = 100 }]
`, "ODD", `"`+strings.ReplaceAll(oddStart, `"`, `\"`)+` '\u001b[2J\u202e\uffff 婚姻 Брак `+strings.Repeat("long ", 300)+`"`)

func succeeding(t *testing.T, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	if code := execute(t.Context(), args, &stdout, &stderr); code != 0 || (!slices.Contains(args, "json") && strings.ContainsAny(stdout.String()+stderr.String(), "\x1b\u202e")) {
		t.Fatalf("%.80q: exit %d\n%.2000q\n%.2000q", args, code, &stderr, &stdout)
	}
	return stdout.String()
}

func fileHolding(t *testing.T, name, content string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), name)
	testkit.NoError(t, os.WriteFile(file, []byte(content), 0o666))
	return file
}

func scenarioFile(t *testing.T, toml string) string { return fileHolding(t, "mine.toml", toml) }

func contentOf(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	testkit.NoError(t, err)
	return string(content)
}

// reportPage is what a reader finds in a report.
type reportPage struct {
	text, finding string
	charts        []string
}

func textUnder(n *html.Node) (texts []string) {
	for d := range n.Descendants() {
		if d.Type == html.TextNode && strings.TrimSpace(d.Data) != "" && d.Parent.Data != "style" {
			texts = append(texts, d.Data)
		}
	}
	return texts
}

var (
	notANumber = regexp.MustCompile(`NaN|\bInf\b|%!|e-(09|1\d)\b`)
	embedded   = regexp.MustCompile(`base64,[^"]*`)
	hasWord    = regexp.MustCompile(`\pL{3}`)
)

// readReport checks what must hold of every report.
func readReport(t *testing.T, file string) (page reportPage) {
	t.Helper()
	source := contentOf(t, file)
	if bad := notANumber.FindString(embedded.ReplaceAllString(source, "")); bad != "" || len(source) >= 2e6 || strings.ContainsAny(source, "\x1b\u202e") || strings.Contains(source, "url(") || strings.Contains(source, "@import") {
		t.Errorf("the report has %d bytes, and holds %q or something else that it should not", len(source), bad)
	}
	root, err := html.Parse(strings.NewReader(source))
	testkit.NoError(t, err)
	const allowed = "html head meta link title style body main h1 h2 section p a ul li div table thead tbody tr th td footer figure figcaption svg g path text image label input output"
	for n := range root.Descendants() {
		if n.Type != html.ElementNode {
			continue
		}
		has := map[string]string{}
		for _, a := range n.Attr {
			if has[a.Key] = a.Val; a.Key == "src" || strings.HasPrefix(a.Key, "on") || (a.Key == "href" && !strings.HasPrefix(a.Val, "data:") && !strings.HasPrefix(a.Val, "#")) {
				t.Errorf("a %s has %s=%.40q", n.Data, a.Key, a.Val)
			}
		}
		switch {
		case n.Data == "script" && n.FirstChild.Data == report.Script:
		case !slices.Contains(strings.Fields(allowed), n.Data):
			t.Errorf("the report has a %s", n.Data)
		case has["class"] == "finding":
			page.finding = strings.Join(textUnder(n), " ")
		case n.Data == "figure" && slices.Contains(page.charts, has["id"]):
			t.Errorf("two charts are called %s", has["id"])
		case n.Data == "figure":
			page.charts = append(page.charts, has["id"])
		case n.Data == "svg":
			checkChart(t, n, page.charts[len(page.charts)-1], has["aria-label"])
		}
	}
	if page.text = strings.Join(textUnder(root), " "); !strings.ContainsAny(page.finding, "0123456789") || !strings.Contains(page.text, "SHA-256") {
		t.Errorf("the report lacks its inputs, or a finding: %q", page.finding)
	}
	return page
}

func checkChart(t *testing.T, svg *html.Node, name, alternative string) {
	t.Helper()
	var title, across, up string
	for n := range svg.Descendants() {
		if n.Data != "text" || n.FirstChild == nil || !hasWord.MatchString(n.FirstChild.Data) {
			continue
		}
		switch words := n.FirstChild.Data; {
		case title == "":
			title = words
		case strings.HasPrefix(n.Parent.Attr[0].Val, "rotate"):
			up = words
		default:
			if y, _ := strconv.ParseFloat(n.Attr[1].Val, 64); y > -15 { // at the foot
				across = words
			}
		}
	}
	if start, _, _ := strings.Cut(title, "..."); title == "" || across == "" || (up == "" && name != "influences") || !strings.HasPrefix(alternative, start) || len(alternative) < len(title)+10 {
		t.Errorf("%s has the title %q, the axes %q and %q, and the alternative %.200q", name, title, across, up, alternative)
	}
}

func cohortRates() string {
	table := "cohort,age,order,rate\n"
	for cohort := 1925; cohort <= 1963; cohort++ {
		for age := 15; age <= min(49, 1978-cohort); age++ {
			for order, total := range []float64{0.85, 0.65, 0.3, 0.1, 0.05} {
				z := (float64(age) - 24 - 2.5*float64(order)) / 4
				table += fmt.Sprintf("%d,%d,%d,%.5f\n", cohort, age, order+1, total*math.Exp(-z*z/2)/10)
			}
		}
	}
	return table
}

func TestEveryReport(t *testing.T) {
	short, truth := scenarioFile(t, shortScenario), t.TempDir()
	succeeding(t, "run", short, "--set", "policy=", "--set", "market.men.scale=0.8", "--out", truth)
	words := strings.NewReplacer("SHORT", short, "TRUTH", truth, "EXAMPLES", filepath.Join("..", "..", "examples"), "RATES", fileHolding(t, "rates.csv", cohortRates()))
	const ofRun = "marriages births tfr population births-by-order cohorts pyramid-start pyramid marriage-map"
	const ofBaseline = "population marriages births tfr net_migration life_expectancy_female life_expectancy_male share_65_plus births-by-order cohorts pyramid-start pyramid marriage-map"
	const ofEffect, ofMarket = "effect-marriages effect-births effect-tfr ", " scarcity-map wishes"
	for _, c := range []struct{ command, charts, says string }{
		{"run SHORT", ofEffect + ofRun + ofMarket, "Scarcity is positive where men are the scarce side"},
		{"run SHORT --set policy=", ofBaseline + ofMarket, "No interval was drawn"},
		{"run SHORT --set policy= --set projection.end=2479", ofBaseline + ofMarket, "in 2479"},
		{"run SHORT --set policy= --set projection.end=1980", ofBaseline + ofMarket, "Marriages number"},
		{"run SHORT --set policy.1.from=1979 --set projection.end=1980", ofEffect + ofRun + ofMarket, "births in 1979"},
		{"run SHORT --set policy.1.multiply=1", ofEffect + ofRun + ofMarket, "as many marriages and as many births"},
		{"run SHORT --set policy.1.status= --set policy.1.multiply=0 --set policy.1.from=1979", ofEffect + ofRun + ofMarket, "fewer marriages"},
		{"run SHORT --set market.model=choo-siow", ofEffect + ofRun, "more marriages"},
		{"run SHORT --set market.model=female-dominant", ofEffect + ofRun, "more marriages"},
		{"run marriage-grant --set projection.end=2032 --draws 10", ofEffect + strings.Replace(ofRun, "population", "population influences", 1) + ofMarket, "90% interval"},
		{"solve SHORT", "marriage-map" + ofMarket, "marriages"},
		{"solve SHORT --set market.model=harmonic", "marriage-map", "marriages"},
		{"compare SHORT legal-age", "population difference-population marriages difference-marriages births difference-births tfr difference-tfr", "Compared with"},
		{"sweep SHORT --vary policy.1.multiply=1:1.2:2 --vary fertility.marriage_effect=0:1:2", "population-1984 marriages-1983 births-1983 total-fertility-1983 added-marriages added-births", "4 times"},
		{"sweep SHORT --set policy= --vary divorce.rate=0:0.01:2", "population-1984 marriages-1983 births-1983 total-fertility-1983", "2 times"},
		{"sweep SHORT --seek effect.marriages@1980=1000 --by policy.1.multiply", "", "--set policy.1.multiply=1.0"},
		{"backtest SHORT --population TRUTH/population.csv", "errors errors-by-age status-male status-female", "wrong status"},
		{"fit market --marriages TRUTH/marriages.csv --population TRUTH/population.csv --year 1979 --male-ages 18-35 --female-ages 16-33", "margins residuals observed fitted", "wrong pair of ages"},
		{"fit fertility RATES --adjustment none", "completed orders cohorts residuals", "projected to end with 1.9"},
		{"fit schedule EXAMPLES/colombia-1976-individual.csv --ages 25-29", "fit residuals pp qq curve", "the mean age is 21.3"},
		{"fit schedule EXAMPLES/colombia-1976-individual.csv --ages 25-29 --covariates age", "curve", "average covariates"},
		{"fit schedule EXAMPLES/colombia-1976-household.csv --model hernes", "fit residuals curve", "ever marry"},
		{"fit schedule EXAMPLES/us-white-women-first-marriage.csv --model feeney --by year_aged_20", "fit-1 fit-2 fit-3 fit-4 fit-5 fit-6 curve", "15 groups"},
	} {
		t.Run(c.command, func(t *testing.T) {
			t.Parallel()
			args, dir := strings.Fields(c.command), t.TempDir()
			for i := range args {
				args[i] = words.Replace(args[i])
			}
			succeeding(t, append(args, "--out", dir)...)
			if page := readReport(t, filepath.Join(dir, "report.html")); strings.Join(page.charts, " ") != c.charts || !strings.Contains(page.text, c.says) {
				t.Errorf("got the charts %v and the finding %q", page.charts, page.finding)
			}
		})
	}
}

func TestFilesAreRefusedWhereThereAreNone(t *testing.T) {
	for _, command := range []string{"run --charts svg", "run --workbook", "run --out DIR --charts gif", "sweep --seek tfr@2040=1.5 --by policy.1.multiply --out DIR --charts svg"} {
		var stderr strings.Builder
		args := strings.Fields(command)
		if i := slices.Index(args, "DIR"); i >= 0 {
			args[i] = t.TempDir()
		}
		if code := execute(t.Context(), args, io.Discard, &stderr); code != exitBadInput || !strings.Contains(stderr.String(), "charts") {
			t.Errorf("%s: exit %d, %s", command, code, &stderr)
		}
	}
}

func csvRows(t *testing.T, path ...string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(contentOf(t, path...))).ReadAll()
	testkit.NoError(t, err)
	return rows
}

func TestFindingAgreesWithTheTables(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	succeeding(t, "run", "marriage-grant", "--set", "projection.end=2035", "--draws", "10", "--out", dir)
	// sum adds up a column, over the rows that start in some way.
	sum := func(table, column string, start ...string) (total float64) {
		rows := csvRows(t, dir, table+".csv")
		for _, row := range rows[1:] {
			if slices.Equal(row[:len(start)], start) {
				n, err := strconv.ParseFloat(row[slices.Index(rows[0], column)], 64)
				testkit.NoError(t, err)
				total += n
			}
		}
		return total
	}
	people := func(run, year string) float64 { return sum("population", "count", run, year) }
	added := func(table string) float64 { return sum(table, "count", "policy") - sum(table, "count", "baseline") }
	finding := readReport(t, filepath.Join(dir, "report.html")).finding
	for pattern, want := range map[string][]float64{
		`N more marriages \(90% interval N to N\)`:                      {added("marriages"), sum("totals", "p05", "marriages"), sum("totals", "p95", "marriages")},
		`N more births \(90% interval N to N\) from 2030 to 2034`:       {added("births"), sum("totals", "p05", "births"), sum("totals", "p95", "births")},
		`N more people .* in 2035`:                                      {people("policy", "2035") - people("baseline", "2035")},
		`population goes from N in 2021 to N in 2035 \(90% interval N `: {people("baseline", "2021"), people("baseline", "2035"), sum("intervals", "p05", "baseline", "2035", "population")},
		`come to N, .* first generation costs N`:                        {sum("cost", "value", "discounted"), sum("cost", "value", "per_added_birth_first_generation")},
	} {
		said := regexp.MustCompile(strings.ReplaceAll(pattern, "N", `\+?([\d,.]*\d)( million| billion|)`)).FindStringSubmatch(finding)
		for i := range want {
			if said == nil {
				t.Fatalf("no %s in %q", pattern, finding)
			}
			n, err := strconv.ParseFloat(strings.ReplaceAll(said[1+2*i], ",", ""), 64)
			if n *= map[string]float64{"": 1, " million": 1e6, " billion": 1e9}[said[2+2*i]]; err != nil || fmt.Sprintf("%.3g", n) != fmt.Sprintf("%.3g", want[i]) {
				t.Errorf("it says %q, and the tables have %v", said[0], want)
			}
		}
	}
}

func TestSameInputGivesSameFiles(t *testing.T) {
	t.Parallel()
	short, first, second := scenarioFile(t, shortScenario), t.TempDir(), t.TempDir()
	for _, dir := range []string{first, second} {
		succeeding(t, "run", "usa", "--set", "projection.end=2024", "--set", "policy.1.from=2022", "--draws", "4", "--out", filepath.Join(dir, "run"), "--charts", "svg")
		succeeding(t, "solve", short, "--out", filepath.Join(dir, "solve"), "--charts", "png,pdf", "--workbook")
	}
	files, err := filepath.Glob(filepath.Join(first, "*", "*"))
	if testkit.NoError(t, err); !slices.Contains(files, filepath.Join(first, "solve", "chart-wishes.pdf")) {
		t.Fatalf("got %v", files)
	}
	for _, file := range files {
		if contentOf(t, file) != contentOf(t, second, strings.TrimPrefix(file, first)) {
			t.Errorf("%s differs", filepath.Base(file))
		}
		if filepath.Ext(file) == ".png" {
			_, err := png.Decode(strings.NewReader(contentOf(t, file)))
			testkit.NoError(t, err)
		}
	}
}

func TestUsersTextStaysTextInEveryFile(t *testing.T) {
	odd := fileHolding(t, "-1 '&婚姻.toml", oddScenario)
	groups := "group,age,ever_married,never_married\n"
	for _, group := range []string{`"` + strings.ReplaceAll(oddStart, `"`, `""`) + "\x1b\u202e\"", "+a", "-b", "@婚姻"} {
		for age := 15; age < 40; age++ {
			married := int(90 / (1 + math.Exp(float64(22-age)/2)))
			groups += fmt.Sprintf("%s,%d,%d,%d\n", group, age, married, 100-married)
		}
	}
	for _, args := range [][]string{
		{"run", odd, "--set", "projection.end=1981"}, {"solve", odd}, {"compare", odd, scenarioFile(t, shortScenario)},
		{"sweep", odd, "--set", "policy.1.name=@<b>", "--vary", "policy.@<b>.multiply=1:2:2"},
		{"fit", "schedule", fileHolding(t, "=&.csv", groups), "--by", "group"},
	} {
		t.Run(args[0], func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			screen := succeeding(t, append(args, "--out", dir, "--charts", "svg", "--workbook")...)
			page := readReport(t, filepath.Join(dir, "report.html"))
			if !strings.Contains(page.text, oddStart) || !strings.Contains(screen, "<script>") {
				t.Errorf("the name is lost: %.300q", page.text)
			}
			for _, name := range page.charts {
				var svg struct {
					Scripts []string `xml:"g>text>script"`
				}
				if testkit.NoError(t, xml.Unmarshal([]byte(contentOf(t, dir, "chart-"+name+".svg")), &svg)); svg.Scripts != nil {
					t.Errorf("%s has a script", name)
				}
			}
			book, err := excelize.OpenFile(filepath.Join(dir, "results.xlsx"))
			testkit.NoError(t, err)
			defer func() { testkit.NoError(t, book.Close()) }()
			tables, err := filepath.Glob(filepath.Join(dir, "*.csv"))
			if testkit.NoError(t, err); len(book.GetSheetList()) != len(tables)+1 {
				t.Errorf("%v are in the sheets %v", tables, book.GetSheetList())
			}
			for _, table := range tables {
				for _, cell := range slices.Concat(csvRows(t, table)...) {
					if _, err := strconv.ParseFloat(cell, 64); err != nil && (strings.IndexAny(cell, "=+-@") == 0 || strings.ContainsAny(cell, "\x1b\u202e")) {
						t.Fatalf("%s has the cell %.40q", filepath.Base(table), cell)
					}
				}
			}
			about, err := book.GetCols("about")
			testkit.NoError(t, err)
			at := slices.IndexFunc(about[1], func(s string) bool { return strings.HasPrefix(s, oddStart) })
			if formula, _ := book.GetCellFormula("about", fmt.Sprint("B", at+1)); formula != "" || (at < 0 && args[0] != "compare") {
				t.Errorf("the workbook has the formula %q, and the name in row %d", formula, at+1)
			}
		})
	}
}
