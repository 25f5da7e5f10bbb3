// Package workload reads the files that list what nodes send and ask for: flows, messages and requests.
package workload

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// Flow is constant-rate traffic over one hop.
type Flow struct {
	Source, Destination string // node labels; Destination is "" for broadcast
	Start, Stop         time.Duration
	RateMbps            float64
	Bytes               int // of each packet, as handed to the MAC
	Line                int // where the file lists the flow
}

const (
	maxFlows     = 1_000_000
	minFlowBytes = 8
	maxFlowBytes = 2304 // the largest MSDU of 802.11
	minFlowMbps  = 1e-9
	maxFlowMbps  = 10_000
	flowHeader   = "src,dst,start_s,stop_s,rate_mbps,bytes"
)

type flowFields struct{ source, destination, start, stop, rate, bytes tabular.Field }

func findFlowFields(h *tabular.Header) flowFields {
	rates := map[string]float64{"bps": 1e-6, "bits": 1e-6, "kbps": 1e-3, "kbits": 1e-3, "mbps": 1, "mbits": 1,
		"mbit": 1, "gbps": 1e3, "gbits": 1e3}
	return flowFields{
		source:      h.Find(tabular.NewColumn("src source from sender srcnode sourcenode srcid tx", nil)),
		destination: h.Find(tabular.NewColumn("dst destination dest to receiver dstnode destinationnode dstid rx sink target", nil)),
		start:       h.Find(tabular.NewColumn("start starttime begin", input.TimeUnits())),
		stop:        h.Find(tabular.NewColumn("stop stoptime end endtime", input.TimeUnits())),
		rate:        h.Find(tabular.NewColumn("rate bitrate datarate", rates)),
		bytes: h.Find(tabular.NewColumn("bytes packetsize size msdu packet payload length",
			map[string]float64{"b": 1, "byte": 1, "bytes": 1})),
	}
}

// missing names the columns that were not found.
func (f flowFields) missing() (names []string) {
	for i, field := range []tabular.Field{f.source, f.destination, f.start, f.stop, f.rate, f.bytes} {
		if !field.Found() {
			names = append(names, strings.Split(flowHeader, ",")[i])
		}
	}
	return names
}

// ReadFlows reads a table with the columns src, dst, start_s, stop_s, rate_mbps and bytes.
func ReadFlows(path string) ([]Flow, error) {
	text, err := input.Open(path, "")
	if err != nil {
		return nil, err
	}
	defer text.Close()
	header, found := tabular.FindHeader(text.Head(), func(h *tabular.Header) bool { return len(findFlowFields(h).missing()) <= 2 })
	if !found {
		return nil, input.ErrorAt(path, 0, "found no header; a flow table starts with %s", flowHeader)
	}
	table, f := tabular.NewTable(text, header), findFlowFields(header)
	if missing := f.missing(); missing != nil {
		return nil, text.Errorf("the header lacks %s; a flow table has the columns %s",
			strings.Join(missing, " and "), flowHeader)
	}
	if err := table.Use(&f.source, &f.destination, &f.start, &f.stop, &f.rate, &f.bytes); err != nil {
		return nil, err
	}
	var flows []Flow
	for table.Next() {
		if len(flows) == maxFlows {
			return nil, table.Errorf("more than the limit of %d flows; list fewer", maxFlows)
		}
		flow, err := f.read(table)
		if err != nil {
			return nil, err
		}
		flows = append(flows, flow)
	}
	if err := table.Err(); err != nil {
		return nil, err
	}
	if flows == nil {
		return nil, input.ErrorAt(path, 0, "the table has no flows; add a row such as 0,1,0,10,40,1500")
	}
	return flows, nil
}

func (f flowFields) read(table *tabular.Table) (flow Flow, err error) {
	flow = Flow{Source: input.Label(table.Cell(f.source)), Destination: input.Label(table.Cell(f.destination)),
		Line: table.LineNumber()}
	switch {
	case flow.Source == "" || isBroadcast(flow.Source):
		return flow, table.CellError(f.source, errors.New("a flow needs one source; name a node"))
	case flow.Destination == "":
		return flow, table.CellError(f.destination, errors.New("the destination is missing; "+
			"name a node, or write -1 for broadcast"))
	case flow.Source == flow.Destination:
		return flow, table.Errorf("node %s sends to itself; name another destination, or write -1 for broadcast",
			input.Quote(flow.Source))
	case isBroadcast(flow.Destination):
		flow.Destination = ""
	}
	if flow.Start, err = flowTime(table, f.start); err != nil {
		return flow, err
	}
	if flow.Stop, err = flowTime(table, f.stop); err != nil {
		return flow, err
	}
	if flow.Stop <= flow.Start {
		return flow, table.Errorf("the flow stops at %s, not after its start at %s; make it stop later",
			input.DescribeDuration(flow.Stop), input.DescribeDuration(flow.Start))
	}
	if flow.RateMbps, err = table.Number(f.rate); err != nil {
		return flow, err
	}
	if flow.RateMbps < minFlowMbps || flow.RateMbps > maxFlowMbps {
		return flow, table.CellError(f.rate, fmt.Errorf("%g Mb/s is out of range; write a rate from %g to %d Mb/s",
			flow.RateMbps, minFlowMbps, maxFlowMbps))
	}
	size, err := table.Number(f.bytes)
	if whole, sizeErr := input.ParseBytes(table.Cell(f.bytes)); err != nil && sizeErr == nil {
		size, err = float64(whole), nil
	}
	if err != nil {
		return flow, err
	}
	if size < minFlowBytes || size > maxFlowBytes || size != math.Trunc(size) {
		return flow, table.CellError(f.bytes, fmt.Errorf("%s is no packet size; write a whole number from %d to %d",
			input.Quote(table.Cell(f.bytes)), minFlowBytes, maxFlowBytes))
	}
	flow.Bytes = int(size)
	return flow, nil
}

func isBroadcast(label string) bool {
	number, err := input.ParseNumber(label)
	return err == nil && number == -1 || label == "*" || strings.EqualFold(label, "broadcast")
}

func flowTime(table *tabular.Table, field tabular.Field) (time.Duration, error) {
	seconds, err := table.Number(field)
	if err != nil {
		if spelled, spelledErr := input.ParseDuration(table.Cell(field)); spelledErr == nil &&
			strings.ContainsAny(table.Cell(field), ":hmsHMS") {
			return spelled, nil
		}
		return 0, err
	}
	if seconds < 0 || seconds > input.MaxTime.Seconds() {
		return 0, table.CellError(field, fmt.Errorf("%s is out of range; write a time from 0 to ten years",
			input.Quote(table.Cell(field))))
	}
	return input.Seconds(seconds), nil
}
