package demand

import (
	"cmp"
	"iter"
	"slices"
	"time"
)

// Tastes cuts the nodes, in their order, into groups of equal size. Each group has the rates of the
// one before it, moved Shift items on, and round from the last item to the first.
type Tastes struct{ Groups, Shift int }

// offset is how many items a node's rates are moved on.
func (c *Catalogue) offset(node int32) int {
	if c.Tastes.Groups <= 1 {
		return 0
	}
	group := int(node) * c.Tastes.Groups / c.nodes
	return group * c.Tastes.Shift % c.Items()
}

// rate is a node's requests per second for an item, if it is interested.
func (c *Catalogue) rate(p *phase, node int32, item int) float64 {
	switch {
	case c.Log != nil:
		return c.Log.rate(node, item)
	case c.Tastes.Groups <= 1:
		return p.items[item].Rate
	}
	if i := p.override(item); i >= 0 {
		return p.overrides[i].rate
	}
	return p.items[(item+c.Items()-c.offset(node))%c.Items()].Rate
}

// Rate is one node's requests per second for an item at an instant.
func (c *Catalogue) Rate(node int32, item int, t time.Duration) float64 {
	if p := &c.phases[c.phaseAt(t)]; c.interested(p, node, item) {
		return c.rate(p, node, item)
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
		first := firstNode(group)
		total += float64(firstNode(group+1)-first) * c.rate(p, int32(first), item)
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
	return c.Log == nil && c.phases[c.phaseAt(t)].universal && c.offset(a) == c.offset(b)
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
		order = byFallingRate(c.Items(), func(item int) float64 { return c.rate(p, node, item) })
	default:
		order, offset = p.order(), c.offset(node)
	}
	return func(yield func(int, float64) bool) {
		for _, place := range order {
			item := (place + offset) % c.Items()
			rate := c.rate(p, node, item)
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
