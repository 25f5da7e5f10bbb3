package viewer

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/input"
)

// This file is what the page says of a pane in words.

// summary is the line above the map. Where a chart has the same quantity, it has the same value.
func (p *pane) summary() string {
	t := p.totals
	var parts []string
	switch {
	case p.trail.story != nil:
		return p.trail.summary()
	case p.flows != nil:
		return p.flowSummary()
	case p.follows() == "message":
		return fmt.Sprintf("%.0f of %s delivered", t.delivered, input.Count(int(t.created), "message"))
	case p.hasContent():
		parts = append(parts, input.Count(p.copies, "copy"), input.Count(int(t.queries), "query"))
		if t.cellularBytes > 0 {
			parts = append(parts, strconv.FormatFloat(t.cellularBytes/megabyte, 'f', -1, 32)+" MB cellular")
		}
		return strings.Join(parts, " · ")
	}
	counts := map[string]int{}
	for node := range p.nodes {
		counts[p.nodes[node].state]++
	}
	for _, s := range p.sim.states {
		if counts[s.Name] > 0 {
			parts = append(parts, fmt.Sprintf("%d × %s", counts[s.Name], s.Name))
		}
	}
	return strings.Join(parts, " · ")
}

func (p *pane) flowSummary() string {
	var parts []string
	for _, part := range [][2]string{{"goodput", "%.3g Mb/s delivered"}, {"losses", "%.3g %% of attempts lost"}} {
		if value := p.sim.plot.presentValue(p, gauges[part[0]].read); !math.IsNaN(value) {
			parts = append(parts, fmt.Sprintf(part[1], value))
		}
	}
	return strings.Join(parts, " · ")
}

// name is a node's label, made readable in a sentence if it is a bare number.
func (p *pane) name(node int) string {
	label := p.Movement.Label(node)
	if _, err := strconv.Atoi(label); err == nil {
		return "node " + label
	}
	return label
}

func (p *pane) sentence(h *seen) string {
	name := p.name(int(h.Node))
	switch {
	case (h.Kind == frameDelivered || h.Kind == event.Transmit) && h.Peer < 0:
		return name + " broadcasts a frame"
	case h.Kind == frameDelivered:
		return name + " gets a frame through to " + p.name(int(h.Peer))
	case h.Kind == event.Transmit:
		return name + " sends " + h.Name + " to " + p.name(int(h.Peer))
	case h.Kind == event.Backoff:
		return fmt.Sprintf("%s backs off for %.0f slots, drawn from a window of %d", name, h.Value, h.Hops)
	case h.Kind == event.Decide && h.Item >= 0:
		return fmt.Sprintf("%s, item %d: %s: %s", name, h.Item+1, h.Reason, h.Name)
	}
	return h.Sentence(p.name)
}

func (p *pane) dated(h *seen) string {
	if h.Kind == "" {
		return ""
	}
	digits := 3
	if p.showsFrames {
		digits = 5
	}
	return fmt.Sprintf("%.*f s  %s", digits, h.At.Seconds(), p.sentence(h))
}

func (p *pane) inspect(node int32) *nodeState {
	state := &nodeState{}
	switch d := &p.nodes[node].decision; {
	case d.Kind != "" && d.Item >= 0:
		state.Decision = fmt.Sprintf("At %.1f s, on item %d: %s: %s", d.At.Seconds(), d.Item+1, d.Reason, d.Name)
	case d.Kind != "":
		state.Decision = fmt.Sprintf("At %.3f s: %s: %s", d.At.Seconds(), d.Reason, d.Name)
	}
	switch {
	case p.World.Drained(node):
		state.Facts = []string{"Its battery is empty"}
	case p.isDown(node):
		state.Facts = []string{"Switched off, or crashed"}
	case !p.World.Running(node):
		state.Facts = []string{"Not in the network now"}
	default:
		state.Facts = []string{input.Count(p.degree(node), "neighbour")}
		state.Facts[0] = strings.Join(append(state.Facts, p.nodes[node].conditions(true)...), "; ")
		p.inspectShown(state, node)
		if p.hasContent() {
			p.inspectContent(state, node)
		}
	}
	return state
}

func (p *pane) inspectShown(state *nodeState, node int32) {
	record := &p.nodes[node].shown
	if record.state != "" {
		state.Facts = append(state.Facts, "State: "+record.state)
	}
	if record.detail != "" {
		state.Facts = append(state.Facts, record.detail)
	}
	for _, t := range record.timers {
		if left := t.due - p.World.Now(); left >= 0 {
			state.Facts = append(state.Facts, fmt.Sprintf("Timer %s is due in %.3f s", t.name, left.Seconds()))
		}
	}
	if !slices.Contains(p.tabled(), node) {
		state.Table = p.table([]int32{node})
	}
	var names []string
	peers := map[string][]string{}
	for _, e := range record.edges {
		if peers[e.name] == nil {
			names = append(names, e.name)
		}
		peers[e.name] = append(peers[e.name], p.Movement.Label(int(e.to)))
	}
	slices.Sort(names)
	for _, name := range names[:min(len(names), maxListed)] {
		state.list(name+":", len(peers[name]), func(i int) string { return peers[name][i] })
	}
}

func (p *pane) inspectContent(state *nodeState, node int32) {
	record, now := &p.nodes[node], p.World.Now()
	state.Facts[0] += "; has answered " + input.Count(record.answered, "query")
	if len(record.held) == 0 {
		state.Facts = append(state.Facts, "Holds nothing")
	}
	state.list("Holds", len(record.held), func(i int) string {
		return fmt.Sprintf("item %d (for %.0f s)", record.held[i].item+1, (now - record.held[i].since).Seconds())
	})
	state.listItems("Waits for", p.wanted(node))
	if p.listsRates() {
		var ignored []int
		for item := range p.Catalogue.Items() {
			if !p.Catalogue.Interested(node, item, now) {
				ignored = append(ignored, item)
			}
		}
		state.listItems("Has no interest in", ignored)
	}
	if record.downloads > 0 {
		state.Facts = append(state.Facts, "Downloads over the cellular link")
	}
	if shares := p.shares(); p.sim.lesson.Walk && shares != nil {
		state.Facts = append(state.Facts, fmt.Sprintf("Has had %.2f times an even share", shares[node]))
	}
}

func (s *nodeState) listItems(verb string, items []int) {
	s.list(verb, len(items), func(i int) string { return fmt.Sprintf("item %d", items[i]+1) })
}

// list adds a fact that names the first few of some things, if there are any.
func (s *nodeState) list(verb string, count int, thing func(i int) string) {
	var things []string
	for i := range min(count, maxListed) {
		things = append(things, thing(i))
	}
	if count > maxListed {
		things = append(things, fmt.Sprintf("and %d more", count-maxListed))
	}
	if count > 0 {
		s.Facts = append(s.Facts, verb+" "+strings.Join(things, ", "))
	}
}
