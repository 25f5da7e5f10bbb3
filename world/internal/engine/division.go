package engine

import (
	"cmp"
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/spatial"
	"github.com/driftsim/driftsim/world/internal/pacing"
)

// This file decides how many regions there are. It may use the wall clock, since the answer never
// changes a result.

const (
	// The world reviews its division after this many windows or node events, whichever come first.
	reviewWindows, reviewSteps = 16, 2000
	// stepsPerCut is the node events per node that make a new cut cheap beside the work between cuts.
	stepsPerCut = 10
)

// division is the terms of the present cut, and what the next one is decided on.
type division struct {
	// until is when nodes may have drifted too far, and the regions must be cut anew.
	until time.Duration
	// conflict is the metres within which two stations' events must run in order. A node within
	// margin of another region's box may come that near to one of its stations.
	conflict, margin float64

	cuts       uint32
	staleSteps int64         // the Load.Steps from which the cut may no longer fit the load
	reviewed   dispatch.Load // as it was at the last review

	// The chooser says how many workers there are, unless Config.Regions does.
	chooser pacing.Chooser
	workers int
	// sample is the work since the last review. Its time has been counted up to resumed.
	sample  pacing.Sample
	resumed time.Time
	sampled int64 // the Load.Windows at the last review that took a sample
}

// measure sets the terms for a cut that is made now.
func (d *division) measure(w *World, regions int) {
	d.cuts++
	// The first cuts know little of the load, so they are the shortest-lived.
	nodes := int64(len(w.hosts))
	d.staleSteps = w.load.Steps + min(max(4*w.load.Steps, stepsPerCut*nodes), 100*stepsPerCut*nodes)
	d.until = spatial.Forever
	if w.config.Regions > 1 {
		d.until = w.epoch.End
	}
	if regions == 1 {
		return
	}
	reach, speed := w.channel.Reach(), w.epoch.Speed
	life := w.cutLife()
	d.until = min(w.epoch.End, w.now+life)
	// An event may touch the nodes that were in reach when its frame began, until the window ends.
	d.conflict = 2*(reach+speed*w.longestEvent().Seconds()) + roundingMargin
	d.margin = d.conflict + 2*speed*(d.until-w.now).Seconds()
}

// roundingMargin, in metres, covers the rounding of positions.
const roundingMargin = 0.01

// cutLife is the time in which the fastest node drifts as far as it may.
func (w *World) cutLife() time.Duration {
	seconds := driftShare * w.channel.Reach() / w.epoch.Speed
	return max(time.Millisecond, time.Duration(min(seconds, spatial.Forever.Seconds()/2)*float64(time.Second)))
}

// longestEvent bounds the time from the start of a frame to the end of a window that it concerns.
func (w *World) longestEvent() time.Duration {
	params := w.config.Radio.Slowest()
	frame := max(params.BroadcastTime(radio.LargestFrame), params.ExchangeTime(radio.LargestFrame))
	return 2*frame + w.config.Lookahead
}

// divisible tells whether distance bounds what events can touch.
func (w *World) divisible() bool {
	// Epoch.Speed looks back by one epoch, which lasts at least this long.
	const lookBack = 100 * time.Millisecond
	return !math.IsInf(w.channel.Reach()+w.epoch.Speed, 0) && w.longestEvent()-w.config.Lookahead <= lookBack
}

func (w *World) regionsWanted() int {
	if !w.divisible() {
		return 1
	}
	return cmp.Or(w.config.Regions, w.division.workers, 1)
}

// cores is how many the run may use now.
func (w *World) cores() int {
	if w.config.Cores != nil {
		return max(w.config.Cores(), 1)
	}
	return w.config.Workers
}

func (w *World) reviewIsDue() bool {
	last := &w.division.reviewed
	return w.load.Steps >= last.Steps+reviewSteps || w.load.Windows >= last.Windows+reviewWindows
}

// review cuts the regions anew if the load or the machine calls for it.
func (w *World) review() {
	d := &w.division
	if w.now >= w.epoch.End {
		return
	}
	if cores := w.cores(); max(cores, d.workers) > 1 && w.config.Regions == 0 && !w.config.inBatches() && w.divisible() {
		w.chooseWorkers(cores)
	}
	for _, r := range w.regions {
		r.begun = 0
	}
	d.reviewed = w.load
	// Regions whose nodes stand still would otherwise never follow the load.
	stale := !w.alone && w.load.Steps > d.staleSteps
	switch wanted := w.regionsWanted(); {
	case wanted != len(w.regions):
		d.sample.Switch = d.untimed(func() { w.divide(wanted) })
	case stale:
		w.divide(wanted)
	}
}

func (w *World) chooseWorkers(cores int) {
	d := &w.division
	d.count()
	d.sample.Events = w.load.Steps - d.reviewed.Steps
	for _, r := range w.regions {
		d.sample.Events += r.begun
	}
	d.sample.Done, d.sample.Cores = w.now.Seconds()/w.config.End.Seconds(), cores
	// The run's first sample has all nodes starting, and one after a review without a sample has too much time.
	if d.reviewed.Windows > 0 && d.reviewed.Windows == d.sampled {
		d.workers = d.chooser.Next(d.sample)
	}
	d.sample.Took, d.sampled = 0, w.load.Windows
}

// count brings the sample's time up to now.
func (d *division) count() {
	now := time.Now()
	d.sample.Took += now.Sub(d.resumed)
	d.resumed = now
}

// untimed does some work that says nothing about the number of workers, and returns how long it took.
func (d *division) untimed(work func()) time.Duration {
	d.count()
	began := d.resumed
	work()
	d.resumed = time.Now()
	return d.resumed.Sub(began)
}
