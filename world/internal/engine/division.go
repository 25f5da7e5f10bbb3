package engine

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/spatial"
)

// This file decides how many regions there are. It may use the wall clock, since the answer never
// changes a result.

const (
	// The world reviews its division after this many windows or node events, whichever come first.
	reviewWindows, reviewSteps = 512, 50_000
	// Meeting costs the workers some microseconds in every window. So there are more of them while
	// a window takes long on the wall clock, and fewer while it is short.
	longWindow, shortWindow = 28 * time.Microsecond, 18 * time.Microsecond
	// stepsPerCut is the node events per node that make a new cut cheap beside the work between cuts.
	stepsPerCut = 10
	// After workers have lacked cores or waited too often, the world keeps to half of them for a time that doubles.
	firstRetreat, longestRetreat = time.Second, 16 * time.Second
	// A retreat also lasts as long as this many cuts, which take a second each among a million nodes.
	cutsPerRetreat = 50
)

// division is the terms of the present cut, and what the next one is decided on.
type division struct {
	// until is when nodes may have drifted too far, and the regions must be cut anew.
	until time.Duration
	// conflict is the metres within which two stations' events must run in order. A node within
	// margin of another region's box may come that near to one of its stations.
	conflict, margin float64

	workers     int           // how many the recent load can use
	reviewSteps int64         // the Load.Steps at which the next review is due
	reviewed    dispatch.Load // as it was at the last review
	reviewedAt  time.Duration
	busy        time.Duration // on the wall clock since then, up to resumed
	resumed     time.Time
	cuts        uint32
	cutTook     time.Duration
	staleSteps  int64 // Load.Steps from which the cut may no longer fit the load

	retreatUntil time.Time
	retreat      time.Duration
	retreatTo    int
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
	switch workers := w.division.workers; {
	case !w.divisible():
		return 1
	case w.config.Regions > 0:
		return w.config.Regions
	default:
		return max(workers, 1)
	}
}

// review cuts the regions anew if the load or the machine calls for it.
func (w *World) review() {
	d := &w.division
	if w.config.Regions == 0 && w.config.Workers > 1 && !w.config.NodeGoroutines {
		d.workers = w.workersOfUse()
	}
	d.reviewed, d.reviewedAt, d.reviewSteps = w.load, w.now, w.load.Steps+reviewSteps
	if w.now >= w.epoch.End {
		return
	}
	// Regions whose nodes stand still would otherwise never follow the load.
	stale := !w.alone && w.load.Steps > d.staleSteps
	if wanted := w.regionsWanted(); wanted != len(w.regions) || stale {
		w.divide(wanted)
	}
}

// pause stops the wall clock of the present review, which must not count the caller's time.
func (d *division) pause() { d.busy += time.Since(d.resumed) }

func (w *World) workersOfUse() int {
	d := &w.division
	windows, steps := w.load.Windows-d.reviewed.Windows, float64(w.load.Steps-d.reviewed.Steps)
	workers := max(d.workers, 1)
	if windows == 0 {
		return workers
	}
	d.pause()
	now, perWindow := time.Now(), d.busy/time.Duration(windows)
	d.busy, d.resumed = 0, now
	if w.actors.Starved() || w.waitsTooOften(steps) {
		d.retreat = min(max(2*d.retreat, firstRetreat), longestRetreat)
		d.retreatUntil, d.retreatTo = now.Add(max(d.retreat, cutsPerRetreat*d.cutTook)), workers/2
	}
	switch life := min(w.cutLife(), w.epoch.End-w.epoch.Start); {
	case steps*life.Seconds() < stepsPerCut*float64(len(w.hosts))*(w.now-d.reviewedAt).Seconds():
		workers = 1
	case perWindow > longWindow:
		workers = min(2*workers, w.config.Workers)
	case perWindow < shortWindow:
		workers /= 2
	}
	if now.Before(d.retreatUntil) {
		workers = min(workers, d.retreatTo)
	}
	return workers
}

// mostWaits is the share of events with foreign stations nearby beyond which the cache misses
// between cores cost more than the cores gain.
const mostWaits = 0.22

// waitsTooOften tells whether too many of the events since it was last asked were across a border.
func (w *World) waitsTooOften(steps float64) bool {
	events, waits := steps, 0.0
	for _, r := range w.regions {
		events += float64(r.begun)
		waits += float64(r.waits)
		r.begun, r.waits = 0, 0
	}
	return waits > mostWaits*events
}
