package index

import (
	"slices"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// mixed is the ranges of a network whose nodes have different radios. A pair senses each other
// beyond its range by the same factor as Radii.Sense is beyond Radii.Decode.
type mixed struct {
	*motion.Ranges
	longest []float64 // by class: its range to the class that it reaches farthest
	levels  []float64 // the values of longest above 0, each once
}

// newMixed returns nil if all nodes have one range.
func newMixed(movement motion.Movement) *mixed {
	ranges := motion.RangesOf(movement)
	if ranges == nil {
		return nil
	}
	m := &mixed{Ranges: ranges}
	for _, toOthers := range ranges.Between {
		longest := slices.Max(toOthers)
		m.longest = append(m.longest, longest)
		if longest > 0 && !slices.Contains(m.levels, longest) {
			m.levels = append(m.levels, longest)
		}
	}
	return m
}

// radii scales the given ones to the median range of the nodes that have a radio. That sizes the epochs.
func (m *mixed) radii(given Radii) Radii {
	var ranges []float64
	for _, class := range m.Class {
		if m.longest[class] > 0 {
			ranges = append(ranges, m.longest[class])
		}
	}
	if ranges == nil {
		return given
	}
	slices.Sort(ranges)
	median := ranges[(len(ranges)-1)/2]
	return Radii{Decode: median, Sense: median * (given.Sense / given.Decode)}
}

// eachPair visits once every two nodes that may come within some factor of their range, with that range.
// It searches each level among just the nodes that reach so far, so that a few long radios do not make
// all pairs candidates. A pair belongs to the level of the node that reaches less far.
func (m *mixed) eachPair(sweeps []sweep, factor float64, visit func(a, b int32, metres float64)) {
	for _, level := range m.levels {
		reaching := slices.DeleteFunc(slices.Clone(sweeps), func(s sweep) bool { return m.longest[m.Class[s.node]] < level })
		eachNearPair(reaching, level*factor, func(a, b int32) {
			if metres := m.Of(a, b); metres > 0 && min(m.longest[m.Class[a]], m.longest[m.Class[b]]) == level {
				visit(a, b, metres)
			}
		})
	}
}
