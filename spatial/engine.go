package spatial

import (
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial/internal/index"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// This file is what the simulator's other layers need. Only they can call it.

type (
	// Epoch knows every position and link during a span of time.
	Epoch = index.Epoch
	// View caches an index's answers for one reader.
	View = index.View
	// Meeting is two nodes coming into range, as an [Epoch] lists them.
	Meeting = index.Meeting
)

// NewIndex returns the first epoch of a movement, for a decoding and a sensing range in metres.
func NewIndex(_ sealed.Key, movement Movement, decode, sense float64) *Epoch {
	return index.NewIndex(movement, index.Radii{Decode: decode, Sense: sense})
}

// HasPositions tells whether a movement's links follow from its positions, and not from a contact trace.
func HasPositions(_ sealed.Key, movement Movement) bool { return motion.ContactsOf(movement) == nil }
