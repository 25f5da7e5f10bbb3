package radio

import (
	"sync"

	"github.com/driftsim/driftsim/internal/prefetch"
)

// Flood counts the copies of one broadcast that each node has heard. In a small network that is a
// byte per node. In a large one it is an open-addressed table, whose size follows the broadcast's reach.
//
// Regions may use it at once for different nodes, but must use the locked methods if NeedsLock says so.
type Flood struct {
	byNode []uint8

	// Confined numbers the division into regions under which only one region has seen the flood, or is 0.
	Confined uint32
	lock     sync.Mutex
	cells    []uint32 // (node + 1) << 8 | copies; the length is a power of two
	nodes    int
}

// MostCopies is where a count stops.
const MostCopies = 0xff

const (
	// firstCells is enough for a broadcast that nobody relays, and floodCells for most floods.
	firstCells, floodCells = 64, 512
	smallNetwork           = 4 * floodCells
)

// NewFlood returns counts of 0 for a network of some nodes.
func NewFlood(nodes int) *Flood {
	if nodes <= smallNetwork {
		return &Flood{byNode: make([]uint8, nodes)}
	}
	return &Flood{cells: make([]uint32, firstCells)}
}

// NeedsLock tells whether another region could be changing the table, under the current division.
func (f *Flood) NeedsLock(division uint32) bool { return f.byNode == nil && f.Confined != division }

func (f *Flood) cell(node int32) *uint32 {
	mask := uint32(len(f.cells) - 1)
	for i := uint32(node); ; i++ {
		// One test for "empty or this node's", since which of the two it is cannot be predicted.
		if cell := &f.cells[i&mask]; uint64(*cell>>8^uint32(node+1))*uint64(*cell) == 0 {
			return cell
		}
	}
}

// Prefetch loads a node's count into the cache.
func (f *Flood) Prefetch(node int32) {
	if f.byNode != nil {
		prefetch.Value(&f.byNode[node])
		return
	}
	prefetch.Value(&f.cells[int(node)&(len(f.cells)-1)])
}

// PrefetchAll loads the counts of a small network into the cache.
func (f *Flood) PrefetchAll() { prefetch.Slice(f.byNode) }

// Copies is how many copies a node has heard.
func (f *Flood) Copies(node int32) uint8 {
	if f.byNode != nil {
		return f.byNode[node]
	}
	return uint8(*f.cell(node))
}

// Hear counts a copy at each of some nodes, and cuts the list down to those that had none before.
// Every node is written to the list, and kept only if copies-1 underflows: that needs no branch.
func (f *Flood) Hear(nodes []int32) []int32 {
	first := 0
	if byNode := f.byNode; byNode != nil {
		for _, node := range nodes {
			copies := uint32(byNode[node])
			byNode[node] = uint8(min(copies+1, MostCopies))
			nodes[first] = node
			first += int((copies - 1) >> 31)
		}
		return nodes[:first]
	}
	for 2*(f.nodes+len(nodes)) > len(f.cells) {
		f.grow()
	}
	for _, node := range nodes {
		cell := f.cell(node)
		copies := *cell & MostCopies
		*cell = uint32(node+1)<<8 | min(copies+1, MostCopies)
		nodes[first] = node
		first += int((copies - 1) >> 31)
	}
	f.nodes += first
	return nodes[:first]
}

// CopiesLocked is Copies under the lock.
func (f *Flood) CopiesLocked(node int32) uint8 {
	f.lock.Lock()
	defer f.lock.Unlock()
	return f.Copies(node)
}

// HearLocked is Hear under the lock.
func (f *Flood) HearLocked(nodes []int32) []int32 {
	f.lock.Lock()
	defer f.lock.Unlock()
	return f.Hear(nodes)
}

func (f *Flood) grow() {
	old := f.cells
	f.cells = make([]uint32, max(floodCells, 2*len(old)))
	for _, cell := range old {
		if cell != 0 {
			*f.cell(int32(cell>>8) - 1) = cell
		}
	}
}
