package world

import (
	"cmp"
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// HappeningKind names a happening, as the event log spells it.
type HappeningKind string

// The kinds of happening.
const (
	Join       HappeningKind = "join"       // Node enters the network
	Leave      HappeningKind = "leave"      // Node leaves it
	Demand     HappeningKind = "demand"     // Node wants Item
	LocalHit   HappeningKind = "local-hit"  // Node wants Item and holds it
	Resolve    HappeningKind = "resolve"    // Peer, or the cellular link, ended Request after Value seconds
	Abandon    HappeningKind = "abandon"    // Node left with Request open
	Send       HappeningKind = "send"       // a message named Name reaches the channel, for Peer or for everyone
	Receive    HappeningKind = "receive"    // Node has a message from Peer; of a broadcast, its first copy
	Fail       HappeningKind = "fail"       // a message from Node to Peer was given up
	Collision  HappeningKind = "collision"  // a unicast frame from Node to Peer was lost (dcf only)
	Download   HappeningKind = "download"   // Node asks the cellular link for Item, which it does not hold
	Refresh    HappeningKind = "refresh"    // the same, for an item that it holds
	Downloaded HappeningKind = "downloaded" // Item has arrived over the cellular link
	Hold       HappeningKind = "hold"       // Node becomes a replica of Item
	Release    HappeningKind = "release"    // Node stops being one
	Decide     HappeningKind = "decide"     // Node took the action Name on Item, for Reason
	Count      HappeningKind = "count"      // the protocol added Value to its counter Name
	Observe    HappeningKind = "observe"    // the protocol added Value to its distribution Name
)

// HappeningKinds lists every kind.
var HappeningKinds = []HappeningKind{
	Join, Leave, Demand, LocalHit, Resolve, Abandon, Send, Receive, Fail, Collision,
	Download, Refresh, Downloaded, Hold, Release, Decide, Count, Observe,
}

// Happening is something that metrics, a log or a viewer may want to know.
type Happening struct {
	At   time.Duration
	Kind HappeningKind
	Node int32
	// Peer is -1 where there is none, and -2 for the cellular link. Item is -1 where there is none.
	Peer    int32
	Item    int
	Request protocol.RequestID
	// Since is when Request was made.
	Since        time.Duration
	Name, Reason string
	Bytes        int64
	Hops         int
	Value        float64
}

// Recorder is given the node side's happenings, in order of time.
type Recorder interface{ Record(h *Happening) }

func packetHappening(at time.Duration, kind HappeningKind, node, peer int32, p *packet) Happening {
	return Happening{
		At: at, Kind: kind, Node: node, Peer: peer, Item: p.Item, Request: p.Request,
		Name: p.Kind, Bytes: int64(p.Size), Hops: p.Hops,
	}
}

func (w *World) reportHappenings() {
	all := append(w.network.happenings, w.crowd.happenings...) //nolint:gocritic // both lists are emptied below
	slices.SortStableFunc(all, func(a, b Happening) int { return cmp.Compare(a.At, b.At) })
	for _, h := range all {
		w.config.Watch(h)
	}
	w.network.happenings, w.crowd.happenings = all[:0], w.crowd.happenings[:0]
}
