package index

import (
	"slices"
	"testing"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// rtreego takes a tree's height from a rounded logarithm, and does not count boxes that touch. So
// these are the sizes around a full tree, on a grid whose neighbours are exactly in range.
func TestTheTreeFindsEveryPairAtSizesAroundAFullTree(t *testing.T) {
	const spacing, columns = 100, 40
	for _, nodes := range []int{0, 1, 143 * tileSweeps, 144 * tileSweeps, 144*tileSweeps + 1} {
		sweeps := make([]sweep, nodes)
		for node := range sweeps {
			at := motion.Point{X: -1e8 + float64(node%columns*spacing), Y: float64(node / columns * spacing)}
			sweeps[node] = sweep{node: int32(node), box: motion.Box{Min: at, Max: at}}
		}
		higher := make([][]int32, nodes)
		eachNearPair(sweeps, spacing, func(a, b int32) { higher[min(a, b)] = append(higher[min(a, b)], max(a, b)) })
		for node := range int32(nodes) {
			want := slices.DeleteFunc([]int32{node + 1, node + columns}, func(peer int32) bool {
				return int(peer) >= nodes || peer == node+1 && peer%columns == 0
			})
			if got := slices.Sorted(slices.Values(higher[node])); !slices.Equal(got, want) {
				t.Fatalf("%d nodes: node %d is paired with %v, want %v", nodes, node, got, want)
			}
		}
	}
}
