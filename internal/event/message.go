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

// MessageRequest is the request that stands for a user's message.
func MessageRequest(from int32, number int) protocol.RequestID {
	return protocol.RequestID(from+1)<<32 | messageBit | protocol.RequestID(number)
}

// MessageNumber is the user's message, counted from 0, that a request stands for, if it stands for one.
func MessageNumber(id protocol.RequestID) (number int, isMessage bool) {
	return int(id & (messageBit - 1)), id&messageBit != 0
}
