package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/spatial"
)

// The kinds of fault, as check.faults spells them. A stop is drawn as a crash that never ends.
const (
	crash     = "crash"
	stop      = "stop"
	pause     = "pause"
	partition = "partition"
	oneWay    = "one-way"
	loss      = "loss"
	duplicate = "duplicate"
	drift     = "drift"
)

const never = spatial.Forever

// fault is one thing that goes wrong, with its healing. Shrinking takes away both or neither, so it
// cannot turn a failure of liveness into one that no protocol could avoid.
type fault struct {
	kind        string
	from, until time.Duration
	// nodes has one node for a crash, a pause or a drift, and one side for a partition.
	nodes []int
	// value is the chance of a loss or a duplicate, or the rate of a clock.
	value     float64
	direction string // of a one-way partition
}

type entry = map[string]keys.Value

// entries gives the two entries of faults.schedule, without their times. usual has the keys of [faults].
func (f *fault) entries(labels []string, usual *scenario.Faults) (begin, end entry) {
	var nodes []keys.Value
	for _, node := range f.nodes {
		nodes = append(nodes, labels[node])
	}
	if usual.Until > 0 && f.until >= usual.Until {
		usual = &scenario.Faults{}
	}
	switch f.kind {
	case crash:
		return entry{"crash": nodes}, entry{"recover": nodes}
	case pause:
		return entry{"pause": nodes}, entry{"resume": nodes}
	case partition:
		return entry{"partition": nodes}, entry{"heal": true}
	case oneWay:
		return entry{"partition": nodes, "one_way": f.direction}, entry{"heal": true}
	case loss:
		return entry{"loss": f.value}, entry{"loss": usual.Loss}
	case duplicate:
		return entry{"duplicate": f.value}, entry{"duplicate": usual.Duplicate}
	}
	return entry{"clock": nodes, "rate": f.value}, entry{"clock": nodes, "rate": 1.0}
}

// withFaults adds faults to any schedule that the settings have.
func withFaults(settings scenario.Settings, faults []fault, labels []string, usual *scenario.Faults) scenario.Settings {
	type timed struct {
		at     time.Duration
		begins int // 1 or 0: at one instant, what ends comes first
		entry  entry
	}
	var all []timed
	for _, f := range faults {
		begin, end := f.entries(labels, usual)
		if all = append(all, timed{f.from, 1, begin}); f.until != never {
			all = append(all, timed{f.until, 0, end})
		}
	}
	if len(all) == 0 {
		return settings
	}
	slices.SortStableFunc(all, func(a, b timed) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.begins, b.begins)) })
	setting, given := settings.Last("faults.schedule")
	schedule, isList := setting.Value.([]keys.Value)
	if given && !isList {
		schedule = []keys.Value{setting.Value}
	}
	schedule = slices.Clip(schedule)
	for _, one := range all {
		one.entry["at"] = input.FormatDuration(one.at)
		schedule = append(schedule, one.entry)
	}
	setting.Value = schedule
	return append(slices.Clip(settings), setting)
}

// pairUp turns what a run did into faults with a beginning and an end.
func pairUp(done []scenario.Fault, labels []string) (faults []fault) {
	number := map[string]int{}
	for node, label := range labels {
		number[label] = node
	}
	numbers := func(labels []string) (nodes []int) {
		for _, label := range labels {
			nodes = append(nodes, number[label])
		}
		slices.Sort(nodes)
		return nodes
	}
	for _, e := range done {
		end := func(kind string, nodes []int) {
			for i := range faults {
				if f := &faults[i]; f.until == never && f.kind == kind && (nodes == nil || slices.Equal(f.nodes, nodes)) {
					f.until = *e.At
				}
			}
		}
		// change ends a fault that has a value, and begins another unless the new value is the healthy one.
		change := func(kind string, nodes []int, value, healthy float64) {
			if end(kind, nodes); value != healthy {
				faults = append(faults, fault{kind: kind, from: *e.At, until: never, nodes: nodes, value: value})
			}
		}
		switch {
		case len(e.Crash)+len(e.Recover) > 0:
			change(crash, numbers(slices.Concat(e.Crash, e.Recover)), float64(len(e.Crash)), 0)
		case len(e.Pause)+len(e.Resume) > 0:
			change(pause, numbers(slices.Concat(e.Pause, e.Resume)), float64(len(e.Pause)), 0)
		case e.Heal:
			end(partition, nil)
			end(oneWay, nil)
		case e.OneWay != nil:
			faults = append(faults, fault{kind: oneWay, from: *e.At, until: never, nodes: numbers(e.Partition), direction: *e.OneWay})
		case len(e.Partition) > 0:
			faults = append(faults, fault{kind: partition, from: *e.At, until: never, nodes: numbers(e.Partition)})
		case e.Loss != nil:
			change(loss, nil, *e.Loss, 0)
		case e.Duplicate != nil:
			change(duplicate, nil, *e.Duplicate, 0)
		default:
			change(drift, numbers(e.Clock), *e.Rate, 1)
		}
	}
	return slices.DeleteFunc(faults, func(f fault) bool { return f.from == f.until })
}

// inWords describes a fault for the reader of a failure.
func (f *fault) inWords(labels []string) string {
	var names []string
	for _, node := range f.nodes {
		names = append(names, labels[node])
	}
	who, is := "node "+strings.Join(names, ""), " is "
	if len(names) > 1 {
		who, is = "nodes "+strings.Join(names, ", "), " are "
	}
	what := map[string]string{
		crash: who + " is down", pause: who + " is paused", partition: who + is + "cut off",
		oneWay:    who + map[string]string{"out": " cannot send to the others", "in": " cannot hear the others"}[f.direction],
		loss:      fmt.Sprintf("%.3g %% of messages are lost", 100*f.value),
		duplicate: fmt.Sprintf("%.3g %% of messages arrive twice", 100*f.value),
		drift:     fmt.Sprintf("the clock of %s runs at %.4g times the true rate", who, f.value),
	}[f.kind]
	if f.until == never {
		return fmt.Sprintf("from %s s on, %s", input.FormatSeconds(f.from), what)
	}
	return fmt.Sprintf("from %s to %s s, %s", input.FormatSeconds(f.from), input.FormatSeconds(f.until), what)
}
