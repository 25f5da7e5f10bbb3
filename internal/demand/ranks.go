package demand

import (
	"math/bits"
	"slices"

	"github.com/driftsim/driftsim/internal/random"
)

// ranks is a random order of the nodes for each item. A small catalogue keeps them in a table. A
// large one computes each rank when it is needed, and so keeps nothing by node and item.
type ranks struct {
	nodes int
	table [][]int32 // by item, then node

	// Without a table, key seeds a Feistel network on two halves of halfBits bits each.
	key      uint64
	halfBits int
	// byNumber makes each node's rank its own number, for scripted runs.
	byNumber bool
}

func newRanks(seed int64, nodes, items int) *ranks {
	r := &ranks{nodes: nodes}
	if Sparse(nodes, items) {
		stream := random.NewStream(seed, random.Interest, -1)
		r.key = stream.Uint64()
		r.halfBits = max(2, (bits.Len(uint(nodes-1))+1)/2)
		return r
	}
	r.table = make([][]int32, items)
	for item := range items {
		order := make([]int32, nodes)
		for node := range order {
			order[node] = int32(node)
		}
		swap := func(a, b int) { order[a], order[b] = order[b], order[a] }
		random.New(seed, random.Interest, item).Shuffle(nodes, swap)
		r.table[item] = order
	}
	return r
}

// feistelRounds is enough for the halves of a few bits that a small network has.
const feistelRounds = 8

func (r *ranks) scramble(item, round int, half uint64) uint64 {
	return random.Mix(r.key+uint64(item)<<32+uint64(round)<<24+half) & (1<<r.halfBits - 1)
}

// of is a node's rank. A Feistel network permutes a power of four; applying it until the result is
// below the number of nodes permutes those.
func (r *ranks) of(node int32, item int) int32 {
	if r.table != nil {
		return r.table[item][node]
	}
	for value := uint64(node); !r.byNumber; {
		left, right := value>>r.halfBits, value&(1<<r.halfBits-1)
		for round := range feistelRounds {
			left, right = right, left^r.scramble(item, round, right)
		}
		value = left<<r.halfBits | right
		if value < uint64(r.nodes) {
			return int32(value)
		}
	}
	return node
}

// nodeAt is the inverse of of, where there is no table.
func (r *ranks) nodeAt(rank, item int) int {
	for value := uint64(rank); !r.byNumber; {
		left, right := value>>r.halfBits, value&(1<<r.halfBits-1)
		for round := feistelRounds - 1; round >= 0; round-- {
			left, right = right^r.scramble(item, round, left), left
		}
		value = left<<r.halfBits | right
		if value < uint64(r.nodes) {
			return int(value)
		}
	}
	return rank
}

// FirstHolders gives some copies of each item to the interested nodes of lowest rank at time 0. It
// returns each node's items, in ascending order.
func (c *Catalogue) FirstHolders(copies func(item int) int) [][]int {
	held := make([][]int, c.nodes)
	interested := c.phases[c.phaseAt(0)].interested
	for item := range c.Items() {
		count := min(copies(item), int(interested[item]))
		if c.ranks.table == nil {
			for rank := range count {
				node := c.ranks.nodeAt(rank, item)
				held[node] = append(held[node], item)
			}
			continue
		}
		for node, rank := range c.ranks.table[item] {
			if int(rank) < count {
				held[node] = append(held[node], item)
			}
		}
	}
	return held
}

// RankByNumber replaces the random order of interest by the nodes' own, before a scripted run begins.
func (c *Catalogue) RankByNumber() {
	c.ranks.byNumber = true
	for _, order := range c.ranks.table {
		slices.Sort(order)
	}
}
