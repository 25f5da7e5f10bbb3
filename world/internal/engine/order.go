package engine

import (
	"cmp"
	"math"
	"time"
)

// cause is the place of an event in the total order: by time, then by rank.
//
// A node's timers rank by node, then in the order that they were set. Deliveries follow all timers,
// and rank by the channel event that made them, then in the order that it made them. Among channel
// events, actions that land come before the stations' timers, and each kind goes by node. No rank
// comes from a counter that regions would have to share.
type cause struct {
	at   time.Duration
	rank uint64
}

func (c cause) place() cause { return c }

func (c cause) compare(other cause) int {
	return cmp.Or(cmp.Compare(c.at, other.at), cmp.Compare(c.rank, other.rank))
}

// A rank has, from the top, a bit for a delivery, a bit for a station's timer, the node, and a sequence number.
const (
	deliveryRank     = 1 << 63
	stationTimerRank = 1 << 62
	nodeBits         = 20
	sequenceBits     = 42
	sequenceMask     = 1<<sequenceBits - 1
)

func nodeRank(node int32, sequence uint64) uint64 { return uint64(node)<<sequenceBits | sequence }

func nodeOfRank(rank uint64) int32 { return int32(rank >> sequenceBits & (1<<nodeBits - 1)) }

// key packs a channel event's place within a window into one word that regions can compare.
func (w *window) key(at time.Duration, rank uint64) uint64 {
	if at >= w.end {
		return math.MaxUint64
	}
	return uint64(at-w.start)<<(64-sequenceBits) | rank>>sequenceBits
}
