package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// programs are what the test binary can stand in for. Some systems add to them.
var programs = map[string]func(){"marriagemkt": main}

func TestMain(m *testing.M) { testscript.Main(m, programs) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", RequireUniqueNames: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"matrix": command(matrix), "notepad": command(notepad), "regions": command(regions),
			"exits": command(exits), "json": command(jsonValue), "near": command(near), "setenv": command(setEnv), "addyear": command(addYear), "cohorts": command(cohorts),
		},
	})
}

func command(run func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated {
			ts.Fatalf("this command cannot be negated")
		}
		run(ts, args)
	}
}

// exits CODE COMMAND... runs a command that must fail with that code.
func exits(ts *testscript.TestScript, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

// lookUp follows a path such as parameters/men.scale/se. A list's item is
// named by its place from 0 or by its name, and # is the list's length.
func lookUp(ts *testscript.TestScript, file, path string) any {
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(file)), &value))
	for step := range strings.SplitSeq(path, "/") {
		fields, _ := value.(map[string]any)
		if items, ok := value.([]any); ok {
			fields = map[string]any{"#": float64(len(items))}
			for i, item := range items {
				fields[strconv.Itoa(i)] = item
				object, _ := item.(map[string]any)
				if name, ok := object["name"].(string); ok {
					fields[name] = item
				}
			}
		}
		var found bool
		if value, found = fields[step]; !found {
			ts.Fatalf("%s has no %s in %s", file, step, path)
		}
	}
	return value
}

// json FILE PATH WANT checks a value, written as JSON.
func jsonValue(ts *testscript.TestScript, args []string) {
	got, err := json.Marshal(lookUp(ts, args[0], args[1]))
	if ts.Check(err); string(got) != args[2] {
		ts.Fatalf("%s is %s, want %s", args[1], got, args[2])
	}
}

// setenv NAME FILE PATH keeps a value for later commands.
func setEnv(ts *testscript.TestScript, args []string) {
	ts.Setenv(args[0], fmt.Sprint(lookUp(ts, args[1], args[2])))
}

// near TOLERANCE FILE PATH WANT checks a number, relatively. WANT may instead be
// another file, to compare the number or list of numbers at the same path.
func near(ts *testscript.TestScript, args []string) {
	tolerance, err := strconv.ParseFloat(args[0], 64)
	ts.Check(err)
	numbers := func(file string) []any {
		value := lookUp(ts, file, args[2])
		if list, ok := value.([]any); ok {
			return list
		}
		return []any{value}
	}
	var want []any
	got := numbers(args[1])
	if number, err := strconv.ParseFloat(args[3], 64); err == nil {
		want = []any{number}
	} else {
		want = numbers(args[3])
	}
	if len(got) != len(want) || len(got) == 0 || got[0] == nil {
		ts.Fatalf("%s is %v, want %v", args[2], got, want)
	}
	for i := range got {
		if got[i] != want[i] && !(math.Abs(got[i].(float64)/want[i].(float64)-1) <= tolerance) {
			ts.Fatalf("%s[%d] is %v, want %v", args[2], i, got[i], want[i])
		}
	}
}

// addyear FILE YEAR prints a table with a year column before the others.
func addYear(ts *testscript.TestScript, args []string) {
	year := "year"
	for line := range strings.Lines(ts.ReadFile(args[0])) {
		_, err := ts.Stdout().Write([]byte(year + "," + line))
		ts.Check(err)
		year = args[1]
	}
}

// cohorts prints bell-shaped birth rates up to 1978, later for each younger cohort.
func cohorts(ts *testscript.TestScript, _ []string) {
	table := []string{"cohort,age,order,rate"}
	for cohort := 1925; cohort <= 1963; cohort++ {
		for age := 15; age <= min(49, 1978-cohort); age++ {
			for order, total := range []float64{0.85, 0.65, 0.3, 0.1, 0.05} {
				z := (float64(age) - 24 - 2.5*float64(order) - 0.05*float64(cohort-1925)) / 4
				rate := total * math.Exp(-z*z/2) / (4 * math.Sqrt(2*math.Pi))
				table = append(table, fmt.Sprintf("%d,%d,%d,%.5f", cohort, age, order+1, rate))
			}
		}
	}
	_, err := fmt.Fprintln(ts.Stdout(), strings.Join(table, "\n"))
	ts.Check(err)
}
