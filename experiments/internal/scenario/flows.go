package scenario

import (
	"time"

	"github.com/driftsim/driftsim/experiments/internal/workload"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/radio"
)

// FlowTable is the flows that the protocol plays, or nil if it is of another kind.
func (s *Scenario) FlowTable() *radio.FlowTable {
	table, _ := s.Protocol.Config.(*radio.FlowTable)
	return table
}

// readFlows reads the table of the protocol cbr, which also sets the length of the run.
func (d draft) readFlows() error {
	config := d.FlowTable()
	if config == nil {
		return nil
	}
	if config.File == "" {
		return d.errorf("protocol.flows",
			"the protocol cbr needs a table of flows: src,dst,start_s,stop_s,rate_mbps,bytes")
	}
	flows, err := workload.ReadFlows(string(config.File))
	if err != nil {
		return err
	}
	nodes := d.newNodeFinder()
	var last time.Duration
	for i, flow := range flows {
		from, err := nodes.find(flow.Source)
		to := radio.Everyone
		if err == nil && flow.Destination != "" {
			to, err = nodes.find(flow.Destination)
		}
		if err != nil {
			return input.ErrorAt(string(config.File), flow.Line, "%v", err)
		}
		if from == to {
			return input.ErrorAt(string(config.File), flow.Line, "node %s sends to itself; name another destination",
				input.Quote(flow.Source))
		}
		config.Flows = append(config.Flows, radio.Flow{
			Index: i, From: from, To: to, Start: flow.Start, Stop: flow.Stop,
			Gap: 8 * float64(flow.Bytes) / flow.RateMbps * float64(time.Microsecond), Bytes: int64(flow.Bytes),
		})
		last = max(last, flow.Stop)
	}
	for key, value := range map[string]string{"warmup": "0", "channel.model": "dcf", "content.rate": "0"} {
		if !d.given(key) {
			if err := find(d.keys, key).Set(value, ""); err != nil {
				return err
			}
		}
	}
	if !d.given("duration") {
		d.Duration = max(last-d.Warmup, time.Millisecond)
	}
	return nil
}
