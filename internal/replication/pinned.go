package replication

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Plan says who holds what, for one interval after another.
type Plan struct {
	Interval time.Duration
	// Holders is by interval and item, each in ascending order.
	Holders [][][]int32
}

// Pinned returns a machine that searches and serves as usual, but holds exactly what a plan says.
// Copies appear in their places at no cost.
func Pinned(search *Search, plan *Plan) protocol.Machine {
	p := &pinned{plan: plan}
	p.peer = peer{search: search, owner: p}
	return p
}

type pinned struct {
	peer
	plan *Plan
}

func (p *pinned) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind != protocol.Start && (e.Kind != protocol.TimerFired || e.Timer.Kind != planTimer) {
		p.handle(n, e)
		return
	}
	for item, holders := range p.plan.Holders[n.Now()/p.plan.Interval] {
		_, chosen := slices.BinarySearch(holders, int32(n.ID()))
		if held := p.copyOf(item) != nil; chosen && !held {
			p.keep(n, item, n.Item(item).Version)
		} else if held && !chosen {
			p.discard(n, item)
		}
	}
	n.SetTimer(p.plan.Interval-n.Now()%p.plan.Interval, protocol.Timer{Kind: planTimer})
}

func (*pinned) obtained(protocol.Node, int, int, bool) {}
