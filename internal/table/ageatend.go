package table

// AgeAtEndAdvice ends the warning on a table whose ages are those reached by the
// year's end. A command that has a flag for it puts that in its place.
const AgeAtEndAdvice = `; if so, say age_at = "end" in the scenario`

// questionAgeAtEnd warns where the models would take such ages for those at the event.
func (r *reading) questionAgeAtEnd() {
	if r.AgeAtEnd && (schemas[r.Kind].rates || r.Kind == Migration) {
		r.warnf("its ages seem to be those reached by the end of the year%s", AgeAtEndAdvice)
	}
}
