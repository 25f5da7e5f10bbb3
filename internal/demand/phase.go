package demand

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"time"
)

// Change alters the demand for one item, or for all if Item is -1. A nil field stays as it was.
type Change struct {
	At               time.Duration
	Item             int
	Rate, Popularity *float64
	// TotalRate scales the rates of all items, so that they keep their shares.
	TotalRate *float64
	// Factor multiplies the rate.
	Factor *float64
}

// phase is a stretch of constant demand.
type phase struct {
	from time.Duration
	// items has the rates of the first taste.
	items      []Content
	interested []int32   // by item: the ranks below this are interested
	cumulative []float64 // running sum of the items' rates
	// overrides are the items that have one rate for every taste. There are none with a single taste.
	overrides []override
	total     float64      // of the items and the overrides
	universal bool         // every node is interested in every item
	order     func() []int // of the items, by falling rate
}

type override struct {
	item int
	rate float64
}

func (p *phase) override(item int) int {
	return slices.IndexFunc(p.overrides, func(o override) bool { return o.item == item })
}

// Add schedules changes of demand.
func (c *Catalogue) Add(changes ...Change) {
	c.changes = append(c.changes, changes...)
	slices.SortStableFunc(c.changes, func(a, b Change) int { return cmp.Compare(a.At, b.At) })
	c.phases = []phase{c.newPhase(0, c.initial, nil)}
	for _, change := range c.changes {
		c.phases = append(c.phases, c.after(&c.phases[len(c.phases)-1], change))
	}
}

// after is the phase that a change begins.
func (c *Catalogue) after(last *phase, change Change) phase {
	items, overrides := slices.Clone(last.items), slices.Clone(last.overrides)
	if change.TotalRate != nil {
		c.scale(items, overrides, *change.TotalRate)
	}
	rate := change.Rate
	switch {
	case change.Factor == nil:
	case change.Item < 0:
		c.scale(items, overrides, *change.Factor*totalRate(items))
	default:
		rate = new(*change.Factor * c.tasteRate(last, 0, change.Item))
	}
	if rate != nil && c.Tastes.Groups > 1 {
		overrides = slices.DeleteFunc(overrides,
			func(o override) bool { return change.Item < 0 || o.item == change.Item })
		if change.Item >= 0 {
			overrides = append(overrides, override{change.Item, *rate})
			rate = nil
		}
	}
	for item := range items {
		if change.Item >= 0 && change.Item != item {
			continue
		}
		if rate != nil {
			items[item].Rate = *rate
		}
		if change.Popularity != nil {
			items[item].Popularity = *change.Popularity
		}
	}
	return c.newPhase(change.At, items, overrides)
}

// TotalRate is the requests per second of a node that is interested in every item.
func (c *Catalogue) TotalRate(t time.Duration) float64 { return c.phases[c.phaseAt(t)].total }

func totalRate(items []Content) (total float64) {
	for _, item := range items {
		total += item.Rate
	}
	return total
}

// scale gives some items a total rate. If they have none, they take the shares that they began with.
func (c *Catalogue) scale(items []Content, overrides []override, total float64) {
	source := items
	if totalRate(source) == 0 {
		source = c.initial
	}
	before := totalRate(source)
	if before == 0 {
		for item := range items {
			items[item].Rate = total / float64(len(items))
		}
		return
	}
	for item := range items {
		items[item].Rate = source[item].Rate * total / before
	}
	for i := range overrides {
		overrides[i].rate *= total / before
	}
}

func (c *Catalogue) newPhase(from time.Duration, items []Content, overrides []override) phase {
	p := phase{from: from, items: items, overrides: overrides, universal: true}
	for _, item := range items {
		p.total += item.Rate
		p.cumulative = append(p.cumulative, p.total)
		p.interested = append(p.interested, int32(math.Round(item.Popularity*float64(c.nodes))))
		p.universal = p.universal && item.Popularity == 1
	}
	for _, o := range overrides {
		p.total += o.rate
	}
	p.order = sync.OnceValue(func() []int {
		return byFallingRate(len(items), func(item int) float64 { return items[item].Rate })
	})
	return p
}

func (c *Catalogue) phaseAt(t time.Duration) int {
	i := len(c.phases) - 1
	for c.phases[i].from > t {
		i--
	}
	return i
}
