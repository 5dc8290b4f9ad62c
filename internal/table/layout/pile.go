package layout

// pile gathers values in blocks. Growing one long slice would copy them over and over.
type pile struct {
	full  [][]Value
	block []Value // the one being filled
	count int     // values in all
}

func (p *pile) add(v *Value) {
	// A small table stays small, and a large one wastes under a megabyte.
	const smallest, largest = 64, 1 << 14
	if len(p.block) == cap(p.block) {
		p.full = append(p.full, p.block)
		size := min(max(p.count, smallest), largest)
		p.block = make([]Value, 0, size)
	}
	p.block = append(p.block, *v)
	p.count++
}

// moveTo empties the pile onto the end of a slice.
func (p *pile) moveTo(values []Value) []Value {
	if need := len(values) + p.count; need > cap(values) {
		values = append(make([]Value, 0, max(need, 2*len(values))), values...)
	}
	for _, block := range append(p.full, p.block) {
		values = append(values, block...)
	}
	*p = pile{}
	return values
}
