package radio

import "time"

// Tampering is what is done by hand to one message at one receiver, when the channel delivers it.
type Tampering struct {
	// Drop loses it, as faults.loss would.
	Drop bool
	// Delay keeps it back for that long, and Repeat delivers it once more that long after the first
	// time. Each is 0, or at least the lookahead.
	Delay, Repeat time.Duration
}
