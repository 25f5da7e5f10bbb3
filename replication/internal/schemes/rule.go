package schemes

import (
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/protocol"
)

// ruleConfig is the keys of the paper's protocol, and a rule's own.
type ruleConfig[Keys any] struct {
	Own Keys `inline:"true"`
	Config
}

// DefineRule makes a protocol that is the paper's in all but its rule.
func DefineRule[Keys any](name, summary string, newRule func(keys *Keys) demand.Rule) protocol.Definition {
	return defineScheme(name, summary, func(config *ruleConfig[Keys]) protocol.Machine {
		r := &ruled{rule: newRule(&config.Own)}
		r.init(&config.Config, r)
		r.peer.listener = r.rule
		return r
	}).Ignoring("protocol.rule")
}

// ruled is a replicator whose decisions a Rule takes.
type ruled struct {
	replicator
	rule demand.Rule
}

// Handle implements protocol.Machine.
func (r *ruled) Handle(n protocol.Node, e *protocol.Event) {
	if e.Kind == protocol.Start {
		r.rule.Start(n)
	}
	r.replicator.Handle(n, e)
}

func (r *ruled) successors(n protocol.Node, item int) int {
	load := r.measure(n, item)
	successors := r.rule.Successors(n, load)
	n.Decide(item, []string{actionDrop, actionHandOver, actionReplicate}[successors], loadReason(load.Load, load.Budget))
	return successors
}
