package schemes

import "math"

// ProbCache is our reading of Psaras, Chai and Pavlou's (ICN 2012).
var ProbCache = Define("prob-cache", "a node on the reply's path keeps a copy with a chance that grows toward the requester",
	func(config *probConfig) Policy { return probPolicy{config} })

type probConfig struct {
	TimeWindow float64 `key:"time_window" default:"10" range:"0.001..1e6" doc:"T_tw, by which every chance of keeping a copy is divided"`
}

type probPolicy struct{ *probConfig }

// capacities goes with a request and with its reply. Its sum is over the nodes from the requester to the
// one that sent it, and last is that node's own.
type capacities struct{ sum, last float64 }

func (p probPolicy) Handle(c *Cache, e Event) {
	own := float64(c.Node().Storage().Capacity)
	carried, known := e.Attached.(capacities)
	switch e.Kind {
	case Start:
		c.Watch(Replying)
	case Routing:
		c.Attach(capacities{carried.sum + own, own}, 2*numberSize)
	case Replying:
		if known && e.ToServer == 0 {
			c.Attach(capacities{carried.sum + own, own}, 2*numberSize)
		} else if known {
			c.Attach(capacities{max(carried.sum-carried.last, own), own}, 2*numberSize)
		}
	case Passing, Obtained:
		// This is the storage from the previous node to the requester, in units of this node's. Where the
		// request was broadcast, or storage is unlimited, all nodes count alike.
		ahead := float64(e.ToRequester + 2)
		if known && own > 0 {
			ahead = carried.sum / own
		}
		weight := 1.0
		if length := float64(e.ToServer + e.ToRequester); length > 0 {
			weight = math.Pow(float64(e.ToServer)/length, length)
		}
		if c.Node().Rand().Float64() < weight*ahead/p.TimeWindow {
			c.Keep(e.Item)
		}
	default:
	}
}
