package protocol

import (
	"container/heap"
	"container/list"
	"math/rand/v2"
)

// Eviction says which entry of a full [Store] goes first.
type Eviction string

// The values of storage.eviction.
const (
	LRU    Eviction = "lru"    // the one unused for longest
	LFU    Eviction = "lfu"    // the one used least often since it was added; of those, as LRU
	FIFO   Eviction = "fifo"   // the one added first
	Random Eviction = "random" // any, drawn uniformly
	// SIEVE is the rule of Zhang et al. (NSDI 2024): a hand goes round the entries from the oldest, and
	// takes the first that has not been used since the hand last passed it.
	SIEVE Eviction = "sieve"
	// SizeRank takes the one whose size times its rank is greatest, as Yin and Cao's SXO does. Rank 1 is
	// the most popular, judging by each entry's last three uses.
	SizeRank Eviction = "size-rank"
)

// Storage is one node's part of the scenario's table [storage]. The protocol keeps to it, most
// easily with a [Store].
type Storage struct {
	// Capacity is 0 if there is no limit.
	Capacity Bytes
	// Eviction is empty if the scenario leaves the choice to the protocol.
	Eviction Eviction
}

// Store accounts for what a node keeps, such as items or carried messages, and chooses what to
// evict. It holds only keys and sizes: the caller drops what [Store.Add] evicts.
type Store[Key comparable] struct {
	storage      Storage
	entries      map[Key]*storeEntry[Key]
	queue        evictionQueue[Key] // has exactly the entries that are not pinned
	used, pinned Bytes              // the sizes of all entries, at most the capacity, and of the pinned ones
	clock        uint64             // the latest stamp; an entry gets a new one when it is added or used

	// Under SIEVE, arrivals has all entries, the oldest first. The hand is on one of them, or nil for the oldest.
	arrivals list.List
	hand     *list.Element
}

type storeEntry[Key comparable] struct {
	key         Key
	size        Bytes
	uses, stamp uint64
	pins        int
	index       int // in the queue

	// arrival and visited are for SIEVE. recent is for SizeRank: the last stamps, the oldest first.
	arrival *list.Element
	visited bool
	recent  []uint64
}

// NewStore returns an empty store. With no eviction named, it is [LRU].
func NewStore[Key comparable](storage Storage) *Store[Key] {
	return &Store[Key]{storage: storage, entries: map[Key]*storeEntry[Key]{}}
}

// Has tells whether a key is stored.
func (s *Store[Key]) Has(key Key) bool { return s.entries[key] != nil }

// Used is the sum of the sizes stored.
func (s *Store[Key]) Used() Bytes { return s.used }

// Fits tells whether a size can be added without an eviction.
func (s *Store[Key]) Fits(size Bytes) bool {
	return s.storage.Capacity == 0 || s.used+size <= s.storage.Capacity
}

// Admits tells whether a size can be added at all, if need be by evicting all that is not pinned.
func (s *Store[Key]) Admits(size Bytes) bool {
	return s.storage.Capacity == 0 || s.pinned+size <= s.storage.Capacity
}

// Add stores a key, and returns those that had to go, in order. If the store does not admit the
// size, or has the key already, nothing changes. Only [Random] draws from random: pass [Node.Rand].
func (s *Store[Key]) Add(key Key, size Bytes, random *rand.Rand) (evicted []Key, stored bool) {
	if s.Has(key) {
		return nil, true
	}
	if !s.Admits(size) {
		return nil, false
	}
	for !s.Fits(size) {
		victim := s.victim(random)
		s.Remove(victim.key)
		evicted = append(evicted, victim.key)
	}
	s.clock++
	entry := &storeEntry[Key]{key: key, size: size, stamp: s.clock}
	s.entries[key] = entry
	s.used += size
	switch s.storage.Eviction {
	case SIEVE:
		entry.arrival = s.arrivals.PushBack(entry)
	case SizeRank:
		entry.recent = []uint64{s.clock}
	default:
	}
	heap.Push(&s.queue, entry)
	return evicted, true
}

// Use notes a hit, which all rules but [FIFO] and [Random] go by. It does nothing to a key that is not stored.
func (s *Store[Key]) Use(key Key) {
	entry := s.entries[key]
	if entry == nil || s.storage.Eviction == FIFO || s.storage.Eviction == Random {
		return
	}
	s.clock++
	entry.stamp = s.clock
	switch s.storage.Eviction {
	case LFU:
		entry.uses++
	case SIEVE:
		entry.visited = true
	case SizeRank:
		entry.recent = append(entry.recent[max(0, len(entry.recent)+1-rememberedUses):], s.clock)
	default:
	}
	if entry.pins == 0 {
		heap.Fix(&s.queue, entry.index)
	}
}

// Remove forgets a key, pinned or not. It does nothing to one that is not stored.
func (s *Store[Key]) Remove(key Key) {
	entry := s.entries[key]
	if entry == nil {
		return
	}
	delete(s.entries, key)
	s.used -= entry.size
	if entry.arrival != nil {
		if s.hand == entry.arrival {
			s.hand = s.hand.Next()
		}
		s.arrivals.Remove(entry.arrival)
	}
	if entry.pins > 0 {
		s.pinned -= entry.size
		return
	}
	heap.Remove(&s.queue, entry.index)
}

// Pin protects a stored key from eviction, for instance while it is being sent. Pins add up.
func (s *Store[Key]) Pin(key Key) {
	entry := s.entries[key]
	if entry == nil {
		return
	}
	entry.pins++
	if entry.pins == 1 {
		s.pinned += entry.size
		heap.Remove(&s.queue, entry.index)
	}
}

// Unpin undoes one [Store.Pin]. The key keeps its place in the order of eviction.
func (s *Store[Key]) Unpin(key Key) {
	entry := s.entries[key]
	if entry == nil || entry.pins == 0 {
		return
	}
	entry.pins--
	if entry.pins == 0 {
		s.pinned -= entry.size
		heap.Push(&s.queue, entry)
	}
}

// evictionQueue is a heap with the next victim first. Only LFU counts uses, and FIFO never renews a stamp.
type evictionQueue[Key comparable] []*storeEntry[Key]

func (q *evictionQueue[Key]) Len() int { return len(*q) }

func (q *evictionQueue[Key]) Less(i, j int) bool {
	a, b := (*q)[i], (*q)[j]
	if a.uses != b.uses {
		return a.uses < b.uses
	}
	return a.stamp < b.stamp
}

func (q *evictionQueue[Key]) Swap(i, j int) {
	entries := *q
	entries[i], entries[j] = entries[j], entries[i]
	entries[i].index, entries[j].index = i, j
}

func (q *evictionQueue[Key]) Push(value any) {
	entry := value.(*storeEntry[Key])
	entry.index = len(*q)
	*q = append(*q, entry)
}

func (q *evictionQueue[Key]) Pop() any {
	last := len(*q) - 1
	entry := (*q)[last]
	*q = (*q)[:last]
	return entry
}
