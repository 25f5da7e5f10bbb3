package event

import "github.com/driftsim/driftsim/protocol"

// A request's upper half is its node plus one. In its lower half these bits tell what it stands for, and
// the rest is a number. With neither bit it is a demand of the node's user.
const (
	messageBit  = 1 << 31
	prefetchBit = 1 << 30
)

// PrefetchRequest is a request that a node makes for itself, and that no user waits for.
func PrefetchRequest(node int32, number int) protocol.RequestID {
	return protocol.RequestID(node+1)<<32 | prefetchBit | protocol.RequestID(number%prefetchBit)
}

// IsPrefetch tells whether a request came from [PrefetchRequest].
func IsPrefetch(id protocol.RequestID) bool { return id&(messageBit|prefetchBit) == prefetchBit }

// TimerValue stands for a demand or a prefetch in a timer. A timer's value goes into the digest, so a
// prefetch has the bit here that it had in earlier releases.
func TimerValue(id protocol.RequestID) uint64 {
	if IsPrefetch(id) {
		id ^= prefetchBit | messageBit
	}
	return uint64(id)
}

// TimedRequest is the inverse of [TimerValue].
func TimedRequest(value uint64) protocol.RequestID {
	if value&messageBit != 0 {
		value ^= prefetchBit | messageBit
	}
	return protocol.RequestID(value)
}

// MessageRequest is the request that stands for a user's message.
func MessageRequest(from int32, number int) protocol.RequestID {
	return protocol.RequestID(from+1)<<32 | messageBit | protocol.RequestID(number)
}

// MessageNumber is the user's message, counted from 0, that a request stands for, if it stands for one.
func MessageNumber(id protocol.RequestID) (number int, isMessage bool) {
	return int(id & (messageBit - 1)), id&messageBit != 0
}
