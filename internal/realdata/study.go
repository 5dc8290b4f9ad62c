package realdata

import "os"

// StudyVariable names the environment variable that makes each study run whole.
const StudyVariable = "MARRIAGEMKT_STUDY"

// Whole reports whether the studies are to take every case, and not a quick sample.
func Whole() bool { return os.Getenv(StudyVariable) != "" }

// Sample returns one in every so many of a study's cases, or all if it runs [Whole].
func Sample[T any](cases []T, every int) []T {
	if Whole() {
		return cases
	}
	var some []T
	for i := 0; i < len(cases); i += every {
		some = append(some, cases[i])
	}
	return some
}
