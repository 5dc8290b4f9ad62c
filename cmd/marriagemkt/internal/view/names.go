package view

import (
	"strings"
)

// plainNames puts keys, and the parts of the draws, into a reader's words.
var plainNames = map[string]string{
	"fertility.marriage_effect": "How far marriage causes births",
	"fertility.sex_ratio":       "Boys born per girl",
	"fertility.unmarried_share": "The share of births outside marriage",
	"fertility.tfr":             "Total fertility",
	"fertility.mean_age":        "The mean age at birth",
	"mortality.improvement":     "The yearly fall in death rates",
	"mortality.life_expectancy": "Life expectancy",
	"migration.net":             "Net migration",
	"migration.scale":           "The level of migration",
	"divorce.rate":              "The divorce rate",
	"divorce.scale":             "The level of divorce",
	"cohabitation.marrying":     "Cohabitants' readiness to marry",
	"cohabitation.separation":   "Cohabitants' rate of parting",
	"cohabitation.fertility":    "Cohabitants' birth rate",
	"strata.affinity":           "The liking for one's own stratum",
	"error in marriage_trend":   "The trend of marriage",
	"error in divorce_trend":    "The trend of divorce",
	"error in marriage_ages":    "The ages of first marriage",
	"error in statuses":         "The starting count by status",
	"error in never_married":    "Unrecorded change in the never married",
	"error in divorced":         "Unrecorded change in the divorced",
	"error in widowed":          "Unrecorded change in the widowed",
	"error in cohorts":          "The sizes of cohorts",
}

// policyWords does the same for a policy's keys.
var policyWords = map[string]string{
	"multiply":        "size",
	"borrowed":        "share borrowed",
	"borrowed_years":  "years of repayment",
	"catch_up":        "share caught up",
	"from_cohabiting": "share from cohabitants",
	"from":            "first year",
	"to":              "last year",
}

// plainName returns words for a key, with any further parts, such as a year, in brackets.
func plainName(key string) string {
	spaced := strings.NewReplacer("_", " ", ".", ", ")
	if rest, ok := strings.CutPrefix(key, "policy."); ok {
		at := max(strings.LastIndex(rest, "."), 0)
		name, own := strings.Trim(rest[:at], `"`), rest[min(at+1, len(rest)):]
		if words, known := policyWords[own]; known {
			own = words
		}
		if strings.Trim(name, "0123456789") == "" {
			name = "Policy " + name
		}
		return name + ": " + spaced.Replace(own)
	}
	for known := key; known != ""; known = known[:max(strings.LastIndex(known, "."), 0)] {
		words, ok := plainNames[known]
		switch {
		case ok && known == key:
			return words
		case ok:
			return words + " (" + spaced.Replace(key[len(known)+1:]) + ")"
		}
	}
	return capital(spaced.Replace(key))
}
