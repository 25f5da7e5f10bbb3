// Package demand says what content exists, who wants it, and when.
package demand

import (
	"math"
	"sort"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// Content is one item at the start of the run.
type Content struct {
	Size, AirSize protocol.Bytes
	// Rate is each interested node's requests per second.
	Rate, Popularity float64
}

// Catalogue says what content exists, who wants it, and how often.
type Catalogue struct {
	// Validity is the life of a version, 0 for ever. Clocks run ahead by up to Skew.
	Validity, Skew time.Duration
	// UpdateInterval, in place of Validity, is the mean time between an item's own changes.
	UpdateInterval time.Duration
	// ClosedLoop makes a node wait for the end of each request before it draws the time to its next.
	ClosedLoop bool
	// Tastes must be set before changes are added.
	Tastes Tastes
	// Log, if set, replaces the random requests.
	Log *Log
	// Origins is how many nodes, from the first, hold originals. The items are dealt to them in turn.
	Origins int

	seed    int64
	nodes   int
	initial []Content
	// changes is in order of time. Invariant: phases[0] begins at time 0 with the initial demand, and
	// phases[i+1] is what changes[i] makes of phases[i]. Only Add changes either, between two windows.
	changes []Change
	phases  []phase
	// ranks never changes, so a change of popularity only moves the limit of who is interested.
	ranks *ranks
	// area and position are set by Locate, if tastes go by place.
	area     spatial.Box
	position func(node int32, at time.Duration) spatial.Point
}

// largestTable is the most entries of a table by node and item.
const largestTable = 200_000_000

// Sparse tells whether a catalogue is too large for tables by node and item.
func Sparse(nodes, items int) bool {
	return items > input.MaxDetailedItems || nodes*items > largestTable
}

// NewCatalogue draws who is interested in what.
func NewCatalogue(seed int64, nodes int, items []Content, schedule []Change) *Catalogue {
	c := &Catalogue{seed: seed, nodes: nodes, initial: items, ranks: newRanks(seed, nodes, len(items))}
	c.Add(schedule...)
	return c
}

// Items is the size of the catalogue.
func (c *Catalogue) Items() int { return len(c.initial) }

// Tracked lists the items that are followed one by one through time: all, or the first few of a large catalogue.
func (c *Catalogue) Tracked() []int {
	items := make([]int, input.TrackedItems(c.Items()))
	for item := range items {
		items[item] = item
	}
	return items
}

// Content describes an item at an instant. Its rate is that of the first taste.
func (c *Catalogue) Content(item int, t time.Duration) Content {
	p := &c.phases[c.phaseAt(t)]
	content := p.items[item]
	if i := p.override(item); i >= 0 {
		content.Rate = p.overrides[i].rate
	}
	return content
}

// Interested tells whether a node wants an item at an instant.
func (c *Catalogue) Interested(node int32, item int, t time.Duration) bool {
	return c.interested(&c.phases[c.phaseAt(t)], node, item)
}

func (c *Catalogue) interested(p *phase, node int32, item int) bool {
	return int(p.interested[item]) == c.nodes || c.ranks.of(node, item) < p.interested[item]
}

// NextDemand draws a node's next arrival in the Poisson process of all items together.
func (c *Catalogue) NextDemand(now time.Duration, stream *random.Stream) time.Duration {
	wait := -math.Log(1 - stream.Float64())
	for i := c.phaseAt(now); i < len(c.phases); i++ {
		end := spatial.Forever
		if i+1 < len(c.phases) {
			end = c.phases[i+1].from
		}
		rate := c.phases[i].total
		expected := rate * (end - now).Seconds()
		if wait < expected {
			return now + max(1, time.Duration(wait/rate*float64(time.Second)))
		}
		wait, now = wait-expected, end
	}
	return spatial.Forever
}

// DrawItem says which item a node's arrival is for, and whether the node asks for it.
func (c *Catalogue) DrawItem(node int32, now time.Duration, stream *random.Stream) (item int, wanted bool) {
	p := &c.phases[c.phaseAt(now)]
	point := stream.Float64() * p.total
	for _, o := range p.overrides {
		point -= o.rate
		if point < 0 {
			return o.item, c.interested(p, node, o.item)
		}
	}
	item = sort.Search(len(p.cumulative)-1, func(i int) bool { return p.cumulative[i] > point })
	if c.Tastes.Groups > 1 {
		item = (item + c.offset(node, now)) % c.Items()
		if p.override(item) >= 0 {
			// Its requests are all drawn above.
			return item, false
		}
	}
	return item, c.interested(p, node, item)
}

// Size is what budgets count of an item, and what the cellular link carries.
func (c *Catalogue) Size(item int) protocol.Bytes { return c.initial[item].Size }

// Origin is the node that holds an item's original, or Nobody.
func (c *Catalogue) Origin(item int) protocol.NodeID {
	if c.Origins == 0 {
		return protocol.Nobody
	}
	return protocol.NodeID(item % c.Origins)
}

// Originals lists the items of which a node is the origin.
func (c *Catalogue) Originals(node int32) []int {
	var items []int
	for item := int(node); int(node) < c.Origins && item < c.Items(); item += c.Origins {
		items = append(items, item)
	}
	return items
}

// Describe is an item as a node sees it at an instant, with a clock that runs some time ahead.
func (c *Catalogue) Describe(node int32, item int, now, ahead time.Duration) protocol.Item {
	p, rank := &c.phases[c.phaseAt(now)], c.ranks.of(node, item)
	content := &p.items[item]
	info := protocol.Item{
		Size: content.Size, AirSize: content.AirSize, Rate: c.rate(p, node, item, now),
		Popularity: content.Popularity, Interested: rank < p.interested[item], Rank: int(rank),
	}
	if version, ends := c.Version(item, now+ahead); ends > 0 {
		info.Version, info.Expires = version, ends-ahead
	}
	return info
}
