package schemes

import (
	"fmt"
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

// toNearest is the default of a scheme that puts copies off the way to the origin.
const toNearest = "protocol.discovery=nearest"

func defineHara(name, summary string, plan demand.Planner) protocol.Definition {
	return Define(name, summary, func(config *haraConfig) Policy { return &haraPolicy{config: config, plan: plan} }).
		WithDefaults(toNearest).Ignoring("storage.eviction")
}

type haraPolicy struct {
	config *haraConfig
	plan   demand.Planner
	stocker
}

func (h *haraPolicy) Handle(c *Cache, e Event) {
	if e.Kind != Start && e.Kind != TimerFired {
		h.stocker.Handle(c, e)
		return
	}
	// A node that joins between two plans waits for the next.
	late := c.Node().Now() % h.config.Period
	if late == 0 {
		h.stock(c, c.node.(demand.Assignee).Assigned(h.plan))
	}
	c.SetTimer(h.config.Period - late)
}
