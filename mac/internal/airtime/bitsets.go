package airtime

import "math/bits"

// A broadcast is tested against the transfers at each of its receivers, who mostly sense the same few.
// While at most 64 transfers are under way each has a bit, and is tested once for all receivers.
// The outcome is that of shield and spared, which serve for any number.

// signalSet has a bit for each transfer, by side.
type signalSet struct{ data, acks uint64 }

// bitsets gives transfers their bits. Only the solver changes it.
type bitsets struct {
	sensed  []signalSet // by node
	signals [64]signal  // by bit
	taken   uint64
	without int // transfers that found no bit free
}

func (b *bitsets) add(t *transfer) {
	t.bit = ^b.taken & (b.taken + 1)
	if t.bit == 0 {
		b.without++
		return
	}
	b.signals[bits.TrailingZeros64(t.bit)] = t.signal
	b.toggle(t)
}

func (b *bitsets) remove(t *transfer) {
	if t.bit == 0 {
		b.without--
		return
	}
	b.toggle(t)
}

func (b *bitsets) toggle(t *transfer) {
	b.taken ^= t.bit
	for _, node := range t.listeners[dataSide] {
		b.sensed[node].data ^= t.bit
	}
	for _, node := range t.listeners[ackSide] {
		b.sensed[node].acks ^= t.bit
	}
}

func (s signalSet) meets(other signalSet) bool {
	return s.data&other.data|s.acks&other.acks != 0
}

// destroyers is the signals that destroy a node's frame of the usual length, at any of some receivers.
func (c *Channel) destroyers(node int32, receivers []int32, draw uint32) signalSet {
	b := &c.bitsets
	if b.taken == 0 {
		return signalSet{}
	}
	byNode, risks := b.sensed, c.risks
	var near, hidden, sensed, acks uint64
	for _, peer := range receivers {
		near |= byNode[peer].data | byNode[peer].acks
	}
	for ; near != 0; near &= near - 1 {
		s, bit := b.signals[bits.TrailingZeros64(near)&63], near&-near
		data, ack := &risks[s], &risks[s|ackSide]
		// The sign of a difference serves as a mask, which needs no branch.
		drawn := int64(draw * data.multiplier)
		hidden |= bit & uint64((drawn-int64(data.hidden))>>63)
		sensed |= bit & uint64((drawn-int64(data.sensed))>>63)
		acks |= bit & uint64((drawn-int64(ack.hidden))>>63)
	}
	own := byNode[node]
	known, awaited := own.data|own.acks, own.data
	if c.timing.rts {
		awaited = known
	}
	data := hidden&^awaited | sensed&awaited
	if s := c.stations[node].signal; s != silence {
		data &^= c.transferOf(s).bit
	}
	return signalSet{data, acks &^ known}
}
