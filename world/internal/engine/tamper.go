package engine

import (
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

type reception struct {
	packet *protocol.Packet
	node   int32
}

// Tamper sets the fate of a packet that is on its way to a node. The run must have one worker.
func (w *World) Tamper(packet *protocol.Packet, to int32, how radio.Tampering) {
	if w.tampered == nil {
		w.tampered = map[reception]radio.Tampering{}
	}
	w.tampered[reception{packet, to}] = how
}

func (r *region) arriveTampered(at time.Duration, node int32, p *radio.Packet) {
	how := r.world.tampered[reception{&p.Packet, node}]
	if how.Delay > 0 {
		r.hold(at, at+how.Delay, node, p)
	} else {
		r.receive(at, node, p)
	}
	if how.Repeat > 0 {
		r.hold(at, at+how.Delay+how.Repeat, node, p)
	}
}

// hold delivers a packet at an instant after this window, unless its receiver has left by then.
func (r *region) hold(at, until time.Duration, node int32, p *radio.Packet) {
	w := r.world
	r.recordEvent(at, event.Held, node, int32(p.From), p)
	r.events[len(r.events)-1].Since = until
	w.At(until, func() {
		h := &w.hosts[node]
		h.actions++
		w.regionOf(node).actions.Push(until, until, nodeRank(node, h.actions), action{packet: p, node: node, kind: release})
	})
}
