package radio

import "time"

// Frame is one transmission of a channel that works frame by frame.
type Frame struct {
	// Kind is "RTS", "CTS", "data" or "ACK". A broadcast is data for Everyone.
	Kind     string
	From, To int32
	// Length is its air time, and Reservation how long after that it asks others to keep silent.
	Length, Reservation time.Duration
}

// Tracer is shown a channel's work below the level of messages. It must not call the channel back.
type Tracer interface {
	Transmitted(at time.Duration, frame Frame)
	// BackedOff tells that a station has drawn some slots from its contention window.
	BackedOff(at time.Duration, node int32, slots, window int)
	// Frozen tells that a station's backoff stands still until an instant. A later call may correct that.
	Frozen(at time.Duration, node int32, slotsLeft int, until time.Duration)
}
