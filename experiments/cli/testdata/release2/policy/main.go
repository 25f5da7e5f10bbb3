// Command policy is the whole driftsim command line, with a caching scheme of its own as the default.
package main

import (
	"github.com/driftsim/driftsim"
	"github.com/driftsim/driftsim/replication"
)

func main() { driftsim.Main(thrifty) }

type config struct {
	MinHops int `key:"min_hops" default:"2" range:"0.." doc:"keep an item only if it came from at least this far"`
}

var thrifty = replication.Define("thrifty", "keep what is asked for most per byte, unless a copy is near",
	func(c *config) replication.Policy { return &policy{config: c, requests: map[int]float64{}} })

type policy struct {
	*config
	requests map[int]float64 // by item: how many this node has made, answered or forwarded
}

func (p *policy) Handle(cache *replication.Cache, e replication.Event) {
	switch e.Kind {
	case replication.Hit, replication.Missed, replication.Passing:
		p.requests[e.Item]++
	case replication.Obtained:
		const overCellular = 0
		if e.Hops >= p.MinHops || e.Hops == overCellular {
			cache.KeepByWorth(e.Item, func(item int) float64 {
				return p.requests[item] / float64(cache.Node().Item(item).Size)
			})
		}
	}
}
