package run

import (
	"context"

	"github.com/driftsim/driftsim/experiments/internal/script"
)

// openScript begins the conversation with the scenario's script, if it has one. The session then gets a copy
// of the scenario, whose protocol talks through that conversation.
func (r *Session) openScript(ctx context.Context) (err error) {
	if r.Scenario.Protocol.Script == nil {
		return nil
	}
	s := *r.Scenario
	run := script.Run{Seed: s.Seed, Items: s.Content.Items, Watched: r.options.Watch != nil, Quiet: r.options.Repeat}
	run.Brief = r.options.Brief || r.options.Repeat
	for node := range r.Movement.Nodes() {
		run.Labels = append(run.Labels, r.Movement.Label(node))
	}
	if r.script, err = s.Protocol.Script.Open(ctx, s.Protocol.Config, run); err != nil {
		return err
	}
	// There is one script for all nodes, so they share one goroutine.
	s.Protocol.Definition, s.Engine.Dispatch, s.Engine.Regions = r.script.Definition, "inline", 1
	r.Scenario = &s
	return nil
}
