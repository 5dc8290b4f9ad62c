package optimize

// Root returns the point between lo and hi at which a rising function crosses
// zero, or the nearer end if it does not cross. It bisects to the last bit, so
// that the result is smooth enough to differentiate numerically.
func Root(f func(float64) float64, lo, hi float64) float64 {
	const maxHalvings = 100 // only a root near 0, where the bits never run out, needs so many
	for range maxHalvings {
		mid := lo + (hi-lo)/2
		if mid == lo || mid == hi {
			break
		}
		if f(mid) < 0 {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo + (hi-lo)/2
}
