package motion

// Ranges gives each pair of nodes a radio range of its own. Nodes with the same radios form a class.
type Ranges struct {
	Class []uint8 // by node
	// Between is the metres within which nodes of two classes have a link. It is symmetric, and 0
	// where they never have one.
	Between [][]float64
}

// Of is the range between two nodes.
func (r *Ranges) Of(a, b int32) float64 { return r.Between[r.Class[a]][r.Class[b]] }

// ranged is a movement whose links follow its own ranges, in place of the one range of all nodes.
type ranged struct {
	Movement
	ranges *Ranges
}

// WithRanges returns a movement with ranges of its own. Its links must follow from its positions.
func WithRanges(movement Movement, ranges *Ranges) Movement { return ranged{movement, ranges} }

// RangesOf returns what WithRanges gave a movement, or nil.
func RangesOf(movement Movement) *Ranges {
	m, _ := movement.(ranged)
	return m.ranges
}
