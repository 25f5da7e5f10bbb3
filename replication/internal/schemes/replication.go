package schemes

import (
	"fmt"
	"math"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/protocol"
)

const megabyte = 1e6

// servedSample is a holder's load when it decides, as metrics.samples names it.
const servedSample = "served_mb_per_storage_time"

// The decisions, as metrics.decisions names them.
const (
	actionHandOver  = "hand-over"
	actionReplicate = "replicate"
	actionDrop      = "drop"
)

// Config is the keys of the paper's protocol.
type Config struct {
	Budget        protocol.Bytes `key:"budget" default:"40MB" range:"1B.." doc:"bytes that a node is willing to serve per storage time"`
	BudgetMode    string         `key:"budget_mode" default:"shared" choices:"shared,split,per-item" needs:"content.items!=1" doc:"one budget for all items, or divided by the items stored, or by the items in the catalogue"`
	Tolerance     float64        `key:"tolerance" default:"0.05" range:"0..1" doc:"share of the budget by which the load may differ with no replication or drop"`
	Rule          string         `key:"rule" default:"plain" choices:"plain,damped" doc:"damped replicates or drops only with probability gap / budget"`
	InitialCopies int            `key:"initial_copies" scope:"network" default:"1" range:"0.." doc:"copies of each item at the start"`
	Walk
	Search
}

func (c *Config) describe(t *Traits) {
	t.Counters, t.Copies = append(t.Counters, walkCounters...), sameForAll(c.InitialCopies)
}

// Replication is the protocol of La et al.
var Replication = defineScheme("replication",
	"holders hand over, replicate or drop their copy by the load they measure",
	func(config *Config) protocol.Machine {
		r := &replicator{}
		r.init(config, r)
		return r
	})

type replicator struct {
	randomWalk
	config *Config
	served loadMeter
}

func (r *replicator) init(config *Config, rule rule) {
	r.config, r.served = config, loadMeter{span: config.StorageTime}
	r.randomWalk = randomWalk{walk: &config.Walk, rule: rule}
	r.peer = peer{search: &config.Search, owner: r, loadMeter: &r.served}
}

func (r *replicator) Handle(n protocol.Node, e *protocol.Event) {
	switch {
	case e.Kind == protocol.Start:
		r.seed(n, sameForAll(r.config.InitialCopies), r.adopt)
		if len(n.Originals()) > 0 {
			r.originReview().await(n)
		}
	case e.Kind == protocol.TimerFired && e.Timer.Kind == originTimer:
		r.originReview().review(n, &r.randomWalk)
	default:
		r.randomWalk.Handle(n, e)
	}
}

func (r *replicator) originReview() originReview {
	return originReview{&r.served, r.config.Budget, r.config.BudgetMode, r.config.Tolerance}
}

func (r *replicator) obtained(n protocol.Node, item, version int, overCellular bool) {
	if overCellular && n.Item(item).Interested {
		r.adopt(n, item, version)
	}
}

func (r *replicator) measure(n protocol.Node, item int) demand.Load {
	ofItem, ofAll := r.served.served(n.Now(), item)
	n.Observe(servedSample, float64(ofAll)/megabyte)
	return demand.Load{
		Item: item, OfItem: ofItem, OfAll: ofAll, Copies: len(r.copies),
		Load:   loadFor(r.config.BudgetMode, ofItem, ofAll),
		Budget: budgetFor(n, r.config.Budget, r.config.BudgetMode, len(r.copies)),
	}
}

func (r *replicator) successors(n protocol.Node, item int) int {
	measured := r.measure(n, item)
	load, budget := measured.Load, measured.Budget
	gap := math.Abs(load - budget)
	acts := gap > r.config.Tolerance*budget
	if acts && r.config.Rule == "damped" {
		// A copy then leaves load / budget successors on average: the correction that is needed.
		acts = n.Rand().Float64()*budget < gap
	}
	action, successors := actionHandOver, 1
	if acts && load > budget {
		action, successors = actionReplicate, 2
	} else if acts {
		action, successors = actionDrop, 0
	}
	n.Decide(item, action, loadReason(load, budget))
	return successors
}

func loadReason(load, budget float64) string {
	return fmt.Sprintf("served %.6g MB against a budget of %.6g", load/megabyte, budget/megabyte)
}

// loadFor is the bytes that count against an item's budget.
func loadFor(mode string, ofItem, ofAll protocol.Bytes) float64 {
	if mode == "shared" {
		return float64(ofAll)
	}
	return float64(ofItem)
}

// budgetFor is the bytes that a copy's load is compared with, at a node that stores some copies.
func budgetFor(n protocol.Node, budget protocol.Bytes, mode string, copies int) float64 {
	switch mode {
	case "split":
		return float64(budget) / float64(copies)
	case "per-item":
		return float64(budget) / float64(n.Items())
	}
	return float64(budget)
}
