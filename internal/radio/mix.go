package radio

import (
	"cmp"
	"slices"
)

// Mix is the data rates of a network whose nodes have different radios. Nodes with the same radios
// form a class.
type Mix struct {
	Class []uint8 // by node
	// Between lists the radios that two classes have in common, the fastest first.
	Between [][][]Link
}

// Link is a radio as two nodes share it: with the shorter of their ranges, and the lower of their rates.
type Link struct {
	Range  float64
	Params *Params
}

// Of lists the radios that two nodes have in common, the fastest first.
func (m *Mix) Of(a, b int32) []Link { return m.Between[m.Class[a]][m.Class[b]] }

// Shared is the range and the data rate that two nodes have on one radio.
type Shared struct{ Range, DataRate float64 }

// Links makes the links of two classes from their shared radios. It leaves out each radio that a faster
// one makes useless, so the ranges grow along the list.
func (r Params) Links(shared []Shared) (links []Link) {
	slices.SortFunc(shared, func(a, b Shared) int {
		return cmp.Or(cmp.Compare(b.DataRate, a.DataRate), cmp.Compare(b.Range, a.Range))
	})
	for _, one := range shared {
		if len(links) == 0 || one.Range > links[len(links)-1].Range {
			own := r
			own.DataRate = one.DataRate
			links = append(links, Link{one.Range, &own})
		}
	}
	return links
}
