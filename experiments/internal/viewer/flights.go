package viewer

import (
	"maps"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
)

// This file keeps the messages that are on their way, and draws them.

const (
	// maxLegs bounds the messages in flight that a picture has, counted once for each receiver.
	maxLegs = 400
	// usualDelay stands for the time that a message takes where its size does not decide that.
	usualDelay = 20 * time.Millisecond
)

// flight is a message on one hop, from its Send until the last of its receivers has it or has lost it.
type flight struct {
	send seen
	// landed says that the channel is done with it. Before that, it is done with the receivers in passed.
	landed bool
	passed []int32
	// tampering is the user's, by receiver, and held the copies that this keeps back.
	tampering map[int32]radio.Tampering
	held      []leg
}

// leg is the way of a message to one receiver. One that is held ends at due.
type leg struct {
	to  int32
	due time.Duration
}

func (p *pane) noteFlight(h *seen) {
	if h.Kind == event.Send {
		p.flights[h.Packet] = &flight{send: *h}
		return
	}
	f := p.flights[h.Packet]
	if f == nil {
		return
	}
	switch h.Kind {
	case event.Receive, event.Lose:
		f.pass(h.Node)
		if i := slices.Index(f.held, leg{h.Node, h.At}); i >= 0 {
			f.held = slices.Delete(f.held, i, i+1)
		}
	case event.Held:
		f.pass(h.Node)
		f.held = append(f.held, leg{h.Node, h.Since})
	case event.Fail:
		f.landed = true
	case event.Aired:
		f.pass(h.Peer)
		f.landed = !p.separateCopies || len(p.awaited(f)) == 0
	}
	// What the user has tampered with may yet be held, and is forgotten when it is next drawn.
	if f.landed && f.tampering == nil {
		delete(p.flights, h.Packet)
	}
}

func (f *flight) pass(receiver int32) {
	if f.send.Peer >= 0 {
		f.landed = true
	} else {
		f.passed = append(f.passed, receiver)
	}
}

// awaited lists the nodes that the channel may still bring a message to.
func (p *pane) awaited(f *flight) []int32 {
	switch {
	case f.landed:
		return nil
	case f.send.Peer >= 0:
		return []int32{f.send.Peer}
	}
	neighbours := p.World.Epoch().AppendNeighbours(nil, f.send.Node, p.World.Now())
	return slices.DeleteFunc(neighbours, func(node int32) bool { return slices.Contains(f.passed, node) })
}

// legs also forgets a flight that is over.
func (p *pane) legs(f *flight) (legs []leg) {
	for _, node := range p.awaited(f) {
		legs = append(legs, leg{to: node})
	}
	for _, held := range f.held {
		if held.due >= p.World.Now()-1 {
			legs = append(legs, held)
		}
	}
	if legs == nil && (f.landed || p.separateCopies) && len(p.sim.queue) == 0 {
		delete(p.flights, f.send.Packet)
	}
	return legs
}

// progress is the share of its way that a message has come. Only for a large one is that an estimate.
// A small one is drawn clear of both nodes, and moves on as time passes.
func (p *pane) progress(f *flight, l leg) float64 {
	elapsed, expected := float64(p.World.Now()-f.send.At), float64(usualDelay)
	if !p.separateCopies {
		expected = float64(p.radio.IdleTime(f.send.Bytes))
	}
	switch {
	case l.due > 0:
		return 0.5 + 0.3*elapsed/float64(l.due+1-f.send.At)
	case p.isLarge(&f.send):
		return 0.25 + 0.65*min(elapsed/expected, 1)
	}
	return 0.35 + 0.4*elapsed/(elapsed+expected)
}

func (p *pane) isLarge(h *seen) bool {
	return h.Peer >= 0 && (p.shapeOf(h) != "message" || h.Bytes > radio.LargestFrame)
}

// transfers lists what is in flight and not hidden, the oldest first.
func (p *pane) transfers() (list []transfer) {
	byAge := func(a, b *flight) int { return a.send.place().compare(b.send.place()) }
	for _, f := range slices.SortedFunc(maps.Values(p.flights), byAge) {
		h := &f.send
		if len(list) >= maxLegs || p.sim.hides(h) {
			continue
		}
		for _, l := range p.legs(f) {
			t := transfer{
				mark: mark{Shape: p.shapeOf(h), Name: kindName(h), From: h.Node, To: l.to, Item: h.Item},
				ID:   messageID{h.place(), l.to}.String(), Done: math.Round(1000*p.progress(f, l)) / 1000,
				Large: p.isLarge(h), Fate: fateOf(f.tampering[l.to]), Aside: p.trail.open && h.Request != p.sim.followed,
				since: h.Since,
			}
			if t.Large && t.Shape == "message" {
				t.Shape = "frame"
			}
			list = append(list, t)
		}
	}
	return list
}

func fateOf(t radio.Tampering) string {
	switch {
	case t.Drop:
		return "dropped"
	case t.Delay > 0 && t.Repeat > 0:
		return "delayed and duplicated"
	case t.Delay > 0:
		return "delayed"
	case t.Repeat > 0:
		return "duplicated"
	}
	return ""
}
