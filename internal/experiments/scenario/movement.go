package scenario

import (
	"strconv"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/mac"
	"github.com/driftsim/driftsim/internal/replication"
	"github.com/driftsim/driftsim/internal/spatial"
	"github.com/driftsim/driftsim/internal/spatial/mobility"
	"github.com/driftsim/driftsim/internal/spatial/trace"
)

// Movement makes the scenario's movement from its seed, or returns its trace.
func (s *Scenario) Movement() spatial.Movement {
	n, m := s.Network, s.Mobility
	switch m.Model {
	case "trace":
		return s.Trace
	case "static":
		return mobility.Uniform(s.Seed, n.Nodes, n.Width, n.Height)
	case "slaw":
		return mobility.SLAW(s.Seed, n.Nodes, n.Width, n.Height, mobility.SLAWParams{
			Waypoints: m.SLAW.Waypoints, Hurst: m.SLAW.Hurst, DistanceWeight: m.SLAW.DistanceWeight,
			ClusterRange: m.SLAW.ClusterRange, ClusterRatio: m.SLAW.ClusterRatio, WaypointRatio: m.SLAW.WaypointRatio,
			Speed: m.Speed, PauseExponent: m.SLAW.PauseExponent, MinPause: m.SLAW.MinPause, MaxPause: m.SLAW.MaxPause,
			Discard: m.SLAW.Discard,
		})
	}
	pauseSpread := time.Duration(m.PauseSpread * float64(m.Pause))
	return mobility.Waypoint(s.Seed, n.Nodes, n.Width, n.Height, mobility.WaypointParams{
		MinSpeed: m.Speed * (1 - m.SpeedSpread), MaxSpeed: m.Speed * (1 + m.SpeedSpread),
		MinPause: m.Pause - pauseSpread, MaxPause: m.Pause + pauseSpread,
	})
}

// TraceOptions is how the keys say a trace is to be read.
func (m Mobility) TraceOptions() trace.Options {
	return trace.Options{Format: m.Format, DateOrder: m.DateOrder, Coordinates: m.Coordinates, Encoding: m.Encoding, Decimal: m.Decimal, MaxGap: m.MaxGap}
}

type traceSource struct {
	path    string
	options trace.Options
}

func (r *Resolver) trace(source traceSource) (*trace.Trace, error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if r.traces[source] == nil {
		read, err := trace.Read(source.path, source.options)
		if err != nil {
			return nil, err
		}
		r.traces[source] = read
	}
	return r.traces[source], nil
}

// readTrace takes the nodes and the area from mobility.file.
func (d draft) readTrace(r *Resolver) (err error) {
	m, n := &d.Mobility, &d.Network
	switch {
	case m.File == "" && m.Model == "trace":
		return d.errorf("mobility.model", "a trace needs mobility.file")
	case m.File == "":
		return nil
	case m.Model == "slaw":
		return d.errorf("mobility.model", "slaw makes its own movement; remove this key or mobility.file")
	}
	if err := input.CheckEncoding(m.Encoding); m.Encoding != "" && err != nil {
		return d.errorf("mobility.encoding", "%v", err)
	}
	if d.Trace, err = r.trace(traceSource{string(m.File), m.TraceOptions()}); err != nil {
		return err
	}
	d.Warnings = append(d.Warnings, d.Trace.Notes()...)
	if m.Model == "static" && d.Trace.Duration() > 0 {
		return d.errorf("mobility.model", "is static, but the nodes of mobility.file move; remove this key")
	}
	if d.given("mobility.model") && m.Model == "waypoint" {
		d.warn("mobility.file is set, so mobility.model = waypoint is ignored")
	}
	if d.given("network.nodes") && n.Nodes != d.Trace.Nodes() {
		d.warn("mobility.file has %d nodes, so network.nodes = %d is ignored", d.Trace.Nodes(), n.Nodes)
	}
	// Nodes in one row span no area, but a density needs one.
	area := d.Trace.Area()
	m.Model, n.Nodes, n.Width, n.Height = "trace", d.Trace.Nodes(), max(1, area.Max.X-area.Min.X), max(1, area.Max.Y-area.Min.Y)
	return nil
}

// readFlows reads the table of the protocol cbr, which also sets the length of the run.
func (d draft) readFlows() error {
	config, isCBR := d.Protocol.Config.(*replication.CBRConfig)
	if !isCBR {
		return nil
	}
	if config.File == "" {
		return d.errorf("protocol.flows", "the protocol cbr needs a table of flows: src,dst,start_s,stop_s,rate_mbps,bytes")
	}
	flows, err := input.ReadFlows(string(config.File))
	if err != nil {
		return err
	}
	nodes := map[string]int32{"": mac.Everyone}
	for node := range d.Network.Nodes {
		label := strconv.Itoa(node)
		if d.Trace != nil {
			label = d.Trace.Label(node)
		}
		nodes[label] = int32(node)
	}
	var last time.Duration
	for i, flow := range flows {
		for _, label := range []string{flow.Source, flow.Destination} {
			if _, known := nodes[label]; !known {
				return input.ErrorAt(string(config.File), flow.Line, "there is no node %s; give the nodes' table as mobility.file", input.Quote(label))
			}
		}
		config.Flows = append(config.Flows, mac.Flow{
			Index: i, From: nodes[flow.Source], To: nodes[flow.Destination], Start: flow.Start, Stop: flow.Stop,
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
