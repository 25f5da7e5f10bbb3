package collect

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

// Access sorts the answered requests by who answered: the node itself, another's copy, the item's
// origin or the cellular link.
type Access struct {
	catalogue      *demand.Catalogue
	warmup         time.Duration
	answers, bytes tally
	stale          int64
	byOrigin       []int64 // answers to other nodes
	// asked is by node: the items that it asked for, in order. It is nil unless they come from a log.
	asked [][]use
}

type tally struct{ local, cache, origin, cellular int64 }

func (t tally) total() int64 { return t.local + t.cache + t.origin + t.cellular }

func (t tally) ratios() *results.HitRatio {
	share := func(part int64) results.Number { return results.Number(part) / results.Number(t.total()) }
	return &results.HitRatio{
		Local: share(t.local), Peer: share(t.cache + t.origin), Cellular: share(t.cellular),
		Cache: new(share(t.cache)), Origin: new(share(t.origin)),
	}
}

// NewAccess counts the requests that are made after the warm-up.
func NewAccess(catalogue *demand.Catalogue, nodes int, warmup time.Duration) *Access {
	a := &Access{catalogue: catalogue, warmup: warmup, byOrigin: make([]int64, catalogue.Origins)}
	if catalogue.Log != nil {
		a.asked = make([][]use, nodes)
	}
	return a
}

// Record takes a Demand, a LocalHit or a Resolve.
func (a *Access) Record(e *event.Event) {
	made := e.At
	if e.Kind == event.Resolve {
		made = e.Since
	} else if a.asked != nil {
		a.asked[e.Node] = append(a.asked[e.Node], use{e.Item, made >= a.warmup})
	}
	if e.Kind == event.Demand || made < a.warmup {
		return
	}
	if e.Name == event.Stale {
		a.stale++
	}
	answers, bytes := &a.answers.cache, &a.bytes.cache
	switch server := protocol.NodeID(e.Peer); {
	case e.Kind == event.LocalHit:
		answers, bytes = &a.answers.local, &a.bytes.local
	case server == protocol.Cellular:
		answers, bytes = &a.answers.cellular, &a.bytes.cellular
	case server == a.catalogue.Origin(e.Item):
		answers, bytes = &a.answers.origin, &a.bytes.origin
		a.byOrigin[server]++
	}
	*answers++
	*bytes += int64(a.catalogue.Size(e.Item))
}

// AddTo fills in the metrics of a run that ended at an instant. Stale answers are left out unless the
// protocol has told its versions.
func (a *Access) AddTo(m *results.Metrics, end time.Duration, storage func(protocol.NodeID) protocol.Storage,
	toldVersions bool) {
	m.HitRatio = a.answers.ratios()
	if a.catalogue.Items() == 0 {
		return
	}
	answered, seconds := results.Number(a.answers.total()), results.Number((end - a.warmup).Seconds())
	m.ByteHitRatio = a.bytes.ratios()
	if toldVersions {
		m.StaleRatio = new(results.Number(a.stale) / answered)
	}
	m.FailureRatio = new(results.Number(m.Outcomes.Failed) / (answered + results.Number(m.Outcomes.Failed)))
	if len(a.byOrigin) > 0 {
		m.OriginLoad = &results.OriginLoad{
			Requests: results.Number(a.answers.origin) / seconds, Bytes: results.Number(a.bytes.origin) / seconds,
			Busiest: results.Number(slices.Max(a.byOrigin)) / seconds,
		}
	}
	if a.asked != nil && answered > 0 {
		hits := 0
		for node, uses := range a.asked {
			id := protocol.NodeID(node)
			isOriginal := func(item int) bool { return a.catalogue.Origin(item) == id }
			hits += mostHits(uses, storage(id).Capacity, a.catalogue.Size, isOriginal)
		}
		m.BeladyBound = new(min(1, results.Number(hits)/answered))
	}
}
