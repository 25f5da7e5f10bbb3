package schemes

import (
	"fmt"
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication/internal/hara"
)

// SAF, DAFN and DCG (Hara, INFOCOM 2001), as we read them. Every period a plan says what each node
// should hold. The plan costs nothing; fetching the copies does.
var (
	SAF  = defineHara("saf", "each node holds the items that it asks for most", hara.SAF)
	DAFN = defineHara("dafn", "as saf, but neighbours avoid holding the same item", hara.DAFN)
	DCG  = defineHara("dcg", "each biconnected group holds as many different items as it can", hara.DCG)
)

type haraConfig struct {
	Period time.Duration `key:"relocation_period" scope:"network" default:"256s" range:"1s.." doc:"time between two plans of who holds what"`
}

func (*haraConfig) describe(t *Traits) { t.Check = checkFetchingAhead }

// checkFetchingAhead is the check of a scheme that fills the nodes' storage without waiting for requests.
func checkFetchingAhead(s demand.Setup) *demand.Objection {
	switch {
	case s.Unlimited && s.Items > input.MaxDetailedItems:
		return &demand.Objection{Key: "storage.capacity",
			Text: fmt.Sprintf("is unlimited, so %s would copy all %d items to every node; set one", s.Scheme, s.Items)}
	case s.Origins == 0:
		return &demand.Objection{
			Text: "there are no originals, so " + s.Scheme + " has nothing to fetch at first; set content.origins"}
	}
	return nil
}

func defineHara(name, summary string, plan demand.Planner) protocol.Definition {
	return Define(name, summary, func(config *haraConfig) Policy { return &haraPolicy{config: config, plan: plan} }).
		Ignoring("storage.eviction")
}

type haraPolicy struct {
	config *haraConfig
	plan   demand.Planner
	wanted map[int]bool
	// queue is fetched one item at a time, so that a node does not flood its own neighbourhood.
	queue    []int
	fetching bool
	item     int // being fetched
}

func (h *haraPolicy) Handle(c *Cache, e Event) {
	n := c.Node()
	switch e.Kind {
	case Start, TimerFired:
		// A node that joins between two plans waits for the next.
		late := n.Now() % h.config.Period
		if late == 0 {
			h.relocate(c)
		}
		c.SetTimer(h.config.Period - late)
	case Routing:
		// Hara's requests succeed if any connected node has a copy.
		c.Redirect(n.Nearest(e.Item, n.Nodes()))
	case Obtained, FetchFailed:
		if e.Kind == Obtained && h.wanted[e.Item] {
			c.KeepByWorth(e.Item, func(item int) float64 { return h.worth(n, item) })
		}
		if h.fetching && e.Item == h.item {
			h.fetchNext(c)
		}
	}
}

// worth lets a copy of an earlier plan stand in until its room is needed.
func (h *haraPolicy) worth(n protocol.Node, item int) float64 {
	if h.wanted[item] {
		return math.Inf(1)
	}
	return n.Item(item).Rate
}

func (h *haraPolicy) relocate(c *Cache) {
	h.queue = c.node.(demand.Assignee).Assigned(h.plan)
	h.wanted = make(map[int]bool, len(h.queue))
	for _, item := range h.queue {
		h.wanted[item] = true
	}
	if !h.fetching {
		h.fetchNext(c)
	}
}

func (h *haraPolicy) fetchNext(c *Cache) {
	h.fetching = false
	for !h.fetching && len(h.queue) > 0 {
		h.item, h.queue = h.queue[0], h.queue[1:]
		h.fetching = c.Fetch(h.item)
	}
}
