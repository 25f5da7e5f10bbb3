package schemes

import (
	"slices"

	"github.com/driftsim/driftsim/internal/placement"
	"github.com/driftsim/driftsim/protocol"
)

// Pinned returns a machine that searches and serves as usual, but holds exactly what a plan says.
// Copies appear in their places at no cost.
func Pinned(search *Search, plan *placement.Plan) protocol.Machine {
	p := &pinned{plan: plan}
	p.peer = peer{search: search, owner: p}
	return p
}

type pinned struct {
	peer
	plan *placement.Plan
}

func (p *pinned) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind != protocol.Start && (e.Kind != protocol.TimerFired || e.Timer.Kind != planTimer) {
		p.handle(n, e)
		return
	}
	if e.Kind == protocol.Start {
		p.start(n)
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
