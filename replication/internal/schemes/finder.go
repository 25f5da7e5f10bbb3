package schemes

import (
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// The values of protocol.discovery, beside origin.
const (
	byLocation = "location"
	byFlooding = "flooding"
	byNearest  = "nearest"
	byClusters = "clusters"
	byRumour   = "rumour"
)

// routed tells whether requests go hop by hop toward a target, and are not broadcast.
func (s *Search) routed() bool { return s.Discovery != byLocation && s.Discovery != byFlooding }

// floods tells whether an attempt, counted from 1, is a broadcast.
func (s *Search) floods(attempt int) bool {
	return !s.routed() || s.Discovery == byRumour && attempt > 1
}

// finder is one node's knowledge of where copies are, by which it aims routed requests. Originals need
// be no part of that: every node knows an item's origin.
type finder interface {
	// aim is called wherever a request is about to be sent on, and may change its target.
	aim(n protocol.Node, item int, r *request)
	// knowsCopy tells whether the node knows of another that holds an item.
	knowsCopy(n protocol.Node, item int) bool
	// stored follows the node's taking a copy, or its giving one up.
	stored(n protocol.Node, item int, held bool)
	// tick follows a finderTimer, and hear a message from another node's finder.
	tick(n protocol.Node)
	hear(n protocol.Node, from protocol.NodeID, body any)
}

// startFinder gives the peer the finder of its kind of discovery, if that has one. The phase of each
// node's period is drawn, so that neighbours do not send together.
func (p *peer) startFinder(n protocol.Node) {
	switch p.search.Discovery {
	case byNearest:
		p.finder = nearest{}
	case byClusters:
		p.finder = newClusters(p)
		n.SetTimer(within(n, p.search.HelloPeriod), protocol.Timer{Kind: finderTimer})
	case byRumour:
		p.finder = &rumours{peer: p, pointers: map[int]pointer{}}
		n.SetTimer(within(n, p.search.RumourPeriod), protocol.Timer{Kind: finderTimer})
	}
}

// within draws a time below a limit.
func within(n protocol.Node, limit time.Duration) time.Duration {
	return time.Duration(n.Rand().Int64N(max(int64(limit), 1)))
}

// tellFinder sends a control message to the finder of another node.
func (p *peer) tellFinder(n protocol.Node, to protocol.NodeID, kind string, size protocol.Bytes, body any) {
	content := protocol.Message{Kind: kind, Size: size, Item: protocol.NoItem, Body: body}
	p.post(n, to, envelope{content: content, forFinder: true})
}

// nearest asks the location service, which costs no traffic, for the nearest holder at any distance.
type nearest struct{}

func (nearest) aim(n protocol.Node, item int, r *request) {
	if r.stage == unaimed {
		r.aimAt(n, n.Nearest(item, n.Nodes()), toHolder)
	}
}

func (nearest) knowsCopy(n protocol.Node, item int) bool {
	return n.Nearest(item, n.Nodes()) != protocol.Nobody
}

func (nearest) stored(protocol.Node, int, bool)          {}
func (nearest) tick(protocol.Node)                       {}
func (nearest) hear(protocol.Node, protocol.NodeID, any) {}
