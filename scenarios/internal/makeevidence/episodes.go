package main

import "github.com/marriagemkt/marriagemkt/internal/evidence"

// episode is a policy that was tried, with the data to estimate it from.
type episode struct {
	// Entry lacks the estimates: its Keys are those that are not fitted.
	evidence.Entry
	// from is the policy's first year.
	from int
	// stocks names the country whose scenario is used, and stocksYear the count that it starts from.
	stocks     string
	stocksYear int
	series     series
}

// series is a column of yearly totals or rates.
type series struct {
	file, country, column string
	// event is the column's name in a table of events.
	event string
	// last, if not 0, is the last year used.
	last int
}

const (
	byOrder = "The UN's birth rates are not by order, so their split between first and later births is assumed."
)

var episodes = []episode{{
	Entry: evidence.Entry{
		Name:     "austria-1987",
		Title:    "The last year of Austria's grant on first marriage, whose end was announced in August 1987",
		Finding:  "Marriages went from 45,821 to 76,205, and then to 35,361.",
		Payment:  "15,000 schillings a couple, or about 5,680 US dollars of 2010",
		Citation: "Estimated from Eurostat's totals; see Frimmel, Halla and Winter-Ebmer, Demography (2014)",
		Cautions: []string{
			"It measures a rush before a deadline, and not the response to a grant that stays.",
			"These marriages lasted as well as others, but had fewer children, and later.",
		},
		Years: 1,
		Keys:  "lever = \"marriage\"\nstatus = \"never_married\"\n",
	},
	from: 1987, stocks: "austria", stocksYear: 1981,
	series: series{file: "marriages.csv", country: "Austria", column: "marriages", event: "marriages"},
}, {
	Entry: evidence.Entry{
		Name:     "sweden-1989",
		Title:    "The last year in which marrying in Sweden gave a right to a widow's pension",
		Finding:  "Marriages went from 44,229 to 108,919, and then to 40,477.",
		Citation: "Estimated from Eurostat's totals; see Björklund, Ginther and Sundström, IZA paper 3189",
		Cautions: []string{
			"It measures a rush before a deadline, in a country where many couples had long lived together unmarried.",
			"Such couples' weddings will have added few births.",
		},
		Years: 1,
		Keys:  "lever = \"marriage\"\n",
	},
	from: 1989, stocks: "sweden", stocksYear: 1985,
	series: series{file: "marriages.csv", country: "Sweden", column: "marriages", event: "marriages"},
}, {
	Entry: evidence.Entry{
		Name:     "austria-1972",
		Title:    "The start of Austria's grant on first marriage, in 1972",
		Finding:  "Marriages per 1,000 people went from 6.4 to 7.6, and then to 6.5.",
		Citation: "Estimated from the OECD's crude rates, which have one decimal",
		Cautions: []string{
			"Couples may have waited in 1971 for the grant, which would count as its effect.",
			"The scenario is Austria's of 1981, as the counts allow no earlier one.",
		},
		Keys: "lever = \"marriage\"\nstatus = \"never_married\"\n",
	},
	from: 1972, stocks: "austria", stocksYear: 1981,
	series: series{
		file: "crude-rates.csv", country: "Austria", column: "marriages_per_1000", event: "marriages", last: 1982,
	},
}, {
	Entry: evidence.Entry{
		Name:     "hungary-2019",
		Title:    "Hungary's loan to married couples whose bride is under 41, from July 2019",
		Finding:  "Marriages were 28%, 31%, 41% and 25% above those of 2016 to 2018, and then 2% below. The lag stands for the start in July.",
		Payment:  "A loan of up to 10 million forints",
		Citation: "Estimated from Eurostat's totals",
		Cautions: []string{
			"Covid and other benefits for families came in the same years, and marriages had been rising already.",
			"The scenario is Slovakia's, as there were no stocks for Hungary.",
		},
		Keys: "lever = \"marriage\"\nsex = \"female\"\nages = \"15-40\"\nlag = 0.5\n",
	},
	from: 2019, stocks: "slovakia", stocksYear: 2010,
	series: series{file: "marriages.csv", country: "Hungary", column: "marriages", event: "marriages"},
}, {
	Entry: evidence.Entry{
		Name:     "sweden-1974",
		Title:    "Sweden's law of 1974, which let either spouse divorce without giving a ground",
		Finding:  "Divorces per 1,000 people went from 2.0 to 3.3, and were 2.5 three years later.",
		Citation: "Estimated from the OECD's crude rates, which have one decimal",
		Cautions: []string{
			"Divorce was rising fast all over Europe, and the trend allows for only part of that.",
			"The scenario is Sweden's of 1985, as the counts allow no earlier one.",
		},
		Keys: "lever = \"divorce\"\n",
	},
	from: 1974, stocks: "sweden", stocksYear: 1985,
	series: series{file: "crude-rates.csv", country: "Sweden", column: "divorces_per_1000", event: "divorces"},
}, {
	Entry: evidence.Entry{
		Name:     "russia-2007",
		Title:    "Russia's maternity capital for a second or later child, from 2007",
		Finding:  "Births rose by 9% in 2007, and went on rising.",
		Payment:  "About 11,000 US dollars, once for each mother",
		Citation: "Estimated from the UN's births; see Slonimczyk and Yurko, Labour Economics (2014)",
		Cautions: []string{
			"Incomes were rising, and other benefits grew too. Biryukova and Sinyavskaya find no effect.",
			byOrder,
		},
		Keys: "lever = \"births\"\norders = \"2+\"\n",
	},
	from: 2007, stocks: "russian-federation", stocksYear: 2002,
	series: series{file: "births.csv", country: "Russian Federation", column: "births", event: "births"},
}, {
	Entry: evidence.Entry{
		Name:     "poland-2016",
		Title:    "Poland's monthly benefit for second and later children, from 2016",
		Finding:  "Births rose by 8% in two years, and then fell back. The lag is a pregnancy's nine months, which is assumed.",
		Payment:  "500 zloty a month for each such child",
		Citation: "Estimated from the UN's births up to 2019; see Bokun, Demographic Research (2024)",
		Cautions: []string{"Bokun finds more births to women over 30, and fewer to younger ones.", byOrder},
		Keys:     "lever = \"births\"\norders = \"2+\"\nlag = 0.75\n",
	},
	from: 2016, stocks: "poland", stocksYear: 2002,
	series: series{file: "births.csv", country: "Poland", column: "births", event: "births", last: 2019},
}}
