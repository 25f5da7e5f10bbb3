package event

import "github.com/driftsim/driftsim/protocol"

// Copy tells the metrics what has become of a copy of the message Request, as Name says. No watcher sees it.
const Copy Kind = "copy"

// The names of a Copy event.
const (
	Carrying = "carrying" // the node will tell of its copies; there is no Request
	Started  = "started"  // a transfer has begun
	Aborted  = "aborted"  // a transfer that had begun has brought nothing
	Dropped  = "dropped"  // the copy was lost to a full buffer or to expiry, after Value seconds in the buffer
	Removed  = "removed"  // the copy was deleted on purpose, after Value seconds in the buffer
	Passed   = "passed"   // the delivered copy came by the node Value; one such event for each node, in order
)

// Journal is a node through which the carrier of package dtn makes Copy events.
type Journal interface {
	NoteCopy(what string, message protocol.RequestID, value float64)
}
