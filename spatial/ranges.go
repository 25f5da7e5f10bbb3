package spatial

import (
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// WithRanges returns a movement in which each node is of a class, and each two classes have a radio
// range of their own; 0 is no link. Only the simulator can call it.
func WithRanges(_ sealed.Key, movement Movement, class []uint8, between [][]float64) Movement {
	return motion.WithRanges(movement, &motion.Ranges{Class: class, Between: between})
}
