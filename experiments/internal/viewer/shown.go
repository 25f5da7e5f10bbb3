package viewer

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// This file is what a protocol says of its nodes: their looks, arrows, tables and timers, and its own charts.

const (
	// stateHistory is how many changes of a node's colour are kept for the diagram.
	stateHistory = 24
	maxPlotted   = 32
)

type shown struct {
	state, label, detail string
	colours              []recolouring
	edges                []edge
	table                *protocol.Table
	timers               []timer // in the order in which they are due
}

type timer struct {
	name     string
	set, due time.Duration
}

type recolouring struct {
	at            time.Duration
	colour, state string
}

type edge struct {
	name string
	to   int32
}

// plotted is the nodes' present values in one of a protocol's charts. NaN stands for none.
type plotted struct {
	combine protocol.Combine
	values  []float64
	peak    float64
}

func (s *shown) colour() string {
	if len(s.colours) == 0 {
		return ""
	}
	return s.colours[len(s.colours)-1].colour
}

func (s *shown) enter(at time.Duration, state, colour string) {
	if colour != s.colour() || state != s.state {
		s.colours = append(s.colours[max(0, len(s.colours)-stateHistory):], recolouring{at, colour, state})
	}
	s.state = state
}

func (s *shown) setTimer(t timer) {
	s.timers = slices.DeleteFunc(s.timers, func(other timer) bool { return other.name == t.name || other.due <= t.set })
	if t.due > t.set {
		s.timers = append(s.timers, t)
		slices.SortStableFunc(s.timers, func(a, b timer) int { return cmp.Compare(a.due, b.due) })
		s.timers = s.timers[:min(len(s.timers), maxListed)]
	}
}

// timerLeft is the share of the next timer that has yet to pass, or 0.
func (s *shown) timerLeft(now time.Duration) float64 {
	for _, t := range s.timers {
		if t.due >= now {
			return math.Ceil(100*float64(t.due-now)/float64(t.due-t.set)) / 100
		}
	}
	return 0
}

func (p *pane) noteShown(h *seen) {
	node := &p.nodes[h.Node].shown
	switch h.Kind {
	case event.State:
		node.enter(h.At, h.Name, p.sim.colourOf(h.Name, h.Reason))
	case event.Label:
		node.label = h.Name
	case event.Detail:
		node.detail = h.Name
	case event.Edge:
		node.edges = append(node.edges, edge{h.Name, h.Peer})
		p.sim.addKind(edgeKey(h.Name), h.Name, "edge")
	case event.EdgeGone:
		node.edges = slices.DeleteFunc(node.edges, func(e edge) bool { return e == edge{h.Name, h.Peer} })
	case event.Table:
		node.table = h.Table
	case event.Timer:
		node.setTimer(timer{h.Name, h.At, h.Since})
	case event.Plot:
		p.notePlot(h)
	case event.Leave:
		// The table stays, since it may show what the node has saved.
		node.enter(h.At, "", "")
		*node = shown{colours: node.colours, table: node.table}
		for _, chart := range p.plotted {
			chart.values[h.Node] = math.NaN()
		}
	}
}

func (p *pane) notePlot(h *seen) {
	chart := p.plotted[h.Name]
	if chart == nil {
		if len(p.plotted) == maxPlotted {
			return
		}
		chart = &plotted{values: slices.Repeat([]float64{math.NaN()}, len(p.nodes)), peak: h.Value}
		p.plotted[h.Name] = chart
		p.sim.plot.offer(h.Name)
	}
	chart.combine, chart.values[h.Node] = protocol.Combine(h.Reason), h.Value
	chart.peak = max(chart.peak, h.Value)
}

// value is undefined for a chart that the protocol has not begun.
func (c *plotted) value() float64 {
	if c == nil {
		return math.NaN()
	}
	values, sum := slices.DeleteFunc(slices.Clone(c.values), math.IsNaN), 0.0
	for _, value := range values {
		sum += value
	}
	switch {
	case c.combine == protocol.Peak:
		return c.peak
	case c.combine == protocol.Sum:
		return sum
	case c.combine == protocol.Min && len(values) > 0:
		return slices.Min(values)
	case c.combine == protocol.Max && len(values) > 0:
		return slices.Max(values)
	}
	return sum / float64(len(values))
}
