package run

import (
	"cmp"
	"fmt"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

// addVerdicts enters what held, what could not be checked, and how the nodes ended.
func (r *Session) addVerdicts(result *results.Result) error {
	if r.Clients != nil {
		result.Metrics.Clients = r.Clients.Metrics()
	}
	result.Properties = r.properties()
	for _, p := range result.Properties {
		if p.Unchecked != "" {
			result.Warnings = append(result.Warnings, fmt.Sprintf("%q was not checked: %s", p.Name, p.Unchecked))
		}
	}
	states, _ := r.World.Exposed()
	label := func(node protocol.NodeID) string {
		if node < 0 || int(node) >= len(states) {
			return "nobody"
		}
		return r.Movement.Label(int(node))
	}
	for _, finding := range r.Scenario.Protocol.Definition.Findings(sealed.Key{}) {
		var told results.Finding
		if err := callUsersCode("a finding", func() { told.Name, told.Text = finding.Tell(sealed.Key{}, states, label) }); err != nil {
			return err
		}
		result.Findings = append(result.Findings, told)
	}
	r.addSilence(result)
	return nil
}

func (r *Session) properties() (list []results.Property) {
	definition := r.Scenario.Protocol.Definition
	unexposed := ""
	if _, exposed := r.World.Exposed(); !exposed {
		unexposed = "no node called Expose"
	}
	for _, invariant := range definition.Invariants(sealed.Key{}) {
		list = append(list, results.Property{Name: invariant.Name(), Unchecked: unexposed})
	}
	list = append(list, r.verdicts.ofClients...)
	asked := r.Scenario.Liveness.Within > 0
	if asked && r.Clients != nil {
		list = append(list, results.Property{Name: r.Clients.LivenessRule(), Liveness: true, Unchecked: r.unjudgedClients()})
	}
	for _, goal := range definition.Goals(sealed.Key{}) {
		property := results.Property{Name: goal.Name(), Liveness: true, Unchecked: unexposed}
		if !goal.IsAtEnd(sealed.Key{}) {
			if !asked {
				continue
			}
			property.Unchecked = cmp.Or(unexposed, r.unjudged())
		}
		list = append(list, property)
	}
	return list
}

// unjudged says why liveness.within did not run out after the last fault, if it did not.
func (r *Session) unjudged() string {
	calm, unrest := r.calmSince()
	if unrest == "" && calm+r.Scenario.Liveness.Within > r.Scenario.End() {
		return "the run ends less than liveness.within after its start or its last fault; raise duration"
	}
	return unrest
}

func (r *Session) unjudgedClients() string {
	if reason := r.unjudged(); reason != "" || r.Clients.Served() {
		return reason
	}
	return "the protocol served no client"
}

// addSilence tells of a run that has stopped by itself. The built-in routers wait for links, and are left out.
func (r *Session) addSilence(result *results.Result) {
	silence := r.silence()
	if silence == "" || r.Scenario.Protocol.Builtin && len(result.Properties) == 0 {
		return
	}
	result.Findings = append(result.Findings, results.Finding{Name: "Silent", Text: silence})
	var work string
	switch m := &result.Metrics; {
	case m.Clients != nil && m.Clients.Open > 0:
		work = input.Count(int(m.Clients.Open), "call") + " unanswered"
	case m.Messages != nil && m.Messages.Delivered < m.Messages.Created:
		work = input.Count(int(m.Messages.Created-m.Messages.Delivered), "message") + " undelivered"
	default:
		return
	}
	result.Warnings = append(result.Warnings, "with "+work+", the run is silent "+silence)
}
