package scenario

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/input"
)

// Faults is what goes wrong on purpose. Random times are exponential.
type Faults struct {
	Loss              float64       `key:"loss" default:"0" range:"0..1" needs:"always" doc:"chance that a message, or one reception of a broadcast, is lost"`
	Duplicate         float64       `key:"duplicate" default:"0" range:"0..1" needs:"always" doc:"chance that a message, or one reception of a broadcast, arrives twice"`
	Uptime            time.Duration `key:"uptime" zero:"forever" range:"1ms.." needs:"always" doc:"mean time until a node crashes"`
	Downtime          time.Duration `key:"downtime" default:"1m" zero:"forever" range:"1ms.." needs:"faults.uptime" doc:"mean time until it recovers"`
	PartitionInterval time.Duration `key:"partition_interval" zero:"never" range:"1ms.." needs:"always" doc:"mean time until the network splits into two random sides"`
	PartitionLength   time.Duration `key:"partition_length" default:"1m" zero:"forever" range:"1ms.." needs:"faults.partition_interval" doc:"mean time until it heals"`
	PauseInterval     time.Duration `key:"pause_interval" zero:"never" range:"1ms.." needs:"always" doc:"mean time until a node is paused: it keeps its state, and handles its events only afterwards"`
	PauseLength       time.Duration `key:"pause_length" default:"1s" zero:"forever" range:"1ms.." needs:"faults.pause_interval" doc:"mean time until it resumes"`
	Drift             float64       `key:"drift" default:"0" range:"0..0.9" needs:"always" doc:"each node's clock runs fast or slow, by a share that is uniform up to this"`
	Until             time.Duration `key:"until" zero:"end" range:"1ms.." needs:"faults.loss|faults.duplicate|faults.uptime|faults.partition_interval|faults.pause_interval|faults.drift" doc:"when the faults above stop, and what they did heals; counted from the start of the warm-up"`
	Schedule          []Fault       `key:"schedule" needs:"always" doc:"entries such as { at = \"1m\", crash = [3] }, with the nodes of crash, recover, pause, resume, partition or clock, or with heal = true, loss or duplicate"`
}

// Fault is an entry of faults.schedule. Its time counts from the start of the warm-up.
type Fault struct {
	At        *time.Duration `key:"at" range:"0.."`
	Crash     []string       `key:"crash"`
	Recover   []string       `key:"recover"`
	Partition []string       `key:"partition"`
	Heal      bool           `key:"heal"`
	Loss      *float64       `key:"loss" range:"0..1"`
	Duplicate *float64       `key:"duplicate" range:"0..1"`
	// OneWay makes the Partition block only what goes "out" of its nodes, or "in" to them.
	OneWay *string  `key:"one_way" choices:"out,in"`
	Pause  []string `key:"pause"`
	Resume []string `key:"resume"`
	// The nodes of Clock count Rate seconds in each true second from now on.
	Clock []string `key:"clock"`
	Rate  *float64 `key:"rate" range:"0.1..10"`
}

func (f *Fault) labels() []string {
	return slices.Concat(f.Crash, f.Recover, f.Partition, f.Pause, f.Resume, f.Clock)
}

// mistake says what is wrong with an entry, if anything.
func (f *Fault) mistake() string {
	overlap := func(a, b []string) bool {
		return slices.ContainsFunc(a, func(label string) bool { return slices.Contains(b, label) })
	}
	switch {
	case f.OneWay != nil && len(f.Partition) == 0:
		return "has one_way, which needs the nodes of a partition"
	case (f.Rate == nil) != (len(f.Clock) == 0):
		return "needs both clock and rate, as in clock = [3], rate = 1.1"
	case f.At == nil || len(f.labels()) == 0 && !f.Heal && f.Loss == nil && f.Duplicate == nil:
		return "needs at, and one of crash, recover, pause, resume, partition, heal, clock, loss and duplicate"
	case overlap(f.Crash, f.Recover):
		return "crashes and recovers a node at once; recover it in a later entry"
	case overlap(f.Pause, f.Resume):
		return "pauses and resumes a node at once; resume it in a later entry"
	}
	return ""
}

// Drifts tells whether any node's clock may differ from the true time.
func (f *Faults) Drifts() bool {
	return f.Drift > 0 || slices.ContainsFunc(f.Schedule, func(one Fault) bool { return one.Rate != nil })
}

func (f *Faults) pauses() bool {
	return f.PauseInterval > 0 || slices.ContainsFunc(f.Schedule, func(one Fault) bool { return len(one.Pause) > 0 })
}

func (f *Faults) blocksOneWay() bool {
	return slices.ContainsFunc(f.Schedule, func(one Fault) bool { return one.OneWay != nil })
}

// ChannelModel is the chosen model as the world runs it. Nodes may not read each other's state where a
// fault is meant to keep one of them ignorant.
func (s *Scenario) ChannelModel() *channel.Model {
	model := *s.Channel.Chosen()
	model.Oracle = model.Oracle && !s.Faults.pauses() && !s.Faults.blocksOneWay()
	return &model
}

