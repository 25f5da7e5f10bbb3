package index

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// In a sparse network an epoch sized by the radio range finds hardly a pair, and its R-tree is nearly
// all the cost of the run. There epochs grow until solving pairs costs about as much as the tree.
const (
	pairsPerNode = 2
	// legsPerNode bounds the search for a node's leg, and the epochs of networks too small to have pairs.
	legsPerNode = 12
)

// sparseGrowth is the factor for the next epoch's length, from what this one held. It is 0 in a
// network that is not sparse.
func sparseGrowth(nodes, pairs, legs float64) float64 {
	if nodes == 0 || pairs > 2*pairsPerNode*nodes {
		return 0
	}
	// Pairs grow with the area that nodes sweep, so at most with the square of the time.
	return min(math.Sqrt(pairsPerNode*nodes/pairs), legsPerNode*nodes/legs)
}

// firstLength is how long the first epoch lasts. Later ones follow what the one before has swept.
// Fast nodes would sweep so far in the usual time that in a large network all pairs were candidates.
func firstLength(movement motion.Movement, radii Radii) time.Duration {
	const smallNetwork, probes = 1000, 64
	nodes := movement.Nodes()
	if nodes <= smallNetwork {
		return firstEpoch
	}
	speed := 0.0
	for probe := range probes {
		leg := movement.Track(probe * nodes / probes).Next()
		speed += leg.From.Distance(leg.To) / (leg.End - leg.Start).Seconds() / probes
	}
	seconds := min(sweepPerEpoch*radii.Decode/speed, firstEpoch.Seconds())
	return max(shortestEpoch, time.Duration(seconds*float64(time.Second)))
}
