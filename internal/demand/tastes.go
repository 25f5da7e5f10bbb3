package demand

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/driftsim/driftsim/spatial"
)

// Tastes cuts the nodes, in their order, into groups of equal size. Each group has the rates of the
// one before it, moved Shift items on, and round from the last item to the first.
type Tastes struct {
	Groups, Shift int
	// Columns, if set, makes the groups the cells of a grid over the area, row by row. A node then has the
	// taste of the cell that it is in.
	Columns int
}

// Locate tells the catalogue where the nodes are. It asks only about the present.
func (c *Catalogue) Locate(movement spatial.Movement, position func(node int32, at time.Duration) spatial.Point) {
	if c.Tastes.Columns > 0 {
		c.area, c.position = movement.Area(), position
	}
}

// offset is how many items a node's rates are moved on.
func (c *Catalogue) offset(node int32, t time.Duration) int {
	if c.Tastes.Groups <= 1 {
		return 0
	}
	group := int(node) * c.Tastes.Groups / c.nodes
	if c.position != nil {
		at, columns := c.position(node, t), c.Tastes.Columns
		row := cellOf(at.Y, c.area.Min.Y, c.area.Max.Y, c.Tastes.Groups/columns)
		group = row*columns + cellOf(at.X, c.area.Min.X, c.area.Max.X, columns)
	}
	return c.groupOffset(group)
}

func (c *Catalogue) groupOffset(group int) int { return group * c.Tastes.Shift % c.Items() }

func cellOf(at, low, high float64, cells int) int {
	if at <= low {
		return 0
	}
	return int(min((at-low)/(high-low)*float64(cells), float64(cells-1)))
}

// rate is a node's requests per second for an item, if it is interested.
func (c *Catalogue) rate(p *phase, node int32, item int, t time.Duration) float64 {
	if c.Log != nil {
		return c.Log.rate(node, item)
	}
	return c.tasteRate(p, c.offset(node, t), item)
}

// tasteRate is that rate for the taste with some offset.
func (c *Catalogue) tasteRate(p *phase, offset, item int) float64 {
	if c.Tastes.Groups <= 1 {
		return p.items[item].Rate
	}
	if i := p.override(item); i >= 0 {
		return p.overrides[i].rate
	}
	return p.items[(item+c.Items()-offset)%c.Items()].Rate
}

// Rate is one node's requests per second for an item at an instant.
func (c *Catalogue) Rate(node int32, item int, t time.Duration) float64 {
	if p := &c.phases[c.phaseAt(t)]; c.interested(p, node, item) {
		return c.rate(p, node, item, t)
	}
	return 0
}

// Demand is an item's requests per second and node at an instant, as a mean over all nodes.
func (c *Catalogue) Demand(item int, t time.Duration) float64 {
	p := &c.phases[c.phaseAt(t)]
	content, groups := &p.items[item], c.Tastes.Groups
	if groups <= 1 || c.Log != nil {
		return content.Rate * content.Popularity
	}
	firstNode := func(group int) int { return (group*c.nodes + groups - 1) / groups }
	total := 0.0
	for group := range groups {
		members := float64(firstNode(group+1) - firstNode(group))
		if c.Tastes.Columns > 0 {
			members = float64(c.nodes) / float64(groups) // as if they were spread evenly
		}
		total += members * c.tasteRate(p, c.groupOffset(group), item)
	}
	return total / float64(c.nodes) * content.Popularity
}

// Demands is the Demand of every item.
func (c *Catalogue) Demands(t time.Duration) []float64 {
	demands := make([]float64, c.Items())
	for item := range demands {
		demands[item] = c.Demand(item, t)
	}
	return demands
}

// Alike tells that two nodes have the same rates for all items. It may miss some that do.
func (c *Catalogue) Alike(a, b int32, t time.Duration) bool {
	return c.Log == nil && c.phases[c.phaseAt(t)].universal && c.offset(a, t) == c.offset(b, t)
}

// Favourites yields the items that a node asks for, with their rates, the most requested first.
func (c *Catalogue) Favourites(node int32, t time.Duration) iter.Seq2[int, float64] {
	p := &c.phases[c.phaseAt(t)]
	var order []int
	offset := 0
	switch {
	case c.Log != nil:
		order = c.Log.favourites(node)
	case len(p.overrides) > 0:
		order = byFallingRate(c.Items(), func(item int) float64 { return c.rate(p, node, item, t) })
	default:
		order, offset = p.order(), c.offset(node, t)
	}
	return func(yield func(int, float64) bool) {
		for _, place := range order {
			item := (place + offset) % c.Items()
			rate := c.rate(p, node, item, t)
			if rate == 0 || c.interested(p, node, item) && !yield(item, rate) {
				return
			}
		}
	}
}

func byFallingRate(items int, rate func(item int) float64) []int {
	order := make([]int, items)
	for item := range order {
		order[item] = item
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(rate(b), rate(a)), a-b) })
	return order
}