// InUse tells whether the keys make any fault.
func (f *Faults) InUse() bool {
	return f.Loss > 0 || f.Uptime > 0 || f.PartitionInterval > 0 || len(f.Schedule) > 0 ||
		f.Duplicate > 0 || f.PauseInterval > 0 || f.Drift > 0
}

// LastChange is the last instant at which the keys begin or end a fault at a fixed time, or 0.
func (f *Faults) LastChange() time.Duration {
	last := f.Until
	for _, fault := range f.Schedule {
		last = max(last, *fault.At)
	}
	return last
}

// MayStartWithoutNodes tells whether some nodes may be absent at time 0.
func (s *Scenario) MayStartWithoutNodes() bool {
	crashesAtOnce := func(f Fault) bool { return *f.At == 0 && len(f.Crash)+len(f.Pause) > 0 }
	return s.Trace != nil || s.Supplied != nil || slices.ContainsFunc(s.Faults.Schedule, crashesAtOnce)
}

// NodesNamed finds the nodes that faults.schedule names.
func (s *Scenario) NodesNamed(labels []string) []int32 {
	nodes := make([]int32, len(labels))
	for i, label := range labels {
		nodes[i] = s.scheduledNodes[label]
	}
	return nodes
}

func (d draft) fitFaults() error {
	f := &d.Faults
	hasLoss := f.Loss > 0 || slices.ContainsFunc(f.Schedule, func(one Fault) bool { return one.Loss != nil })
	if d.FlowTable() != nil && hasLoss {
		return d.errorf("faults.loss", "applies to messages, and cbr plays frames inside the channel; remove it")
	}
	hasDuplicates := f.Duplicate > 0 || slices.ContainsFunc(f.Schedule, func(one Fault) bool { return one.Duplicate != nil })
	switch key := d.firstGiven("faults.duplicate", "faults.pause_interval", "faults.drift", "faults.schedule"); {
	case d.FlowTable() != nil && (hasDuplicates || f.pauses() || f.blocksOneWay() || f.Drifts()):
		return d.errorf(key, "duplicates, pauses, one-way partitions and drift apply to a protocol's events, "+
			"and cbr plays frames inside the channel; remove them")
	case d.Optimum.Pin && f.Drifts():
		return d.errorf("optimum.pin", "moves all copies by one clock, and the nodes' clocks drift; remove one or the other")
	case d.Channel.Chosen().Oracle && !d.ChannelModel().Oracle && d.Content.Items == 0:
		d.warn("with pauses or one-way partitions, store-and-carry routers cannot read their neighbours' buffers "+
			"on %s; they exchange summaries, as on the other channels", d.Channel.Model)
	}
	if f.Until > d.End() {
		d.warn("faults.until comes after the end of the run, so the faults never stop")
	}
	if len(f.Schedule) == 0 {
		return nil
	}
	nodes := d.newNodeFinder()
	d.scheduledNodes = map[string]int32{}
	for i, fault := range f.Schedule {
		for _, label := range fault.labels() {
			node, err := nodes.find(input.Label(label))
			if err != nil {
				return d.errorf("faults.schedule", "entry %d: %v", i+1, err)
			}
			d.scheduledNodes[label] = node
		}
		if mistake := fault.mistake(); mistake != "" {
			return d.errorf("faults.schedule", "entry %d %s", i+1, mistake)
		}
		if *fault.At >= d.End() {
			d.warn("entry %d of faults.schedule comes after the end of the run", i+1)
		}
	}
	d.warnOfIdleEntries()
	return nil
}

// warnOfIdleEntries notices entries of the schedule that end a fault which cannot be in force, as
// where a node or a time is mistyped.
func (d draft) warnOfIdleEntries() {
	f := &d.Faults
	// firstAt is when the schedule first begins each fault of each node. All partitions count as node 0's.
	type nodeFault struct {
		name string
		node int32
	}
	firstAt := map[nodeFault]time.Duration{}
	for _, entry := range f.Schedule {
		begin := func(name string, nodes ...int32) {
			for _, node := range nodes {
				if at, known := firstAt[nodeFault{name, node}]; !known || *entry.At < at {
					firstAt[nodeFault{name, node}] = *entry.At
				}
			}
		}
		begin("crash", d.NodesNamed(entry.Crash)...)
		begin("pause", d.NodesNamed(entry.Pause)...)
		if len(entry.Partition) > 0 {
			begin("partition", 0)
		}
	}
	for i, entry := range f.Schedule {
		lacks := func(name string, nodes ...int32) bool {
			return slices.ContainsFunc(nodes, func(node int32) bool {
				at, known := firstAt[nodeFault{name, node}]
				return !known || at > *entry.At
			})
		}
		var idle string
		switch {
		case f.Uptime == 0 && lacks("crash", d.NodesNamed(entry.Recover)...):
			idle = "recovers a node that has not crashed"
		case f.PauseInterval == 0 && lacks("pause", d.NodesNamed(entry.Resume)...):
			idle = "resumes a node that has not been paused"
		case f.PartitionInterval == 0 && entry.Heal && lacks("partition", 0):
			idle = "heals a network that has not been partitioned"
		default:
			continue
		}
		d.warn("entry %d of faults.schedule %s by then; check its nodes and its time", i+1, idle)
	}
}
