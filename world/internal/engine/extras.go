package engine

import (
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

// extras is the part of a host that only some protocols need. It is made on first use.
type extras struct {
	// These end when the node leaves the network.
	links            *linkWatch
	shown            *shown
	published        any         // see radio.Oracle
	versions         map[int]int // by item held; see demand.VersionKeeper
	releases         []func()
	postponed        []func(*eventLoop) // the events that it has missed while paused
	client           client
	downloads        []int  // items; the first is under way
	downloadSequence uint64 // of the timer that counts, or 0

	// These outlast an absence.
	clock          *ownClock // nil unless World.drifts
	resumeSequence uint64    // of the timer that ends its pause, or 0 until there is one
	saved          any
	outbox         []*protocol.UserMessage // created at this instant, and not yet given to the machine
	delivered      map[int]bool            // by the numbers of users' messages
}

func (h *host) ensureExtras() *extras {
	if h.extras == nil {
		h.extras = &extras{}
	}
	return h.extras
}

// forgetMachine drops what belonged to the machine of a node that has left.
func (n *node) forgetMachine() {
	n.Expose(nil)
	if x := n.host.extras; x != nil {
		x.links, x.shown, x.published = nil, nil, nil
		x.downloads, x.downloadSequence = nil, 0
		x.postponed = nil
		x.client = client{}
		x.release()
	}
}

func (n *node) OnLeave(_ sealed.Key, release func()) {
	x := n.host.ensureExtras()
	x.releases = append(x.releases, release)
}

func (x *extras) release() {
	for _, release := range x.releases {
		release()
	}
	x.releases = nil
}

// Close frees the goroutines of the nodes' straight-line code. The world must not run afterwards.
func (w *World) Close() {
	for i := range w.hosts {
		if x := w.hosts[i].extras; x != nil {
			x.release()
		}
	}
	for _, c := range w.coroutines {
		c.stop()
	}
}

func (n *node) Save(state any) { n.host.ensureExtras().saved = state }
func (n *node) Saved() any     { return n.host.ensureExtras().saved }
func (n *node) Nodes() int     { return len(n.world.hosts) }

func (n *node) Position() (x, y float64) {
	at := n.world.epoch.Position(n.host.id, n.now)
	return at.X, at.Y
}

func (n *node) Label(node protocol.NodeID) string {
	if node < 0 || int(node) >= n.Nodes() {
		return "nobody"
	}
	return n.world.config.Movement.Label(int(node))
}
