package schemes

import (
	"fmt"
	"time"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
)

// HybridCache is our reading of Yin and Cao's (IEEE TMC 2006). A forwarder also keeps an item of
// which it has a path or had an expired copy, since that has been asked for before.
var HybridCache = Define("hybrid-cache", "a forwarder keeps small items, and remembers the path to large ones",
	func(config *hybridConfig) Policy { return &hybridPolicy{newPathCache(&config.pathConfig), config} })

type hybridConfig struct {
	pathConfig
	SmallSize protocol.Bytes `key:"small_size" default:"4.4kB" range:"0B.." doc:"a forwarder keeps items below this size"`
	PathLife  time.Duration  `key:"path_life" default:"5000s" range:"0.." needs:"content.validity|content.update_interval" doc:"a path is kept only to a version that has more than this left"`
}

func (c *hybridConfig) describe(t *Traits) { t.Check = c.check }

func (c *hybridConfig) check(s demand.Setup) *demand.Objection {
	// A version has more than path_life left with the chance exp(-path_life / update_interval).
	const seldom = 5
	if s.UpdateInterval > 0 && c.PathLife/seldom > s.UpdateInterval {
		return &demand.Objection{Text: fmt.Sprintf("protocol.path_life, %s, is far above content.update_interval, so %s "+
			"hardly ever keeps a path; lower it", input.DescribeDuration(c.PathLife), s.Scheme)}
	}
	if s.Validity == 0 || s.Validity > c.PathLife {
		return checkRedirecting(s)
	}
	return &demand.Objection{Text: fmt.Sprintf("content.validity, %s, is not above protocol.path_life, %s, so %s "+
		"never keeps a path; lower protocol.path_life",
		input.DescribeDuration(s.Validity), input.DescribeDuration(c.PathLife), s.Scheme)}
}

type hybridPolicy struct {
	*pathCache
	limits *hybridConfig
}

func (h *hybridPolicy) Handle(c *Cache, e Event) {
	n := c.Node()
	switch e.Kind {
	case Expired:
		h.paths.set(e.Item, path{holder: protocol.Nobody})
	case Passing:
		info := n.Item(e.Item)
		_, noted := h.paths.byItem[e.Item]
		if info.Size < h.limits.SmallSize || noted {
			h.paths.forget(e.Item)
			c.Keep(e.Item)
		} else if info.Expires == 0 || info.Expires-n.Now() > h.limits.PathLife {
			h.notePath(n, e)
		}
	default:
		h.pathCache.Handle(c, e)
	}
}
