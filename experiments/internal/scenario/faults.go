package scenario

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

// Faults is what goes wrong on purpose. Random times are exponential.
type Faults struct {
	Loss              float64       `key:"loss" default:"0" range:"0..1" needs:"always" doc:"chance that a message, or one reception of a broadcast, is lost"`
	Uptime            time.Duration `key:"uptime" zero:"forever" range:"1ms.." needs:"always" doc:"mean time until a node crashes"`
	Downtime          time.Duration `key:"downtime" default:"1m" zero:"forever" range:"1ms.." needs:"faults.uptime" doc:"mean time until it recovers"`
	PartitionInterval time.Duration `key:"partition_interval" zero:"never" range:"1ms.." needs:"always" doc:"mean time until the network splits into two random sides"`
	PartitionLength   time.Duration `key:"partition_length" default:"1m" zero:"forever" range:"1ms.." needs:"faults.partition_interval" doc:"mean time until it heals"`
	Schedule          []Fault       `key:"schedule" needs:"always" doc:"entries such as { at = \"1m\", crash = [3] }, with crash, recover or partition and their nodes, heal = true, or loss"`
}

// Fault is an entry of faults.schedule. Its time counts from the start of the warm-up.
type Fault struct {
	At        *time.Duration `key:"at" range:"0.."`
	Crash     []string       `key:"crash"`
	Recover   []string       `key:"recover"`
	Partition []string       `key:"partition"`
	Heal      bool           `key:"heal"`
	Loss      *float64       `key:"loss" range:"0..1"`
}

// InUse tells whether the keys make any fault.
func (f *Faults) InUse() bool {
	return f.Loss > 0 || f.Uptime > 0 || f.PartitionInterval > 0 || len(f.Schedule) > 0
}

// MayStartWithoutNodes tells whether some nodes may be absent at time 0.
func (s *Scenario) MayStartWithoutNodes() bool {
	crashesAtOnce := func(f Fault) bool { return *f.At == 0 && len(f.Crash) > 0 }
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
	if len(f.Schedule) == 0 {
		return nil
	}
	nodes := d.newNodeFinder()
	d.scheduledNodes = map[string]int32{}
	for i, fault := range f.Schedule {
		labels := slices.Concat(fault.Crash, fault.Recover, fault.Partition)
		for _, label := range labels {
			node, err := nodes.find(input.Label(label))
			if err != nil {
				return d.errorf("faults.schedule", "entry %d: %v", i+1, err)
			}
			d.scheduledNodes[label] = node
		}
		switch {
		case fault.At == nil || len(labels) == 0 && !fault.Heal && fault.Loss == nil:
			return d.errorf("faults.schedule",
				"entry %d needs at, and one of crash, recover, partition, heal and loss", i+1)
		case slices.ContainsFunc(fault.Crash, func(label string) bool { return slices.Contains(fault.Recover, label) }):
			return d.errorf("faults.schedule",
				"entry %d crashes and recovers a node at once; recover it in a later entry", i+1)
		case *fault.At >= d.End():
			d.warn("entry %d of faults.schedule comes after the end of the run", i+1)
		}
	}
	return nil
}
