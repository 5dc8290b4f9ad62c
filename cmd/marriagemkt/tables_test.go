package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/htmlindex"
)

// matrix FILE prints solve's market.csv in five-year groups, brides down and grooms across.
func matrix(ts *testscript.TestScript, args []string) {
	rows, err := csv.NewReader(strings.NewReader(ts.ReadFile(args[0]))).ReadAll()
	ts.Check(err)
	var counts [14][14]float64
	for _, row := range rows[1:] {
		var numbers [3]float64
		for i := range numbers {
			numbers[i], err = strconv.ParseFloat(row[i], 64)
			ts.Check(err)
		}
		counts[int(numbers[1])/5][int(numbers[0])/5] += numbers[2]
	}
	headings, body := "", ""
	for bride := 3; bride < len(counts); bride++ {
		label := fmt.Sprint(5*bride, "-", 5*bride+4)
		headings, body = headings+","+label, body+"\n"+label
		for _, n := range counts[bride][3:] {
			body += fmt.Sprintf(",%.6f", n)
		}
	}
	_, err = fmt.Fprintln(ts.Stdout(), "Marriages in 1979\nAge of bride,Age of groom\n"+headings+body)
	ts.Check(err)
}

// notepad ENCODING FROM TO saves a file with Windows line ends, and a mark if it is Unicode.
func notepad(ts *testscript.TestScript, args []string) {
	encoding, err := htmlindex.Get(args[0])
	ts.Check(err)
	text := strings.ReplaceAll(ts.ReadFile(args[1]), "\n", "\r\n")
	if strings.HasPrefix(args[0], "utf") {
		text = "\ufeff" + text
	}
	text, err = encoding.NewEncoder().String(text)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[2]), []byte(text), 0o666))
}

// regions FILE prints a population twice, as regions A and B, in German and with sex in codes.
func regions(ts *testscript.TestScript, args []string) {
	_, rows, _ := strings.Cut(ts.ReadFile(args[0]), "\n")
	german := strings.NewReplacer("1979,", "31.12.1978;", "female", "2", "male", "1", "never_married", "ledig", "married", "verheiratet", ",", ";")
	table := "Gebiet;Stichtag;Geschlecht;Alter;Familienstand;Anzahl\n"
	for row := range strings.Lines(german.Replace(rows)) {
		table += "A;" + row + "B;" + row
	}
	_, err := fmt.Fprint(ts.Stdout(), table)
	ts.Check(err)
}
