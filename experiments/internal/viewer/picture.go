package viewer

import (
	"math"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/spatial"
)

const (
	// mapUnits is the length of the map's longer side, in which positions are whole numbers.
	mapUnits = 50_000
	// Beyond these a picture would be a smear, and slow.
	maxLinks   = 20_000
	maxStreets = 50_000
	maxPairs   = 4
	maxListed  = 8
	maxLabel   = 24
)

// unit is the metres in a unit of the map.
func (p *pane) unit() float64 {
	area := p.Movement.Area()
	return max(area.Max.X-area.Min.X, area.Max.Y-area.Min.Y, p.Scenario.Network.Range) / mapUnits
}

// projection returns the function from metres to the units of the map, which both panes share.
func (p *pane) projection() func(spatial.Point) (x, y int32) {
	first := p.sim.panes[0]
	corner, unit := first.Movement.Area().Min, first.unit()
	return func(at spatial.Point) (x, y int32) {
		return int32(math.Round((at.X - corner.X) / unit)), int32(math.Round((at.Y - corner.Y) / unit))
	}
}

func (p *pane) streets() (ends []int32) {
	project := p.projection()
	for _, street := range p.Scenario.Streets() {
		for i := 1; i < len(street) && len(ends) < 4*maxStreets; i++ {
			fromX, fromY := project(street[i-1])
			toX, toY := project(street[i])
			ends = append(ends, fromX, fromY, toX, toY)
		}
	}
	return ends
}

func (p *pane) degree(node int32) int {
	return len(p.World.Epoch().AppendNeighbours(nil, node, p.World.Now()))
}

// picture draws the run as it is now, and forgets the marks.
func (p *pane) picture() picture {
	c := picture{
		Apart: p.apart(), Walk: p.walk, Events: p.events, Totals: p.summary(),
		Transfers: p.transfers(), Parties: p.parties(), Table: p.table(p.tabled()), Actor: nobody,
		Latest: p.dated(&p.latest), Decision: p.dated(&p.decision), Reached: p.trail.reached, Story: p.trail.story,
	}
	c.Trail = slices.DeleteFunc(slices.Clone(p.trail.marks), func(m mark) bool { return p.sim.hidden[m.Name] })
	p.drawNodes(&c)
	p.drawLinks(&c)
	c.Diagram = p.diagram(c.Transfers)
	if p.sim.current == p.latest.place() && p.latest.Kind != "" {
		c.Actor = p.latest.Node
	}
	for _, r := range p.marks {
		c.Marks = append(c.Marks, r.items...)
		r.items, r.added = r.items[:0], 0
	}
	p.events = 0
	if p.sim.lesson.Walk {
		c.Shares = p.shares()
	}
	if node := p.sim.selected; node != nobody {
		c.Node = p.inspect(node)
	}
	if p.World.Now() >= p.Scenario.End() && len(p.sim.queue) == 0 {
		c.Digest = p.World.Digest()
	}
	return c
}

func (p *pane) drawNodes(c *picture) {
	epoch, now, project := p.World.Epoch(), p.World.Now(), p.projection()
	c.X, c.Y = make([]int32, len(p.nodes)), make([]int32, len(p.nodes))
	for node := range int32(len(p.nodes)) {
		c.X[node], c.Y[node] = project(epoch.Position(node, now))
		if p.isDown(node) {
			c.Down = append(c.Down, node)
		}
		if !p.World.Running(node) {
			c.Absent = append(c.Absent, node)
			continue
		}
		p.drawContent(c, node)
		p.drawShown(c, node)
		for _, words := range p.nodes[node].conditions(len(p.nodes) <= maxLanes) {
			c.Conditions = append(c.Conditions, mark{Name: words, From: node, To: node})
		}
	}
}

func (p *pane) drawContent(c *picture, node int32) {
	record := &p.nodes[node]
	if count := len(record.held); count > 0 {
		var items []int
		for _, held := range record.held[:min(count, maxListed)] {
			items = append(items, held.item)
		}
		slices.Sort(items)
		c.Holds = append(c.Holds, stock{node, items, count})
	}
	if wanted := p.wanted(node); len(wanted) > 0 {
		c.Waiting = append(c.Waiting, stock{node, wanted[:min(len(wanted), maxListed)], len(wanted)})
	}
	if record.downloads > 0 {
		c.Downloading = append(c.Downloading, node)
	}
}

func (p *pane) wanted(node int32) []int {
	items := p.World.OpenRequests(node)
	slices.Sort(items)
	return slices.Compact(items)
}

func (p *pane) drawShown(c *picture, node int32) {
	record := &p.nodes[node].shown
	l := look{
		Node: node, Colour: record.colour(), Label: shorten(record.label), Form: p.sim.formOf(record.state),
		Timer: record.timerLeft(p.World.Now()),
	}
	if l.Colour != "" || l.Label != "" || l.Timer > 0 {
		c.Looks = append(c.Looks, l)
	}
	for _, e := range record.edges {
		if len(c.Edges) < maxLinks && !p.sim.hidden[edgeKey(e.name)] {
			c.Edges = append(c.Edges, mark{Shape: "edge", Name: e.name, From: node, To: e.to})
		}
	}
}

func (p *pane) drawLinks(c *picture) {
	epoch, now := p.World.Epoch(), p.World.Now()
	var neighbours []int32
	for node := range int32(len(p.nodes)) {
		if !p.World.Running(node) {
			continue
		}
		neighbours = epoch.AppendNeighbours(neighbours[:0], node, now)
		for _, other := range neighbours {
			if other > node {
				c.Links = append(c.Links, node, other)
			}
		}
		if len(c.Links) > 2*maxLinks {
			c.Links = nil
			return
		}
	}
}

// parties marks the ends of what is followed, or else those of the scenario's few steady pairs.
func (p *pane) parties() []mark {
	parties, pairs := p.trail.parties, p.Messages.Pairs()
	if parties != nil || len(pairs) > maxPairs {
		return parties
	}
	for i, pair := range pairs {
		number := ""
		if len(pairs) > 1 {
			number = " " + strconv.Itoa(i+1)
		}
		parties = append(parties, party("source"+number, pair[0]), party("destination"+number, pair[1]))
	}
	return parties
}
