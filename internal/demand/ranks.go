package demand

import (
	"cmp"
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/protocol"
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

// inOrder yields the nodes of an item's first ranks.
func (r *ranks) inOrder(item, count int) iter.Seq[int] {
	return func(yield func(int) bool) {
		var byRank []int
		if r.table != nil {
			byRank = make([]int, r.nodes)
			for node, rank := range r.table[item] {
				byRank[rank] = node
			}
		}
		for rank := range count {
			if byRank != nil && !yield(byRank[rank]) || byRank == nil && !yield(r.nodeAt(rank, item)) {
				return
			}
		}
	}
}

// FirstHolders gives some copies of each item to the nodes of lowest rank that are interested at time 0,
// have room left for it, and are not its origin. It returns each node's items, in ascending order.
func (n *Network) FirstHolders(copies []int) [][]int {
	c := n.Catalogue
	held, room := make([][]int, c.nodes), make([]protocol.Bytes, c.nodes)
	for node := range room {
		room[node] = cmp.Or(n.Capacity(int32(node)), math.MaxInt64)
	}
	// mostRoom is at least any node's room. It spares a search for each item once all are full.
	mostRoom := slices.Max(room)
	interested := c.phases[c.phaseAt(0)].interested
	for item := range c.Items() {
		lacking, size := copies[item], c.Size(item)
		if lacking == 0 || size > mostRoom {
			continue
		}
		for node := range c.ranks.inOrder(item, int(interested[item])) {
			if size <= room[node] && c.Origin(item) != protocol.NodeID(node) {
				held[node], room[node], lacking = append(held[node], item), room[node]-size, lacking-1
			}
			if lacking == 0 {
				break
			}
		}
		if lacking > 0 {
			mostRoom = slices.Max(room)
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
