package radio

import (
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Packet is a protocol's message on one hop.
type Packet struct {
	protocol.Packet
	// Flood counts the copies heard of a broadcast and its relays. It is nil in a unicast.
	Flood *Flood
	// SentAt is when the protocol sent it, or when a relay went out.
	SentAt time.Duration
	// Depth counts the messages that led up to this one, if the world watches for storms.
	Depth uint32
	// Overhearable is set if the sender overhears, as its neighbours then may.
	Overhearable bool
}
