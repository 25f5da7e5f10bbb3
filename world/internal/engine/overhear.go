package engine

import (
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

// Overhearing is ideal: when a message reaches its addressee, the sender's other neighbours have it too.
// The sender marks the packet, and each receiver looks at its own wish when the packet comes. So the
// channel reads nothing that a node may change, and a run without overhearing pays nothing.

func (n *node) Overhear() { n.host.overhears = true }

func (r *region) spreadToBystanders(at time.Duration, m radio.Message) {
	for _, node := range r.world.epoch.AppendNeighbours(nil, m.From, at) {
		if node != m.To {
			r.deliver(at, node, protocol.Overheard, m.Packet)
		}
	}
}

func (n *node) overheard(p *radio.Packet) {
	if n.host.overhears {
		n.handle(protocol.Overheard, uint64(p.From)^uint64(p.Size)<<20)
	}
}
