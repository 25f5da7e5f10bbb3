package scenario

import (
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

// Clients is a client on every node, whose calls and replies are judged from outside the protocol.
type Clients struct {
	Workload  string        `key:"workload" default:"none" choices:"none,broadcast,mutex,register,kv" needs:"always" doc:"what the client on each node asks of the protocol"`
	ThinkTime time.Duration `key:"think_time" default:"1s" zero:"never" range:"10us.." needs:"clients.workload!=none" doc:"mean time from the end of a client's call to its next"`
	Until     time.Duration `key:"until" zero:"end" range:"1ms.." needs:"clients.workload!=none" doc:"no client begins anything after this, counted from the start of the warm-up"`
	Order     string        `key:"order" default:"any" choices:"any,fifo,causal,total" needs:"clients.workload=broadcast" doc:"broadcast: the order in which nodes must deliver"`
	Hold      time.Duration `key:"hold" default:"100ms" range:"1us.." needs:"clients.workload=mutex" doc:"mutex: how long a client keeps the lock"`
	Keys      int           `key:"keys" default:"3" range:"1..1000000" needs:"clients.workload=kv" doc:"kv: how many keys the store has"`
}

// InUse tells whether the run has clients.
func (c *Clients) InUse() bool { return c.Workload != "none" }

// Liveness is how long the nodes get to make progress.
type Liveness struct {
	Within time.Duration `key:"within" zero:"never" range:"1ms.." needs:"liveness" doc:"time after the last fault by which goals must hold and calls be answered; 30s with clients, or with goals of your own"`
}

// usualWithin is liveness.within where something needs it and nobody has set it.
const usualWithin = 30 * time.Second

// HasLiveness tells whether the run has anything to judge by liveness.within.
func (s *Scenario) HasLiveness() bool {
	afterHealing := func(g protocol.Goal) bool { return !g.IsAtEnd(sealed.Key{}) }
	return s.Clients.InUse() || slices.ContainsFunc(s.Protocol.Definition.Goals(sealed.Key{}), afterHealing)
}

// derivesWithin leaves out the goals of the first releases' protocols, whose runs must go on ending well.
func (s *Scenario) derivesWithin() bool {
	return s.Liveness.Within == 0 && s.HasLiveness() && (s.Clients.InUse() || !s.Protocol.Builtin)
}

func (d draft) fitClients() error {
	if d.derivesWithin() && !d.given("liveness.within") {
		d.Liveness.Within = usualWithin
	}
	served := d.Protocol.Definition.Workloads(sealed.Key{})
	switch {
	case !d.Clients.InUse() || slices.Contains(served, d.Clients.Workload):
	case len(served) > 0:
		return d.errorf("clients.workload", "the protocol %s serves only %s", d.Protocol.Name, strings.Join(served, " and "))
	case d.Protocol.Builtin:
		return d.errorf("clients.workload", "the protocol %s serves no clients; remove the key", d.Protocol.Name)
	}
	return nil
}
