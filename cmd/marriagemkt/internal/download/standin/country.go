package standin

import (
	"fmt"
	"math"
	"strconv"
)

// The years of the made-up country.
const firstYear, lastYear = 2017, 2020

// Empty returns the three required tables, with no cells.
func Empty() *Service {
	return &Service{Tables: map[string]*Table{
		"demo_pjanmarsta": {Dimensions: []string{"time", "marsta", "geo", "age", "sex"}},
		"demo_mlifetable": {Dimensions: []string{"indic_de", "sex", "age", "geo", "time"}},
		"demo_frate":      {Dimensions: []string{"age", "agedef", "geo", "time"}},
	}}
}

// MadeUp returns all seven tables of an invented country, under Malta's code.
func MadeUp() *Service {
	s := Empty()
	s.Tables["demo_fordagec"] = &Table{Dimensions: []string{"ord_brth", "age", "geo", "time"}}
	s.Tables["demo_fagec"] = &Table{Dimensions: []string{"indic_de", "age", "geo", "time"}}
	s.Tables["demo_nind"] = &Table{Dimensions: []string{"indic_de", "geo", "time"}}
	s.Tables["demo_ndivind"] = &Table{Dimensions: []string{"indic_de", "geo", "time"}}
	for year := firstYear; year <= lastYear; year++ {
		time := strconv.Itoa(year)
		for _, sex := range []string{"M", "F", "T"} {
			addPeople(s.Tables["demo_pjanmarsta"], time, sex)
			addDeaths(s.Tables["demo_mlifetable"], time, sex)
		}
		addBirths(s, time)
		s.Tables["demo_nind"].Add(7000, "MARRIAGE", "MT", time)
		s.Tables["demo_nind"].Add(4.4, "GNUPRT", "MT", time)
		s.Tables["demo_ndivind"].Add(1500, "DIV", "MT", time)
		s.Tables["demo_ndivind"].Add(99999, "DIV", "CY", time)
	}
	return s
}

// Age returns Eurostat's code for a single age.
func Age(age int) string {
	if age == 0 {
		return "Y_LT1"
	}
	return fmt.Sprint("Y", age)
}

// DeathRate is the made-up country's.
func DeathRate(age int) float64 { return 0.0002 + 0.00002*math.Exp(0.098*float64(age)) }

// BirthRate is the made-up country's.
func BirthRate(age int) float64 {
	return math.Round(1e4*math.Exp(-math.Pow(float64(age-30)/8, 2))) / 1e5
}

func addPeople(t *Table, time, sex string) {
	statuses := []string{"SIN", "MAR", "REP", "DIV", "DISREP", "WID", "DTHREP", "UNK"}
	totals := map[string]float64{}
	alive := 10000.0
	if sex == "T" {
		alive *= 2
	}
	for age := range 101 {
		code := Age(age)
		if age == 100 {
			code = "Y_OPEN"
		}
		wed := 0.8 * (1 - math.Exp(-math.Pow(max(float64(age-17), 0)/14, 2)))
		divorced := wed * 0.15 * min(max(float64(age-22), 0)/30, 1)
		widowed := (wed - divorced) * math.Pow(float64(age)/105, 6)
		married := wed - divorced - widowed
		shares := []float64{1 - wed, married, married / 50, divorced, divorced / 50, widowed, widowed / 50, 0.001}
		total := 0.0
		for i, status := range statuses {
			count := math.Round(alive * shares[i])
			if count > 0 || i%2 == 1 { // the partners' zeros are absent
				t.Add(count, time, status, "MT", code, sex)
			}
			totals[status] += count
			total += count
		}
		t.Add(total, time, "TOTAL", "MT", code, sex)
		totals["TOTAL"] += total
		alive *= math.Exp(-DeathRate(age))
	}
	for status, total := range totals {
		t.Add(total, time, status, "MT", "TOTAL", sex)
		t.Add(0, time, status, "MT", "UNK", sex)
	}
}

func addDeaths(t *Table, time, sex string) {
	for age := range 95 {
		rate := DeathRate(age)
		if age == 7 {
			rate = 0
		}
		t.Add(rate, "DEATHRATE", sex, Age(age), "MT", time)
		t.Add(float64(100-age), "LIFEXP", sex, Age(age), "MT", time)
	}
	t.Add(0.15, "DEATHRATE", sex, "Y_GE85", "MT", time)
	t.Add(0.3, "DEATHRATE", sex, "Y_GE95", "MT", time)
}

func addBirths(s *Service, time string) {
	rates := s.Tables["demo_frate"]
	var total, group float64
	for age := 15; age < 50; age++ {
		rates.Add(BirthRate(age), Age(age), "COMPLET", "MT", time)
		rates.Add(BirthRate(age+1), Age(age), "REACH", "MT", time)
		total += BirthRate(age)
		group += BirthRate(age) / 5
		if age%5 == 4 {
			rates.Add(group, fmt.Sprintf("Y%d-%d", age-4, age), "COMPLET", "MT", time)
			group = 0
		}
		for order, births := range map[string]float64{"1": 50, "2": 30, "3": 15, "GE4": 5, "UNK": 10, "TOTAL": 110} {
			s.Tables["demo_fordagec"].Add(births, order, Age(age), "MT", time)
		}
	}
	rates.Add(0, "Y10-14", "COMPLET", "MT", time)
	rates.Add(0, "Y_GE50", "COMPLET", "MT", time)
	rates.Add(total, "TOTAL", "COMPLET", "MT", time)
	for status, births := range map[string]float64{"MAR": 9000, "NMAR": 3000, "UNK": 500} {
		s.Tables["demo_fagec"].Add(births, status, "TOTAL", "MT", time)
		s.Tables["demo_fagec"].Add(births/7, status, "Y30", "MT", time)
	}
}
