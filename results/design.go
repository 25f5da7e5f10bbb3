package results

import (
	"math"

	"github.com/driftsim/driftsim/internal/sealed"
)

// Design says that the values of one axis were drawn at random from ranges.
type Design struct {
	// Kind is "random" or "latin".
	Kind string `json:"kind"`
	// Axis is the Column.Axis of the keys, and Ranges has an entry for each of its columns.
	Axis   int     `json:"axis"`
	Ranges []Range `json:"ranges"`
	// Sizes lists the numbers of points that the design has had in its folder, ending with today's.
	Sizes []int `json:"sizes"`
	Seed  int64 `json:"seed"`
}

// Range is the values of a key from one to another, both included, in the unit of its column.
type Range struct {
	Key  string  `json:"key"`
	From float64 `json:"from"`
	To   float64 `json:"to"`
	// Log spreads values evenly over their logarithms.
	Log bool `json:"log,omitempty"`
	// Whole is set if the key takes only whole numbers.
	Whole bool `json:"whole,omitempty"`
}

// Quantile is the value that a share of a design's draws lie below. Only this module can call it.
func (r Range) Quantile(_ sealed.Key, share float64) float64 {
	if !r.Whole {
		return r.Between(sealed.Key{}, share)
	}
	// Each whole number takes the draws up to the next, so the last gets its share too.
	wider := Range{From: r.From, To: r.To + 1, Log: r.Log}
	return min(math.Floor(wider.Between(sealed.Key{}, share)), r.To)
}

// Between is the value a share of the way from From to To. Only this module can call it.
func (r Range) Between(_ sealed.Key, share float64) float64 {
	if r.Log {
		return r.From * math.Pow(r.To/r.From, share)
	}
	// The conversion forbids a fused multiply-add, so that every machine gets the same points.
	return r.From + float64(share*(r.To-r.From))
}
