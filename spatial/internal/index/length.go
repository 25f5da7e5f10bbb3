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

// fewSweeps is the number up to which trying every pair is several times quicker than building a tree.
const fewSweeps = 200

// allNearPairs is nearPairs without the tree.
func allNearPairs(sweeps []sweep, reach float64, nodes int) table[int32] {
	pairs := table[int32]{make([]int32, 0, 2*pairsPerNode*len(sweeps)), make([]int32, 1, nodes+1)}
	for node := range int32(nodes) {
		if len(sweeps) > 0 && sweeps[0].node == node {
			own := sweeps[0].box
			sweeps = sweeps[1:]
			east, west := own.Max.X+reach, own.Min.X-reach
			for i := range sweeps {
				// The product is negative where the spans of x overlap: one branch that is rarely taken.
				other := &sweeps[i]
				if (other.box.Min.X-east)*(other.box.Max.X-west) <= 0 && gapSquared(own, other.box) <= reach*reach {
					pairs.rows = append(pairs.rows, other.node)
				}
			}
		}
		pairs.first = append(pairs.first, int32(len(pairs.rows)))
	}
	return pairs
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
