package schemes

import (
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/protocol"
)

// CachePath is our reading of Yin and Cao's (IEEE TMC 2006). Only the requester keeps a copy.
var CachePath = Define("cache-path", "a forwarder remembers a nearby requester, and sends later requests there",
	func(config *pathConfig) Policy { return newPathCache(config) })

type pathConfig struct {
	notesConfig
	HopsSaved int `key:"hops_saved" default:"2" range:"0.." needs:"protocol.discovery!=location,flooding" doc:"a path is kept only if it is more than this many hops shorter than that to the origin"`
}

func (*pathConfig) describe(t *Traits) { t.Check = checkRedirecting }

func checkRedirecting(s demand.Setup) *demand.Objection {
	if s.Routed {
		return nil
	}
	return &demand.Objection{
		Text: s.Scheme + " redirects only routed requests, so its paths go unused; set protocol.discovery to origin"}
}

// path names a node that took a version of an item. In hybridPolicy, Nobody marks an expired copy.
type path struct {
	holder  protocol.NodeID
	version int
}

type pathCache struct {
	config *pathConfig
	paths  notes[path]
}

func newPathCache(config *pathConfig) *pathCache {
	return &pathCache{config, newNotes[path](&config.notesConfig)}
}

func (p *pathCache) Handle(c *Cache, e Event) {
	switch e.Kind {
	case Obtained:
		c.Keep(e.Item)
	case Passing:
		p.notePath(c.Node(), e)
	case Routing:
		n := c.Node()
		known, noted := p.paths.byItem[e.Item]
		if !noted || known.holder == protocol.Nobody || known.holder == e.Requester ||
			known.version < n.Item(e.Item).Version {
			return
		}
		// The holder may have moved away since.
		if hops := len(n.Route(known.holder)); hops > 0 && p.saves(n, e.Item, hops) {
			c.Redirect(known.holder)
		}
	}
	// An answer from anyone else shows that the path has failed.
	known, noted := p.paths.byItem[e.Item]
	if noted && e.atHand() && known.holder != e.Server && known.holder != e.Requester {
		p.paths.forget(e.Item)
	}
}

func (p *pathCache) notePath(n protocol.Node, e Event) {
	if p.saves(n, e.Item, e.Hops) {
		p.paths.set(e.Item, path{e.Requester, e.Version})
	}
}

// saves tells whether a holder is enough nearer than the origin. Any is, if that is out of reach.
func (p *pathCache) saves(n protocol.Node, item, hops int) bool {
	origin := n.Origin(item)
	if origin == protocol.Nobody {
		return true
	}
	toOrigin := len(n.Route(origin))
	return toOrigin == 0 || toOrigin-hops > p.config.HopsSaved
}
