package schemes

import (
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/protocol"
)

// CachingConfig is the keys of pull-based caching.
type CachingConfig struct {
	InitialCopies int `key:"initial_copies" scope:"network" default:"1" range:"0.." doc:"copies of each item at the start"`
	Search
}

func (c *CachingConfig) describe(t *Traits) { t.Copies = sameForAll(c.InitialCopies) }

// Caching is the scheme that the paper compares itself with.
var Caching = defineScheme("caching", "whoever obtains an item keeps it until it expires",
	func(config *CachingConfig) protocol.Machine {
		c := &pullCache{config: config}
		c.peer = peer{search: &config.Search, owner: c, isCache: true}
		return c
	})

type pullCache struct {
	peer
	config *CachingConfig
}

func (c *pullCache) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind == protocol.Start {
		c.seed(n, sameForAll(c.config.InitialCopies), c.keep)
	}
	if e.Kind == protocol.TimerFired && e.Timer.Kind == demand.GrantTimer {
		c.keep(n, e.Timer.Item, n.Item(e.Timer.Item).Version)
	}
	c.handle(n, e)
}

func (c *pullCache) obtained(n protocol.Node, item, version int, _ bool) {
	if info := n.Item(item); info.Interested && version >= info.Version {
		c.keep(n, item, version)
	}
}
