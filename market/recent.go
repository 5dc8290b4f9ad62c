package market

// recent keeps the last two results of a calculation: a numerical derivative
// alternates between a point and its neighbours.
type recent[K comparable] [2]struct {
	key    K
	values []float64
}

// get returns the values for a key, calling fill unless they are kept.
func (r *recent[K]) get(key K, size int, fill func(dst []float64)) []float64 {
	if r[0].values != nil && r[0].key == key {
		return r[0].values
	}
	r[0], r[1] = r[1], r[0]
	if r[0].values == nil {
		r[0].values = make([]float64, size)
	} else if r[0].key == key {
		return r[0].values
	}
	r[0].key = key
	fill(r[0].values)
	return r[0].values
}
