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
	index int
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

	radio          radio.Params
	separateCopies bool // see channel.Model

	incoming seen       // the run's last event, which may not have been shown yet
	history  ring[seen] // the latest events that are steps or are in the diagram
	trail    trail
	flights  map[*protocol.Packet]*flight
	// marks, by shape, and the count of events are of the time since the last picture.
	marks  map[string]*ring[mark]
	events int
	// latest is the event that the caption describes, and decision the last of that kind.
	latest, decision seen
}

type nodeRecord struct {
	contentRecord
	shown
	faultRecord
	decision seen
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

func newPane(ctx context.Context, s *simulation, index int, one *scenario.Scenario) (p *pane, err error) {
	// The plot solves snapshots in the background, and skips those that it has no time for.
	one.Optimum.Enabled = false
	p = &pane{
		sim: s, index: index, keys: changeable(one), nodes: make([]nodeRecord, one.Network.Nodes),
		plotted: map[string]*plotted{}, flights: map[*protocol.Packet]*flight{}, marks: map[string]*ring[mark]{},
		radio: one.Channel.Radio(), separateCopies: one.Channel.Chosen().SeparateCopies,
	}
	if table := one.FlowTable(); table != nil {
		p.flows, p.flowFrames = table.Flows, make([]int64, len(table.Flows))
	}
	s.decides = s.decides || hasStorageTime(one)
	p.Session, err = run.Start(ctx, one, run.Options{Watch: p.watch, WatchLive: true, WatchMedium: p.flows != nil})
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
			p.watch(event.Event{At: until - 1, Kind: frameDelivered, Node: flow.From, Peer: flow.To, Item: -1})
		}
	}
	return nil
}

// isVisible tells whether an event is worth a step and a sentence.
func isVisible(h *seen) bool {
	switch h.Kind {
	case event.Count, event.Observe, event.Plot, event.Label, event.Detail, event.Edge, event.EdgeGone,
		event.Table, event.Timer, event.Aired, event.Held, event.Freeze, event.Violation:
		return false
	}
	return true
}

// weight ranks the events of one instant. The caption describes the first of the highest.
func weight(h *seen) int {
	switch h.Kind {
	case event.Decide, event.Deliver:
		return 2
	case event.State:
		return 1
	}
	return 0
}

func (p *pane) note(h *seen) {
	s := p.sim
	p.tally(h)
	p.noteContent(h)
	p.noteShown(h)
	p.nodes[h.Node].noteFault(h)
	if h.Packet != nil {
		p.noteFlight(h)
	}
	if isVisible(h) || h.Kind == event.Freeze {
		p.history.add(*h, historyLength)
	}
	if !isVisible(h) {
		return
	}
	m, isMark := p.markOf(h)
	if h.Request != 0 && h.Request == s.followed {
		p.trail.add(p, h, m, isMark)
	}
	p.events++
	if s.hides(h) {
		return
	}
	isCurrent := s.current != place{} && s.current == p.latest.place()
	if !isCurrent && (h.At > p.latest.At || p.latest.Kind == "" || weight(h) > weight(&p.latest)) {
		p.latest = *h
	}
	if isMark {
		p.mark(m)
	}
}

func (p *pane) tally(h *seen) {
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
func (p *pane) shapeOf(h *seen) string {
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
func (p *pane) markOf(h *seen) (m mark, isMark bool) {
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

func (p *pane) mark(m mark) {
	if p.marks[m.Shape] == nil {
		p.marks[m.Shape] = &ring[mark]{}
	}
	p.marks[m.Shape].add(m, marksPerShape)
}
