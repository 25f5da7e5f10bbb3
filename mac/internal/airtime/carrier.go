package airtime

import "time"

// signal is one side of a transfer, as a node senses it: its data frames or its ACKs.
type signal uint32

const (
	dataSide signal = iota
	ackSide
	// silence fills the unused places of a signalBlock, and destroys nothing.
	silence signal = 0
)

func (s signal) side() signal { return s & 1 }

// signalBlock lets a node's few signals be tested with no branch on their number.
type signalBlock [4]signal

// carrierSense is the medium as one node perceives it. It fills one cache line.
type carrierSense struct {
	busySince, busyUntil time.Duration // span the latest run of overlapping broadcasts
	heard                time.Duration // sums the air time of all single frames that it has sensed
	frame, earlier       uint32        // name the last two broadcasts, or are 0 where one was damaged

	// The node senses count signals, which fill first and then more. Only the solver changes them.
	first signalBlock
	count uint32
	more  *[]signalBlock
}

// sense notes a broadcast. One that overlaps another destroys both. Whether it does cannot be
// predicted, so this is written for conditional moves.
func (e *carrierSense) sense(frame uint32, at, ends time.Duration) {
	earlier, since := e.frame, at
	keptEarlier, keptSince := e.earlier, e.busySince
	if e.busyUntil > at {
		frame = 0
	}
	if e.busyUntil > at {
		earlier = keptEarlier
	}
	if e.busyUntil > at {
		since = keptSince
	}
	e.frame, e.earlier = frame, earlier
	e.busySince, e.busyUntil = since, max(e.busyUntil, ends)
	e.heard += ends - at
}

// decoded is 1 if a broadcast that has just ended was intact, else 0.
func (e *carrierSense) decoded(frame uint32) int {
	return int((uint64(min(e.frame^frame, e.earlier^frame)) - 1) >> 63)
}

// blocks counts the blocks in use. The first counts even when it is empty.
func (e *carrierSense) blocks() uint32 { return (max(e.count, 1) + 3) / 4 }

func (e *carrierSense) block(i uint32) *signalBlock {
	if i == 0 {
		return &e.first
	}
	return &(*e.more)[i-1]
}

func (e *carrierSense) place(i uint32) *signal { return &e.block(i / 4)[i%4] }

func (e *carrierSense) all(yield func(signal) bool) {
	for i := range e.count {
		if !yield(*e.place(i)) {
			return
		}
	}
}

func (e *carrierSense) add(s signal) {
	if e.count > 0 && e.count%4 == 0 {
		if e.more == nil {
			e.more = new([]signalBlock)
		}
		*e.more = append(*e.more, signalBlock{})
	}
	*e.place(e.count) = s
	e.count++
}

// remove takes out a signal, putting the last in its place.
func (e *carrierSense) remove(s signal) {
	i := uint32(0)
	for *e.place(i) != s {
		i++
	}
	e.count--
	last := e.place(e.count)
	*e.place(i) = *last
	*last = silence
	if e.count > 0 && e.count%4 == 0 {
		*e.more = (*e.more)[:e.count/4-1]
	}
}
