package scenarios

import "context"

// Doubts returns those of a result's warnings that question its assumptions or its baseline.
func Doubts(ctx context.Context, r *Result) []string {
	return append(r.Study.doubtAssumptions(ctx), r.Study.doubtBaseline(r.Baseline)...)
}
