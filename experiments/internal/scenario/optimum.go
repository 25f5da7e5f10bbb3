package scenario

import (
	"cmp"
	"time"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication"
)

// Optimum is the centralised solution that a run is compared with.
type Optimum struct {
	Enabled     bool           `key:"enabled" default:"false" needs:"always" doc:"solve a snapshot every interval and compare the placement with it"`
	Pin         bool           `key:"pin" default:"false" needs:"always" doc:"put the replicas where the optimum has them, in place of the protocol's rule"`
	HopsPerMB   float64        `key:"hops_per_mb" default:"1" range:"0..1e6" needs:"optimum.enabled|optimum.pin" doc:"how many hops one megabyte of unused budget costs"`
	Effort      float64        `key:"effort" default:"1" range:"0.01..10000" needs:"optimum.enabled|optimum.pin" doc:"scales the solver's work"`
	Budget      protocol.Bytes `key:"budget" zero:"auto" range:"1B.." needs:"optimum.enabled|optimum.pin" doc:"auto is protocol.budget"`
	BudgetMode  string         `key:"budget_mode" zero:"auto" choices:"shared,split,per-item" needs:"optimum.enabled|optimum.pin content.items!=1" doc:"auto is protocol.budget_mode"`
	StorageTime time.Duration  `key:"storage_time" zero:"auto" range:"100ms.." needs:"optimum.enabled|optimum.pin" doc:"the time that the budget is for; auto is protocol.storage_time"`
	Opening     string         `key:"opening" default:"whole" choices:"whole,unused" needs:"optimum.enabled|optimum.pin content.items!=1 optimum.budget_mode=shared,split" doc:"a copy costs a whole budget, or what the node's earlier items left unused"`
	Interval    time.Duration  `key:"interval" zero:"auto" range:"100ms.." needs:"optimum.enabled|optimum.pin" doc:"between snapshots; auto is optimum.storage_time"`
	TTL         int            `key:"ttl" zero:"auto" range:"1..64" needs:"optimum.enabled|optimum.pin" doc:"auto is protocol.ttl"`
}

// InUse tells whether the run solves any snapshot.
func (o *Optimum) InUse() bool { return o.Enabled || o.Pin }

// fitOptimum takes the optimum's terms from the protocol's keys, as the paper's protocol would
// read them if another one runs.
func (d draft) fitOptimum() error {
	terms, isPapers := d.Protocol.Config.(*replication.Config)
	if !isPapers {
		terms = &replication.Config{}
		bound, err := keys.Bind("protocol.", terms)
		if err != nil {
			return err
		}
		solves := d.Optimum.InUse()
		for _, key := range bound {
			setting, given := d.givenSettings.Last(key.Name)
			// The live page needs the terms of a protocol's own keys, also without optimum.enabled.
			if !given || !solves && find(d.Keys(), key.Name) == nil {
				continue
			}
			if err := key.Set(setting.Value, ""); err != nil && solves {
				return setting.Errorf("%v", err)
			}
		}
	}
	o := &d.Optimum
	o.Budget, o.BudgetMode = cmp.Or(o.Budget, terms.Budget), cmp.Or(o.BudgetMode, terms.BudgetMode)
	o.StorageTime, o.TTL = cmp.Or(o.StorageTime, terms.StorageTime), cmp.Or(o.TTL, terms.TTL)
	o.Interval = cmp.Or(o.Interval, o.StorageTime)
	if o.Pin && d.Search() == nil {
		return d.errorf("optimum.pin", "needs a content scheme such as replication, whose search it uses")
	}
	return nil
}
