package protocol

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// victim chooses among the entries that are not pinned, of which there must be one.
func (s *Store[Key]) victim(random *rand.Rand) *storeEntry[Key] {
	switch s.storage.Eviction {
	case Random:
		return s.queue[random.IntN(len(s.queue))]
	case SIEVE:
		return s.sieve()
	case SizeRank:
		return s.largestBySizeAndRank()
	default:
		return s.queue[0]
	}
}

// sieve moves the hand from older to newer entries, and round. It spares once each that has been used.
func (s *Store[Key]) sieve() *storeEntry[Key] {
	for ; ; s.hand = s.hand.Next() {
		if s.hand == nil {
			s.hand = s.arrivals.Front()
		}
		entry := s.hand.Value.(*storeEntry[Key])
		if entry.pins > 0 {
			continue
		}
		if !entry.visited {
			return entry
		}
		entry.visited = false
	}
}

// rememberedUses is how many of an entry's last uses SizeRank estimates its frequency from.
const rememberedUses = 3

func (s *Store[Key]) largestBySizeAndRank() *storeEntry[Key] {
	frequency := func(e *storeEntry[Key]) float64 { return float64(len(e.recent)) / float64(s.clock+1-e.recent[0]) }
	ranked := slices.SortedFunc(slices.Values(s.queue), func(a, b *storeEntry[Key]) int {
		return cmp.Or(cmp.Compare(frequency(b), frequency(a)), cmp.Compare(b.stamp, a.stamp))
	})
	var victim *storeEntry[Key]
	largest := 0.0
	for i, entry := range ranked {
		if product := float64(entry.size) * float64(i+1); product >= largest {
			victim, largest = entry, product
		}
	}
	return victim
}
