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
	const key = "protocol.flows"
	log, part := d.timed.flows, d.timed.placements[key]
	nodes, early := d.newNodeFinder(), 0
	var last time.Duration
	err := log.Each(func(flow workload.Flow) error {
		start, stop := max(flow.Start-part.zero, 0), min(flow.Stop-part.zero, part.until)
		switch {
		case stop <= 0:
			early++
			return nil
		case stop <= start:
			return nil
		case stop > input.MaxTime && !d.given("duration"):
			return d.tooLong(key, log.Span)
		case len(config.Flows) == workload.MaxFlows:
			return input.ErrorAt(log.Path, flow.Line, "more than the limit of %d flows; list fewer", workload.MaxFlows)
		}
		from, to, err := nodes.findPair(log.Path, flow.Line, flow.Source, flow.Destination)
		config.Flows = append(config.Flows, radio.Flow{
			Index: len(config.Flows), From: from, To: to, Start: min(start, input.MaxTime), Stop: min(stop, input.MaxTime),
			Gap: 8 * float64(flow.Bytes) / flow.RateMbps * float64(time.Microsecond), Bytes: int64(flow.Bytes),
		})
		last = max(last, stop)
		return err
	})
	if err != nil {
		return err
	}
	d.warnOfEarlyRows(key, early, log.Rows)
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
