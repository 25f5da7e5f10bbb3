package viewer

import (
	"context"
	"slices"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

// marksPerShape bounds a frame however much has happened since the one before.
const marksPerShape = 350

// frameDelivered is an event of the viewer's own, for a channel that shows a flow's frames only in its counters.
const frameDelivered event.Kind = "frame"

// pane is one run and what has been seen of it. Its memory does not grow with time.
type pane struct {
	*run.Session
	sim   *simulation
	keys  []keys.Key      // those that the page may set
	usual *demand.Content // the first item's demand without the flash crowd, while there is one

	flows       []radio.Flow // nil unless the protocol is cbr
	flowFrames  []int64      // delivered so far, by flow
	showsFrames bool         // the channel reports each frame as an event

	nodes  []nodeRecord
	totals totals
	content
	plotted map[string]*plotted // the protocol's own charts, by name

	history ring[event.Event] // the latest visible events
	trail   trail
	onAir   map[hop]flight
	// marks, by shape, and the count of events are of the time since the last picture.
	marks  map[string]*ring[mark]
	events int
	// latest is the event that the caption describes, and decision the last of that kind.
	latest, decision event.Event
}

type nodeRecord struct {
	contentRecord
	shown
	decision event.Event
}

// totals count from the start of the run.
type totals struct {
	queries, localHits, answers, delay float64
	servedBytes, cellularBytes         float64
	// floods counts the attempts at a query, and reached the nodes that they came to.
	floods, broadcasts, reached        float64
	sent                               float64
	created, delivered, latency, moves float64 // of users' messages
	flowBytes, frames, losses          float64
	// turnover counts the decisions to replicate or to drop, among all.
	decisions, turnover float64
}

// hop names a large message on its way to a neighbour.
type hop struct {
	mark
	request protocol.RequestID
}

type flight struct {
	since time.Duration
	bytes int64
}

func newPane(ctx context.Context, s *simulation, one *scenario.Scenario) (p *pane, err error) {
	// The plot solves snapshots in the background, and skips those that it has no time for.
	one.Optimum.Enabled = false
	p = &pane{
		sim: s, keys: changeable(one), nodes: make([]nodeRecord, one.Network.Nodes),
		plotted: map[string]*plotted{}, onAir: map[hop]flight{}, marks: map[string]*ring[mark]{},
	}
	if table := one.FlowTable(); table != nil {
		p.flows, p.flowFrames = table.Flows, make([]int64, len(table.Flows))
	}
	s.decides = s.decides || hasStorageTime(one)
	watch := func(h event.Event) { p.note(&h) }
	p.Session, err = run.Start(ctx, one, run.Options{Watch: watch, WatchMedium: p.flows != nil})
	if err != nil {
		return nil, err
	}
	if p.Catalogue.Log != nil {
		p.keys = slices.DeleteFunc(p.keys, func(k keys.Key) bool { return k.Name == rateKey })
	}
	return p, nil
}

// hasStorageTime tells whether a scenario's holders decide on their copies, time after time.
func hasStorageTime(s *scenario.Scenario) bool {
	return slices.ContainsFunc(s.Keys(), func(k keys.Key) bool { return k.Name == "protocol.storage_time" })
}

func (p *pane) hasContent() bool { return p.flows == nil && p.Scenario.Content.Items > 0 }

func (p *pane) isDown(node int32) bool { return p.World.Crashed(node) || p.World.Drained(node) }

// follows names what the page can follow from hop to hop, if anything.
func (p *pane) follows() string {
	switch {
	case p.flows == nil && p.Scenario.Search() == nil && (p.Scenario.Messages.InUse() || p.totals.created > 0):
		return "message"
	case p.hasContent():
		return "query"
	}
	return ""
}

func (p *pane) advanceTo(ctx context.Context, until time.Duration) error {
	if err := p.AdvanceTo(ctx, until); err != nil || p.flows == nil {
		return err
	}
	c := p.World.Counters()
	p.totals.frames, p.totals.losses = float64(c.Frames), float64(c.Collisions)
	for i, frames := range c.FlowFrames {
		flow, added := p.flows[i], frames-p.flowFrames[i]
		p.totals.flowBytes += float64(added * flow.Bytes)
		p.flowFrames[i] = frames
		if added > 0 && !p.showsFrames {
			p.note(&event.Event{At: until - 1, Kind: frameDelivered, Node: flow.From, Peer: flow.To, Item: -1})
		}
	}
	return nil
}

// isVisible tells whether an event is worth a step and a sentence.
func isVisible(h *event.Event) bool {
	switch h.Kind {
	case event.Count, event.Observe, event.Plot, event.Label, event.Detail, event.Edge, event.EdgeGone:
		return false
	}
	return true
}

// weight ranks the events of one instant. The caption describes the first of the highest.
func weight(h *event.Event) int {
	switch h.Kind {
	case event.Decide, event.Deliver:
		return 2
	case event.State:
		return 1
	}
	return 0
}

func (p *pane) note(h *event.Event) {
	s := p.sim
	s.checkGoal(h)
	p.tally(h)
	p.noteContent(h)
	p.noteShown(h)
	if !isVisible(h) {
		return
	}
	p.history.add(*h, historyLength)
	m, isMark := p.markOf(h)
	p.noteTransfer(h, m)
	if h.Request != 0 && h.Request == s.followed {
		p.trail.add(p, h, m, isMark)
	}
	p.events++
	if s.hides(h) {
		return
	}
	if h.At > p.latest.At || p.latest.Kind == "" || weight(h) > weight(&p.latest) {
		p.latest = *h
	}
	if isMark {
		p.mark(m)
	}
}

func (p *pane) tally(h *event.Event) {
	t := &p.totals
	switch h.Kind {
	case event.Send:
		t.sent++
		p.sim.addKind(kindName(h), kindName(h), p.shapeOf(h))
	case event.Transmit:
		p.showsFrames = true
		p.sim.addKind(h.Name, h.Name, "message")
	case event.Create:
		t.created++
	case event.Deliver:
		t.delivered++
		t.latency += h.Value
		t.moves++
	case event.Carry:
		t.moves++
	case event.Decide:
		p.nodes[h.Node].decision, p.decision = *h, *h
		p.sim.decides = true
	}
}

// shapeOf says how a message is drawn. Where there is content, any large message counts as that.
func (p *pane) shapeOf(h *event.Event) string {
	isContent := h.Name == "reply" || h.Name == "copy" || h.Bytes > radio.LargestFrame
	switch {
	case !isContent || !p.hasContent():
		return "message"
	case h.Request != 0:
		return "reply"
	}
	return "copy"
}

// markOf says how an event is drawn.
func (p *pane) markOf(h *event.Event) (m mark, isMark bool) {
	m = mark{From: h.Node, To: h.Peer, Item: h.Item}
	switch h.Kind {
	case event.Send, event.Transmit, event.Fail, event.Receive, event.Lose:
		m.Shape, m.Name = p.shapeOf(h), kindName(h)
	case event.Decide:
		m.Shape, m.To = "decision", h.Node
		if h.Name == "replicate" || h.Name == "drop" || h.Name == "hand-over" {
			m.Shape = h.Name
		}
		return m, true
	case event.Collision, frameDelivered:
		m.Shape = string(h.Kind)
		return m, m.To >= 0
	default:
		return m, false
	}
	if h.Kind == event.Receive || h.Kind == event.Lose {
		m.From, m.To = h.Peer, h.Node
	}
	switch {
	case m.To < 0:
		m.Shape, m.To = "broadcast", h.Node
		return m, h.Kind != event.Fail
	case h.Kind == event.Transmit:
		m.Shape = "frame"
	case h.Kind == event.Fail || h.Kind == event.Lose:
		m.Shape = "lost"
	}
	return m, h.Kind != event.Send
}

// noteTransfer keeps track of the large messages on the air.
func (p *pane) noteTransfer(h *event.Event, m mark) {
	isUnicast := h.Peer >= 0 && (h.Kind == event.Send || h.Kind == event.Receive || h.Kind == event.Fail)
	if !isUnicast {
		return
	}
	if m.Shape = p.shapeOf(h); m.Shape == "message" {
		if h.Bytes <= radio.LargestFrame {
			return
		}
		m.Shape = "frame"
	}
	if h.Kind == event.Send {
		p.onAir[hop{m, h.Request}] = flight{h.At, h.Bytes}
	} else {
		delete(p.onAir, hop{m, h.Request})
	}
}

func (p *pane) mark(m mark) {
	if p.marks[m.Shape] == nil {
		p.marks[m.Shape] = &ring[mark]{}
	}
	p.marks[m.Shape].add(m, marksPerShape)
}
