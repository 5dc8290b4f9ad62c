package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestScheduleScripts runs scripts that start with the files of examples/.
func TestScheduleScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/schedule", RequireUniqueNames: true,
		Setup: func(env *testscript.Env) error { return os.CopyFS(env.WorkDir, os.DirFS("../../examples")) },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": command(exits), "json": command(jsonValue), "near": command(near), "addyear": command(addYear), "cohorts": command(cohorts),
			"firstbirths": command(firstBirths),
		},
	})
}

// firstbirths prints a survey in which 90% have a first birth, at a normal age
// of mean 24 and SD 3, and two years later in the city. A rival birth, which
// has mean 26 everywhere, comes first for some.
func firstBirths(ts *testscript.TestScript, _ []string) {
	random := rand.New(rand.NewPCG(1, 2))
	table := []string{"age,age_at_first_birth,place,kind,weight"}
	for i := range 20_000 {
		age, birth, kind := 30+20*random.Float64(), 24+3*random.NormFloat64()+2*float64(i%2), "marital"
		if random.Float64() > 0.9 {
			birth = 99
		}
		if rival := 26 + 3*random.NormFloat64(); random.Float64() < 0.3 && rival < birth {
			birth, kind = rival, "other"
		}
		cell := fmt.Sprintf("%.2f", birth)
		if birth > age {
			cell, kind = "childless", ""
		}
		table = append(table, fmt.Sprintf("%.2f,%s,%s,%s,%d", age, cell, [...]string{"village", "city"}[i%2], kind, 1+random.IntN(2)))
	}
	_, err := fmt.Fprintln(ts.Stdout(), strings.Join(table, "\n"))
	ts.Check(err)
}
