package download

// dataset is one of Eurostat's tables, and what is wanted of it.
type dataset struct {
	code string
	// holds is what messages call it.
	holds string
	// filters apply beside the country's.
	filters []filter
	// by lists the dimensions, besides time, that tell its cells apart.
	by []string
	// instead says what to bring if it is missing. It is empty for an optional table.
	instead string
}

// filter keeps some codes of a dimension.
type filter struct {
	dimension string
	codes     []string
}

func (d *dataset) required() bool { return d.instead != "" }

// Eurostat's names for dimensions.
const (
	geoDimension       = "geo"
	timeDimension      = "time"
	sexDimension       = "sex"
	ageDimension       = "age"
	statusDimension    = "marsta"
	orderDimension     = "ord_brth"
	indicatorDimension = "indic_de"
)

// Codes that several dimensions share.
const (
	totalCode   = "TOTAL"
	unknownCode = "UNK"
)

var (
	eachSex = filter{sexDimension, []string{"M", "F"}}
	// lastBirthday leaves out the rates by age reached during the year.
	lastBirthday = filter{"agedef", []string{"COMPLET"}}

	stocks = &dataset{
		code:    "demo_pjanmarsta",
		holds:   "people by marital status",
		filters: []filter{eachSex},
		by:      []string{sexDimension, ageDimension, statusDimension},
		instead: "the population by sex, age and marital status in two years or more (--population) " +
			"from the statistical office or the UN Demographic Yearbook",
	}
	deathRates = &dataset{
		code:    "demo_mlifetable",
		holds:   "death rates",
		filters: []filter{eachSex, {indicatorDimension, []string{"DEATHRATE"}}},
		by:      []string{sexDimension, ageDimension},
		instead: "a life table by sex (--mortality) from the statistical office or the Human Mortality Database",
	}
	birthRates = &dataset{
		code:    "demo_frate",
		holds:   "birth rates",
		filters: []filter{lastBirthday},
		by:      []string{ageDimension},
		instead: "a table by mother's age (--fertility) from the statistical office or the Human Fertility Database",
	}
	birthOrders = &dataset{
		code:  "demo_fordagec",
		holds: "births by order",
		by:    []string{ageDimension, orderDimension},
	}
	birthsByStatus = &dataset{
		code:    "demo_fagec",
		holds:   "births outside marriage",
		filters: []filter{{indicatorDimension, []string{inMarriage, outsideMarriage}}},
		by:      []string{ageDimension, indicatorDimension},
	}
	marriages = &dataset{
		code:    "demo_nind",
		holds:   "registered marriages",
		filters: []filter{{indicatorDimension, []string{"MARRIAGE"}}},
	}
	divorces = &dataset{
		code:    "demo_ndivind",
		holds:   "registered divorces",
		filters: []filter{{indicatorDimension, []string{"DIV"}}},
	}

	// datasets has the required ones first, so that a hopeless download stops early.
	datasets = []*dataset{stocks, deathRates, birthRates, birthOrders, birthsByStatus, marriages, divorces}
)
