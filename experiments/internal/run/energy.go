package run

import (
	"fmt"

	"github.com/driftsim/driftsim/internal/collect"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/results"
	"github.com/driftsim/driftsim/spatial"
)

// usages is how each node has spent its time so far, or nil if the run does not count energy.
func (r *Session) usages() []radio.Usage {
	if !r.Scenario.Energy.Enabled {
		return nil
	}
	all := make([]radio.Usage, r.Movement.Nodes())
	for node := range all {
		all[node] = r.World.Usage(int32(node))
	}
	return all
}

// mostBooked is the share of its time beyond which a node has sent and received for too long.
const mostBooked = 1.01

// addEnergy adds what the nodes have spent since the warm-up.
func (r *Session) addEnergy(result *results.Result) {
	powers := r.Scenario.Energy.Powers()
	if powers == nil {
		return
	}
	sum, nodes := &results.Energy{}, &results.NodeEnergy{}
	overbooked := 0
	for node, usage := range r.usages() {
		usage = usage.Since(r.usedInWarmup[node])
		joules := powers.Spent(usage)
		sum.IdleFloor += joules.IdleFloor
		sum.Sending += joules.Sending
		sum.Receiving += joules.Receiving
		sum.Cellular += joules.Cellular

		// Channels that do not work frame by frame can book more time than there is.
		if float64(usage.Sending+usage.Receiving) > mostBooked*float64(usage.Present) {
			overbooked++
		}
		idle := max(0, usage.Present-usage.Sending-usage.Receiving)
		nodes.SendingSeconds = append(nodes.SendingSeconds, usage.Sending.Seconds())
		nodes.ReceivingSeconds = append(nodes.ReceivingSeconds, usage.Receiving.Seconds())
		nodes.IdleSeconds = append(nodes.IdleSeconds, idle.Seconds())
		nodes.CellularSeconds = append(nodes.CellularSeconds, usage.Cellular.Seconds())
		nodes.Total = append(nodes.Total, joules.Total())
		nodes.AboveIdle = append(nodes.AboveIdle, joules.AboveIdle())
		emptyAt := results.Undefined
		if at := r.World.EmptyAt(int32(node)); at < spatial.Forever {
			emptyAt = results.Number(at.Seconds())
		}
		nodes.EmptyAt = append(nodes.EmptyAt, emptyAt)
	}
	sum.AboveIdle = sum.Sending + sum.Receiving + sum.Cellular
	sum.Total = sum.IdleFloor + sum.AboveIdle
	collect.EnergyOverNodes(sum, nodes, powers.Battery > 0)
	result.Metrics.Energy, result.Nodes.Energy = sum, nodes
	if overbooked > 0 {
		result.Warnings = append(result.Warnings, fmt.Sprintf("on %s, %d nodes sent and received for longer than they "+
			"were present, so their energy is too high; lower the load, or set channel.model=dcf",
			r.Scenario.Channel.Model, overbooked))
	}
	if sum.Lifetime != nil && float64(sum.Lifetime.First) < r.Scenario.Warmup.Seconds() {
		result.Warnings = append(result.Warnings,
			"batteries ran out during the warm-up, which drains them too; "+
				"set a larger energy.battery or a shorter warmup")
	}
}
