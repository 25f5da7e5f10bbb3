package airtime

import "time"

// carrierSense is the medium as one node perceives it. It fills one cache line.
type carrierSense struct {
	busySince, busyUntil time.Duration // span the latest run of overlapping broadcasts
	heard                time.Duration // sums the air time of all single frames that it has sensed
	frame, earlier       uint32        // name the last two broadcasts, or are 0 where one was damaged

	first signalBlock // see signals.go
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
