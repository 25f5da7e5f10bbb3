package eventq

import (
	"math/bits"
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// Calendar is a Heap for values that are mostly due within some milliseconds, such as frames
// and relays. It files those under their instant, in constant time, and the rest in a heap.
// No value may be due before the last one popped.
//
// Every filed value lies within one turn of the ring from current, so a bucket never mixes two
// turns. Each bucket is a list in order that ends at link 0, which is blank and later than any value.
type Calendar[Value any] struct {
	buckets    []int32  // each bucket's first link, or 0; a ring whose length is a power of two
	occupied   []uint64 // a bit per bucket
	bucketBits uint     // a bucket spans 2^bucketBits ns
	current    uint64   // the bucket, counted from time 0, before which nothing is filed
	links      []link[Value]
	spare      int32       // the first of the list of unused links, or 0
	filed      int         // counts the values in buckets
	first      int32       // the earliest link, or the blank link 0
	later      Heap[Value] // the values beyond the ring, or of a crowded bucket
}

type link[Value any] struct {
	entry[Value]
	next int32
}

const (
	// A calendar spans 2^25 ns, about 34 ms.
	spanBits = 25
	// longestBucket bounds the search for a link's place in its bucket.
	longestBucket = 8
)

// NewCalendar returns an empty calendar, with buckets short enough for the values of so many nodes.
func NewCalendar[Value any](nodes int) Calendar[Value] {
	// A small network may be saturated, with a value for every node. In a large one so long a ring would miss the cache.
	size := bits.Len(uint(nodes))
	ringBits := uint(max(10, min(size+2, 12), size-2))
	return Calendar[Value]{
		buckets: make([]int32, 1<<ringBits), occupied: make([]uint64, 1<<ringBits/64), bucketBits: spanBits - ringBits,
		links: []link[Value]{{entry: entry[Value]{at: spatial.Forever, order: 1<<64 - 1}}},
	}
}

// Next is the time of the first value, or spatial.Forever if there is none.
func (c *Calendar[Value]) Next() time.Duration { return min(c.links[c.first].at, c.later.Next()) }

func (c *Calendar[Value]) heapIsFirst() bool {
	return len(c.later.heap) > 0 && c.later.heap[0].before(&c.links[c.first].entry)
}

// Push adds a value at the instant now or later.
func (c *Calendar[Value]) Push(now, at time.Duration, order uint64, value Value) {
	if c.filed == 0 {
		c.current = uint64(now) >> (c.bucketBits & 63)
	}
	bucket := uint64(at) >> (c.bucketBits & 63)
	if bucket-c.current >= uint64(len(c.buckets)) {
		c.later.Push(at, order, value)
		return
	}
	if c.spare == 0 {
		c.spare = int32(len(c.links))
		c.links = append(c.links, link[Value]{})
	}
	place, links := c.spare, c.links
	n := &links[place]
	n.entry = entry[Value]{at, order, value}
	bucket &= uint64(len(c.buckets) - 1)
	previous := &c.buckets[bucket]
	for passed := 0; links[*previous].before(&n.entry); passed++ {
		if previous = &links[*previous].next; passed == longestBucket {
			c.later.Push(at, order, value)
			return
		}
	}
	c.spare, n.next, *previous = n.next, *previous, place
	c.occupied[bucket/64] |= 1 << (bucket % 64)
	c.filed++
	if n.before(&links[c.first].entry) {
		c.first = place
	}
}

// Pop removes the first value.
func (c *Calendar[Value]) Pop() (at time.Duration, order uint64, value Value) {
	if c.heapIsFirst() {
		return c.later.Pop()
	}
	n := &c.links[c.first]
	c.current = uint64(n.at) >> (c.bucketBits & 63)
	bucket := c.current & uint64(len(c.buckets)-1)
	c.buckets[bucket], c.first, n.next, c.spare = n.next, n.next, c.spare, c.first
	if c.filed--; c.first == 0 {
		word := bucket / 64
		c.occupied[word] &^= 1 << (bucket % 64)
		if c.filed > 0 {
			ahead := c.occupied[word] >> (bucket % 64) << (bucket % 64)
			for ahead == 0 {
				word = (word + 1) & uint64(len(c.occupied)-1)
				ahead = c.occupied[word]
			}
			c.first = c.buckets[64*word+uint64(bits.TrailingZeros64(ahead))]
		}
	}
	return n.at, n.order, n.value
}
