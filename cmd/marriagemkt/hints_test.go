package main

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/xuri/excelize/v2"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// TestHints pastes the options that messages offer, and fails if the source has a hint that no script follows.
func TestHints(t *testing.T) {
	var mutex sync.Mutex
	var users []*user
	t.Run("scripts", func(t *testing.T) {
		testscript.Run(t, testscript.Params{
			Dir:                "testdata/hints",
			RequireUniqueNames: true,
			Setup: func(env *testscript.Env) error {
				mutex.Lock()
				defer mutex.Unlock()
				u := &user{}
				users = append(users, u)
				env.Values[userKey{}] = u
				env.Setenv("CASES", testkit.Must(filepath.Abs("../../internal/table/testdata/cases")))
				return nil
			},
			Cmds: map[string]func(*testscript.TestScript, bool, []string){
				"try":      command(try),
				"follow":   command(follow),
				"settled":  command(settled),
				"without":  command(without),
				"first":    command(firstValue),
				"workbook": command(workbook),
				"near":     command(near),
				"rescale":  command(rescale),
			},
		})
	})
	if t.Failed() || len(users) < len(testkit.Must(os.ReadDir("testdata/hints"))) {
		return // some scripts were cut short, or not run
	}
	var followed []string
	for _, u := range users {
		followed = append(followed, u.followed...)
	}
	for _, h := range hintsInSource(t) {
		if !slices.ContainsFunc(followed, h.pattern.MatchString) {
			t.Errorf("%s: no script follows the hint %q", h.place, h.text)
		}
	}
	if t.Failed() {
		t.Log(howToFollow)
	}
}

const howToFollow = `For each such hint, add a small table that draws it to a script in
cmd/marriagemkt/testdata/hints, and three lines like these:

	try convert regions.csv --as population
	follow 'add them up with'
	settled 36

"follow" takes the message's words just before the option, then BLANK=ANSWER for each blank, such as NAME=region.
"settled" takes the right sum of the output's last column; or check a figure after it with "first FILE COLUMN WANT".
If the text has no option that could be pasted, add a phrase of it to nothingToPaste in hintsource_test.go instead.`

type userKey struct{}

// user is the state of one script.
type user struct {
	// args are those of the last command, and err is how it ended.
	args []string
	err  error
	// followed holds each message whose hint was taken.
	followed []string
}

// try ARGS... runs the program, which may refuse.
func try(ts *testscript.TestScript, args []string) {
	u := ts.Value(userKey{}).(*user)
	u.args = args
	u.err = ts.Exec("marriagemkt", args...)
}

var (
	pastedFlag = regexp.MustCompile(`^ ?(--[a-z-]+) (?:"([^"]*)"|'([^']*)'|([^\s,;)]+))`)
	pastedKey  = regexp.MustCompile(`^\w+ = (\[[^\]]*\]|"[^"]*")`)
)

// follow WORDS [BLANK=ANSWER]... tries the last command again with the options that its message has after
// WORDS. Each answer fills the first such blank. A key goes at the end of the scenario, the command's first argument.
func follow(ts *testscript.TestScript, args []string) {
	u := ts.Value(userKey{}).(*user)
	messages := strings.Split(ts.ReadFile("stderr"), "\n")
	at := slices.IndexFunc(messages, func(m string) bool { return strings.Contains(m, args[0]) })
	if at < 0 {
		ts.Fatalf("no message has %q", args[0])
	}
	u.followed = append(u.followed, messages[at])
	_, hint, _ := strings.Cut(messages[at], args[0])
	hint = strings.TrimSpace(hint)
	for _, pair := range args[1:] {
		blank, answer, _ := strings.Cut(pair, "=")
		if !strings.Contains(hint, blank) {
			ts.Fatalf("%q has no %s to fill in", hint, blank)
		}
		hint = strings.Replace(hint, blank, answer, 1)
	}
	if key := pastedKey.FindString(hint); key != "" {
		scenario := ts.MkAbs(u.args[1])
		ts.Check(os.WriteFile(scenario, []byte(ts.ReadFile(scenario)+key+"\n"), 0o600))
		try(ts, u.args)
		return
	}
	flags := flagsOpening(hint)
	if len(flags) == 0 {
		ts.Fatalf("%q does not start with an option", hint)
	}
	try(ts, slices.Concat(u.args, flags))
}

// without FLAG takes a flag and its value from the last command, for a hint that replaces them.
func without(ts *testscript.TestScript, args []string) {
	u := ts.Value(userKey{}).(*user)
	at := slices.Index(u.args, args[0])
	u.args = slices.Concat(u.args[:at], u.args[at+2:])
}

// flagsOpening returns the flags at the start of a text, as a shell would pass them.
func flagsOpening(text string) (flags []string) {
	for {
		m := pastedFlag.FindStringSubmatch(text)
		if m == nil {
			return flags
		}
		flags = append(flags, m[1], m[2]+m[3]+m[4])
		text = text[len(m[0]):]
	}
}

// settled [TOTAL] checks that the last command worked and offers nothing more,
// and that the last column of its output adds up to TOTAL.
func settled(ts *testscript.TestScript, args []string) {
	u := ts.Value(userKey{}).(*user)
	ts.Check(u.err)
	if offer := tableOption.FindString(ts.ReadFile("stderr")); offer != "" {
		ts.Fatalf("a message still offers %s", offer)
	}
	if len(args) == 0 {
		return
	}
	total := 0.0
	for _, row := range csvIn(ts, "stdout")[1:] {
		total += numberIn(ts, row[len(row)-1])
	}
	if want := numberIn(ts, args[0]); math.Abs(total-want) > 1e-6*math.Abs(want) {
		ts.Fatalf("the values add up to %v, want %v", total, want)
	}
}

// first FILE COLUMN WANT checks a column's first value, to two decimals.
func firstValue(ts *testscript.TestScript, args []string) {
	rows := csvIn(ts, args[0])
	got := numberIn(ts, rows[1][slices.Index(rows[0], args[1])])
	if math.Abs(got-numberIn(ts, args[2])) > 0.005 {
		ts.Fatalf("%s is %v, want %s", args[1], got, args[2])
	}
}

// rescale FROM TO FACTOR copies a table with its last column multiplied.
func rescale(ts *testscript.TestScript, args []string) {
	rows := csvIn(ts, args[0])
	for _, row := range rows[1:] {
		last := len(row) - 1
		row[last] = strconv.FormatFloat(numberIn(ts, row[last])*numberIn(ts, args[2]), 'f', -1, 64)
	}
	var out strings.Builder
	ts.Check(csv.NewWriter(&out).WriteAll(rows))
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), []byte(out.String()), 0o600))
}

// workbook FILE TABLE... makes a workbook with a sheet for each table.
func workbook(ts *testscript.TestScript, args []string) {
	book := excelize.NewFile()
	for _, name := range args[1:] {
		_, err := book.NewSheet(name)
		ts.Check(err)
		for i, row := range csvIn(ts, name) {
			ts.Check(book.SetSheetRow(name, "A"+strconv.Itoa(i+1), &row))
		}
	}
	ts.Check(book.SaveAs(ts.MkAbs(args[0])))
}

func csvIn(ts *testscript.TestScript, file string) [][]string {
	rows, err := csv.NewReader(strings.NewReader(ts.ReadFile(file))).ReadAll()
	ts.Check(err)
	return rows
}

func numberIn(ts *testscript.TestScript, text string) float64 {
	number, err := strconv.ParseFloat(text, 64)
	ts.Check(err)
	return number
}
