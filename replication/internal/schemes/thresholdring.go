package schemes

import (
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// ThresholdRing is our reading of the Expanding Ring replication of Thanedar, Almeroth and Belding-Royer
// (Networking 2004).
var ThresholdRing = Define("threshold-ring", "an origin that is asked too often probes rings around it for a node to take a copy",
	func(config *ringConfig) Policy { return &ringPolicy{config, map[int]*ringCount{}} })

type ringConfig struct {
	Threshold int           `key:"request_threshold" default:"10" range:"1.." doc:"requests for an item in one period above which its origin places a copy"`
	Period    time.Duration `key:"count_period" default:"100s" range:"1ms.." doc:"time over which an origin counts the requests for an item"`
	Widest    int           `key:"widest_ring" default:"4" range:"1..64" doc:"hops of the last ring that an origin probes"`
}

func (*ringConfig) describe(t *Traits) { t.Check = needsOrigins }

// answerTime is how long a node waits for the answers to a broadcast question.
const answerTime = time.Second

type ringPolicy struct {
	*ringConfig
	counts map[int]*ringCount // by original that has been asked for
}

// ringCount is one period of an original, and the search for a taker that may follow it.
type ringCount struct {
	requests int
	// through counts the requests that each node made or forwarded.
	through map[protocol.NodeID]int
	// ring is the hops of the present probe, and 0 while the period runs. best is the willing node of that
	// ring through which most requests came, or Nobody.
	ring int
	best protocol.NodeID
}

// probe asks the nodes that are some hops away whether they can take a copy, and willing says that one can.
type (
	probe   struct{ ring int }
	willing struct{}
)

func (r *ringPolicy) Handle(c *Cache, e Event) {
	n := c.Node()
	switch e.Kind {
	case Start:
		c.KeepRenewed()
	case Hit:
		if n.Origin(e.Item) == n.ID() && e.Requester != n.ID() {
			r.count(c, e.Item)
		}
	case ItemTimerFired:
		r.advance(c, e.Item)
	case Received:
		r.hear(c, e)
	case Given:
		c.Keep(e.Item)
	default:
	}
}

func (r *ringPolicy) count(c *Cache, item int) {
	if r.counts[item] == nil {
		r.counts[item] = &ringCount{through: map[protocol.NodeID]int{}, best: protocol.Nobody}
		c.SetItemTimer(item, r.Period)
	}
	count := r.counts[item]
	count.requests++
	for _, node := range c.Path() {
		count.through[node]++
	}
}

// advance follows the end of a period or of a probe.
func (r *ringPolicy) advance(c *Cache, item int) {
	count := r.counts[item]
	if count.best != protocol.Nobody {
		c.Push(item, count.best, nil)
	}
	if count.best != protocol.Nobody || count.requests <= r.Threshold || count.ring == r.Widest {
		delete(r.counts, item)
		return
	}
	count.ring++
	c.Broadcast(count.ring, protocol.Message{Kind: "probe", Item: item, Body: probe{count.ring}})
	c.SetItemTimer(item, answerTime)
}

func (r *ringPolicy) hear(c *Cache, e Event) {
	n := c.Node()
	switch body := e.Message.Body.(type) {
	case probe:
		capacity := n.Storage().Capacity
		if e.Hops == body.ring && !n.Holds(e.Item) && (capacity == 0 || n.Item(e.Item).Size <= capacity) {
			c.Send(e.Sender, protocol.Message{Kind: "willing", Item: e.Item, Body: willing{}})
		}
	case willing:
		if count := r.counts[e.Item]; count != nil && count.ring > 0 && count.through[e.Sender] > count.through[count.best] {
			count.best = e.Sender
		}
	}
}
