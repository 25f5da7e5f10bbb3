package scenario

import (
	"cmp"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Content is the catalogue and the demand for it. A list has one value, or one per item.
type Content struct {
	Items      int              `key:"items" default:"4" range:"0..100000" doc:"size of the catalogue; 0 is no content at all"`
	Size       []protocol.Bytes `key:"size" default:"1MB" range:"1B..100GB" doc:"one value, or one per item; so too air_size, popularity and rate"`
	AirSize    []protocol.Bytes `key:"air_size" default:"auto" zero:"auto" range:"1B..100GB" doc:"bytes that a copy takes on the air; auto is its size"`
	Popularity []float64        `key:"popularity" default:"1" range:"0..1" doc:"share of the nodes that are interested"`
	Rate       []float64        `key:"rate" default:"0.01" range:"0..1000" needs:"!content.requests !content.think_time !content.total_rate" doc:"requests per second of each interested node"`
	TotalRate  float64          `key:"total_rate" zero:"auto" range:"1e-12..1e6" needs:"!content.requests !content.think_time" doc:"each node's requests per second over all items, in place of rate"`
	ThinkTime  time.Duration    `key:"think_time" zero:"none" range:"1ms.." needs:"!content.requests" doc:"mean time from an answer to the node's next request, in place of a rate"`
	Zipf       float64          `key:"zipf" default:"0" range:"0..10" needs:"!content.requests content.items!=1" doc:"item k's share of the requests falls as k^-zipf"`
	Tastes     int              `key:"tastes" default:"1" range:"1..1000000" needs:"!content.requests content.items!=1 unequal-rates" doc:"groups of nodes, of equal size, that have different favourites"`
	TasteGrid  []int            `key:"taste_grid" range:"1..1000" needs:"!content.requests content.items!=1 unequal-rates" doc:"columns and rows of cells, such as [10, 2]; a node has the favourites of the cell that it is in"`
	TasteShift int              `key:"taste_shift" zero:"auto" range:"1..100000" needs:"!content.requests content.tastes!=1|content.taste_grid unequal-rates" doc:"items from one group's favourite to the next group's; auto is items / tastes"`
	Requests   protocol.File    `key:"requests" doc:"a time,node,item table, in place of random requests"`
	Columns    string           `key:"columns" zero:"auto" needs:"content.requests" doc:"names its columns from the left, as in time,node,item, or by heading, as in item=title"`
	RequestGap time.Duration    `key:"request_gap" zero:"auto" range:"1ns.." needs:"content.requests" doc:"time between the rows of a log that has no times; auto is a second"`
	Deal       bool             `key:"deal" default:"false" needs:"content.requests" doc:"deals the rows of the log out among all nodes, even if it names some"`

	SizeDistribution string  `key:"size_distribution" default:"fixed" choices:"fixed,uniform,exponential,lognormal,pareto" needs:"drawn-sizes" doc:"draws each item's size, with size as the mean"`
	SizeSpread       float64 `key:"size_spread" default:"0.5" range:"0..100" needs:"drawn-sizes content.size_distribution=uniform,lognormal,pareto" doc:"as a share of the mean: uniform's half-width, or lognormal's and pareto's standard deviation"`
	Origins          string  `key:"origins" zero:"auto" needs:"!content.origin_places" doc:"how many nodes, from the first, keep the originals: none, all or a number; auto is all if protocol.discovery is origin"`
	OriginPlaces     []Place `key:"origin_places" doc:"makes the first nodes origins that stand still, at places in metres such as [{ x = 0, y = 0 }, { x = 1000, y = 1000 }]"`

	Validity       time.Duration `key:"validity" zero:"never" range:"100ms.." doc:"life of a version; all items change together"`
	UpdateInterval time.Duration `key:"update_interval" zero:"never" range:"100ms.." doc:"in place of validity: mean time between an item's changes, each item on its own"`
	ClockSkew      time.Duration `key:"clock_skew" default:"1s" range:"0.." needs:"content.validity|content.update_interval" doc:"nodes see a version expire up to this much apart"`
	Schedule       []Change      `key:"schedule" doc:"changes of demand, such as [{ at = \"1h\", item = 1, rate = 0.05, popularity = 1 }]"`
}

// Change is an entry of content.schedule. Its time counts from the start of the warm-up.
type Change struct {
	At         *time.Duration `key:"at" range:"0.."`
	Item       int            `key:"item" zero:"all" range:"1.."`
	Rate       *float64       `key:"rate" range:"0..1000"`
	Popularity *float64       `key:"popularity" range:"0..1"`
	TotalRate  *float64       `key:"total_rate" range:"0..1e6"`
}

func (d draft) fitContent() error {
	c := &d.Content
	if c.Items == 0 {
		return d.checkNoContent()
	}
	for _, list := range []struct {
		key    string
		length int
	}{
		{"content.size", len(c.Size)}, {"content.air_size", len(c.AirSize)},
		{"content.popularity", len(c.Popularity)}, {"content.rate", len(c.Rate)},
	} {
		if list.length != 1 && list.length != c.Items {
			return d.errorf(list.key, "has %d values, but content.items is %d: give one value, or one per item",
				list.length, c.Items)
		}
	}
	airSizes := c.AirSize
	c.AirSize = nil
	for item := range max(len(airSizes), len(c.Size)) {
		c.AirSize = append(c.AirSize, cmp.Or(ForItem(airSizes, item), ForItem(c.Size, item)))
	}
	for i, change := range c.Schedule {
		switch {
		case change.At == nil || change.Rate == nil && change.Popularity == nil && change.TotalRate == nil:
			return d.errorf("content.schedule", "entry %d needs at, and a rate or a popularity", i+1)
		case change.TotalRate != nil && (change.Item > 0 || change.Rate != nil):
			return d.errorf("content.schedule",
				"entry %d has total_rate, which is over all items; remove its item and rate", i+1)
		case change.Item > c.Items:
			return d.errorf("content.schedule", "entry %d names item %d, but items run from 1 to %d",
				i+1, change.Item, c.Items)
		case *change.At >= d.End():
			d.warn("entry %d of content.schedule comes after the end of the run", i+1)
		}
	}
	return nil
}

// checkNoContent refuses what makes no sense with an empty catalogue.
func (d draft) checkNoContent() error {
	switch {
	case d.Search() != nil:
		return d.errorf("content.items",
			"the protocol %s needs content; set at least 1, or choose another protocol.name", d.Protocol.Name)
	case d.Optimum.InUse():
		return d.errorf("content.items", "is 0, so the optimum has nothing to place; leave [optimum] out")
	case len(d.Content.Schedule) > 0:
		return d.errorf("content.schedule",
			"content.items is 0, so there is no demand to change; remove one of the two")
	}
	d.Content.AirSize = d.Content.Size
	return d.checkEviction()
}
