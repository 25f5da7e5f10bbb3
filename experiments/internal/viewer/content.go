package viewer

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/event"
)

// This file is what a pane has seen of items, their copies and the queries for them.

// walkLength is how many steps of a copy's walk are drawn.
const walkLength = 8

type content struct {
	copies      int
	copiesOf    [maxItemLines]int
	holders     int // nodes with a copy of anything
	visited     int // nodes that have ever had one
	walk        []int32
	sharesSince time.Duration
}

type contentRecord struct {
	held      []holding
	heldFor   time.Duration // by the copies that it has released since sharesSince
	visited   bool
	downloads int
	answered  int
}

type holding struct {
	item  int
	since time.Duration
}

func (p *pane) noteContent(h *seen) {
	node, t := &p.nodes[h.Node], &p.totals
	switch h.Kind {
	case event.Demand:
		t.queries++
	case event.LocalHit:
		t.localHits++
	case event.Resolve:
		t.answers++
		t.delay += h.Value
		if h.Peer >= 0 {
			p.nodes[h.Peer].answered++
			t.servedBytes += float64(p.Catalogue.Size(h.Item))
		}
	case event.Send, event.Receive:
		t.noteFlood(h)
	case event.Decide:
		t.decisions++
		if h.Name == "replicate" || h.Name == "drop" {
			t.turnover++
		}
	case event.Download, event.Refresh:
		node.downloads++
		t.cellularBytes += float64(h.Bytes)
	case event.Downloaded:
		node.downloads--
	case event.Leave:
		node.downloads = 0
	case event.Hold:
		p.hold(node, h)
	case event.Release:
		p.release(node, h)
	}
}

func (t *totals) noteFlood(h *seen) {
	switch {
	case h.Name != "query":
	case h.Kind == event.Receive:
		t.reached++
	case h.Hops == 1:
		t.floods++
		t.broadcasts++
	default:
		t.broadcasts++
	}
}

func (p *pane) countCopy(item, change int) {
	p.copies += change
	if item < maxItemLines {
		p.copiesOf[item] += change
	}
}

func (p *pane) hold(node *nodeRecord, h *seen) {
	p.countCopy(h.Item, 1)
	node.held = append(node.held, holding{h.Item, h.At})
	if len(node.held) == 1 {
		p.holders++
	}
	if !node.visited {
		node.visited = true
		p.visited++
	}
	// The giver still has its copy when the taker gets one.
	if p.sim.lesson.Walk && p.copies <= 2 {
		p.walk = append(p.walk[max(0, len(p.walk)-walkLength):], h.Node)
	}
}

func (p *pane) release(node *nodeRecord, h *seen) {
	p.countCopy(h.Item, -1)
	i := slices.IndexFunc(node.held, func(c holding) bool { return c.item == h.Item })
	node.heldFor += h.At - max(node.held[i].since, p.sharesSince)
	node.held = slices.Delete(node.held, i, i+1)
	if len(node.held) == 0 {
		p.holders--
	}
}

// restartShares forgets who has held copies, so that the shares show the effect of a new setting alone.
func (p *pane) restartShares() {
	p.sharesSince = p.World.Now()
	for node := range p.nodes {
		p.nodes[node].heldFor = 0
	}
}

// shares is each node's part of the time that copies were held, where 1 is an even part. It is nil
// until one has been held.
func (p *pane) shares() []float64 {
	shares, total := make([]float64, len(p.nodes)), 0.0
	for node := range p.nodes {
		held := p.nodes[node].heldFor
		for _, c := range p.nodes[node].held {
			held += p.World.Now() - max(c.since, p.sharesSince)
		}
		shares[node] = held.Seconds()
		total += shares[node]
	}
	if total == 0 {
		return nil
	}
	for node := range shares {
		shares[node] = math.Round(1000*shares[node]/total*float64(len(shares))) / 1000
	}
	return shares
}

// sparseShare is the mean of the shares of the third of the nodes that have the fewest neighbours now.
func (p *pane) sparseShare() float64 {
	type ranked struct {
		degree int
		share  float64
	}
	var nodes []ranked
	for node, share := range p.shares() {
		nodes = append(nodes, ranked{p.degree(int32(node)), share})
	}
	slices.SortStableFunc(nodes, func(a, b ranked) int { return cmp.Compare(a.degree, b.degree) })
	sum := 0.0
	for _, node := range nodes[:len(nodes)/3] {
		sum += node.share
	}
	return sum / float64(len(nodes)/3)
}
