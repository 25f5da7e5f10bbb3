package scenario

import (
	"cmp"
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/replication"
)

// Limits on products of keys, each of which has a range of its own. They lie well above real use.
const (
	maxLinks        = 400_000_000 // nodes × expected degree
	maxSeriesValues = 20_000_000  // samples × items
	autoSamples     = 600
)

// draft is a scenario whose keys are being checked against each other.
type draft struct{ *Scenario }

func (s *Scenario) given(key string) bool {
	_, given := s.givenSettings.Last(key)
	return given
}

func (d draft) errorf(key, format string, args ...any) error {
	setting, _ := d.givenSettings.Last(key)
	return setting.Errorf(format, args...)
}

const squareMetresPerKm2 = 1e6

func (d draft) fitArea() error {
	n := &d.Network
	d.Channel.SenseRange = cmp.Or(d.Channel.SenseRange, n.Range)
	if d.Channel.SenseRange < n.Range {
		return d.errorf("channel.sense_range", "must be at least network.range, %g m: what is decoded is also sensed",
			n.Range)
	}
	if slaw := d.Mobility.SLAW; slaw.MaxPause < slaw.MinPause {
		return d.errorf("mobility.slaw.max_pause", "must be at least mobility.slaw.min_pause, %s",
			input.DescribeDuration(slaw.MinPause))
	}
	if d.Mobility.Model == "slaw" && d.Mobility.Speed == 0 {
		return d.errorf("mobility.speed",
			"must be above 0 for slaw; for nodes that stand still set mobility.model to static")
	}
	switch {
	case n.Width == 0 && n.Height == 0:
		n.Width = math.Sqrt(float64(n.Nodes) / n.Density * squareMetresPerKm2)
		n.Height = n.Width
		return nil
	case n.Width == 0:
		return d.errorf("network.height", "give network.width too, or neither")
	case n.Height == 0:
		return d.errorf("network.width", "give network.height too, or neither")
	}
	density := float64(n.Nodes) / (n.Width * n.Height) * squareMetresPerKm2
	if math.Abs(density/n.Density-1) < 1e-9 {
		return nil
	}
	n.Density = min(max(density, 1e-6), 1e9)
	return nil
}

// fitTime fits the run to its trace, and chooses the sampling interval.
func (d draft) fitTime() error {
	if d.Trace != nil && d.Trace.Duration() > 0 {
		length := d.Trace.Duration()
		if !d.given("warmup") && 2*d.Warmup > length {
			d.Warmup = (length / 10).Truncate(time.Second)
			d.warn("the trace lasts only %s, so the warm-up is %s; set warmup to choose another",
				input.DescribeDuration(length), input.DescribeDuration(d.Warmup))
		}
		if d.Warmup+time.Millisecond > length {
			return d.errorf("warmup", "%s swallows the whole trace, which lasts %s; set a shorter warmup",
				input.DescribeDuration(d.Warmup), input.DescribeDuration(length))
		}
		if !d.given("duration") {
			d.Duration = length - d.Warmup
		}
		if d.End() > length {
			d.warn("the run (%s with its warm-up) is longer than the trace (%s): after that nodes stay as the trace "+
				"leaves them; leave duration out to fit it",
				input.DescribeDuration(d.End()), input.DescribeDuration(length))
		}
	}
	if d.End() > input.MaxTime {
		return d.errorf("duration", "with the warm-up it must be at most %s", input.DescribeDuration(input.MaxTime))
	}
	d.Metrics.Interval = cmp.Or(d.Metrics.Interval, d.AutoInterval())
	return nil
}

// AutoInterval is the shortest round time between samples that keeps the series short.
func (s *Scenario) AutoInterval() time.Duration {
	for decade := time.Microsecond; ; decade *= 10 {
		for _, step := range []time.Duration{decade, 2 * decade, 5 * decade} {
			if s.End()/step <= autoSamples {
				return step
			}
		}
	}
}

// Search is the search keys of a built-in protocol, or nil.
func (s *Scenario) Search() *replication.Search {
	if config, ok := s.Protocol.Config.(interface{ Searching() *replication.Search }); ok {
		return config.Searching()
	}
	return nil
}

func (d draft) checkLimits() error {
	nodes, items := float64(d.Network.Nodes), float64(input.TrackedItems(d.Content.Items))
	sensed := d.Channel.SenseRange * d.RangeFactor()
	degree := min(nodes-1, math.Pi*sensed*sensed*d.Network.Density/squareMetresPerKm2)
	switch {
	case nodes*degree > maxLinks:
		return d.errorf("network.nodes", "%.0f nodes with about %.0f neighbours each are over the limit of %d "+
			"links; lower the nodes, the density or the range", nodes, degree, maxLinks)
	case float64(d.End()/d.Metrics.Interval)*items > maxSeriesValues:
		return d.errorf("metrics.interval", "samples × items must be at most %d; choose a longer interval",
			maxSeriesValues)
	case d.Optimum.InUse() && float64(d.End()/d.Optimum.Interval)*items > maxSeriesValues:
		return d.errorf("optimum.interval", "snapshots × items must be at most %d; choose a longer interval",
			maxSeriesValues)
	}
	if search := d.Search(); search != nil && search.PGBInner > search.PGBOuter {
		return d.errorf("protocol.pgb_inner", "must be at most protocol.pgb_outer, %g", search.PGBOuter)
	}
	return nil
}

func (d draft) checkProtocol() error {
	if config, ok := d.Protocol.Config.(interface{ Validate() error }); ok {
		if err := config.Validate(); err != nil {
			return input.Errorf("protocol %s: %v", d.Protocol.Name, err)
		}
	}
	return nil
}
