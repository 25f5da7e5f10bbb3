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

// MaxFlows bounds the flows of one run.
const MaxFlows = 1_000_000

const (
	minFlowBytes = 8
	maxFlowBytes = 2304 // the largest MSDU of 802.11
	minFlowMbps  = 1e-9
	maxFlowMbps  = 10_000
	flowHeader   = "src,dst,start_s,stop_s,rate_mbps,bytes"
)

type flowFields struct{ source, destination, start, stop, rate, bytes tabular.Field }

func (f *flowFields) columns() columns {
	rates := map[string]float64{"bps": 1e-6, "bits": 1e-6, "kbps": 1e-3, "kbits": 1e-3, "mbps": 1, "mbits": 1,
		"mbit": 1, "gbps": 1e3, "gbits": 1e3}
	return columns{
		{&f.start, true, "start starttime begin time", input.TimeUnits()},
		{&f.source, true, "src source from sender srcnode sourcenode srcid tx", nil},
		{&f.destination, true, "dst destination dest to receiver dstnode destinationnode dstid rx sink target", nil},
		{&f.stop, true, "stop stoptime end endtime", input.TimeUnits()},
		{&f.rate, true, "rate bitrate datarate", rates},
		{&f.bytes, true, "bytes packetsize size msdu packet payload length",
			map[string]float64{"b": 1, "byte": 1, "bytes": 1}},
	}
}

var flowFiles = kind[Flow]{
	key: "protocol.columns", form: "a table with the columns " + flowHeader,
	fromLeft: flowHeader, byHeading: "src=client,dst=server",
	newTable: func() tableReader[Flow] { return &flowFields{} },
}

// OpenFlows checks a table with the columns src, dst, start_s, stop_s, rate_mbps and bytes.
func OpenFlows(path string, o Options) (*Log[Flow], error) { return flowFiles.open(path, o) }

func (f Flow) during() (start, end time.Duration) { return f.Start, f.Stop }

func (*flowFields) begin(*table) error { return nil }

func (f *flowFields) readRow(t *table) (Flow, bool, error) {
	flow, err := f.read(t)
	return flow, true, err
}

func (f *flowFields) read(table *table) (flow Flow, err error) {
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
	if flow.Start, err = table.time(f.start); err != nil {
		return flow, err
	}
	if flow.Stop, err = table.time(f.stop); err != nil {
		return flow, err
	}
	if flow.Stop <= flow.Start {
		return flow, table.Errorf("the flow stops at %s, not after its start at %s; make it stop later",
			input.Quote(table.Cell(f.stop)), input.Quote(table.Cell(f.start)))
	}
	if flow.RateMbps, err = table.Number(f.rate); err != nil {
		return flow, err
	}
	if flow.RateMbps < minFlowMbps || flow.RateMbps > maxFlowMbps {
		return flow, table.CellError(f.rate, fmt.Errorf("%g Mb/s is out of range; write a rate from %g to %d Mb/s",
			flow.RateMbps, minFlowMbps, maxFlowMbps))
	}
	size, err := table.Bytes(f.bytes)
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
