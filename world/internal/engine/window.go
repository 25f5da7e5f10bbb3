package engine

import (
	"context"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/spatial"
)

// window is the stretch of time that the regions are running.
type window struct {
	start, end time.Duration
	number     uint64 // counts the windows from 1
}

// RunUntil runs every event before an instant.
func (w *World) RunUntil(ctx context.Context, until time.Duration) error {
	w.division.resumed = time.Now()
	defer w.division.count()
	if w.span != nil {
		w.span.bookSerial(&w.load)
		defer w.span.bookSerial(&w.load)
	}
	for {
		start := w.Next()
		if tick := w.nextTick(); tick <= min(start, until) {
			w.ticker.Tick(tick)
			w.now = tick
			continue
		}
		if start >= until {
			w.now = max(w.now, until)
			return nil
		}
		if w.reviewIsDue() {
			if err := ctx.Err(); err != nil {
				return err
			}
			w.review()
		}
		// Idle time is skipped.
		w.now = start
		switch {
		case start >= w.epoch.End:
			end := w.epoch.End
			w.epoch = nil // so that it can be collected while the next is built
			w.division.untimed(func() { w.enter(w.view.Epoch(end)) })
			if err := ctx.Err(); err != nil {
				return err
			}
		case start >= w.global.Next():
			_, _, change := w.global.Pop()
			change()
		case start >= w.division.until:
			w.divide(w.regionsWanted())
		default:
			if err := w.runWindow(w.windowEnd(until)); err != nil {
				return err
			}
		}
	}
}

// Next is an instant before which no node and no station has anything to do.
func (w *World) Next() time.Duration {
	next := min(w.epoch.End, w.global.Next())
	for _, r := range w.regions {
		next = min(next, r.next())
	}
	return max(next, w.now)
}

// nextTick is when a tick is due that no window has run, because the last one ended short of it.
func (w *World) nextTick() time.Duration {
	if w.window.end%radio.TickPeriod == 0 || w.ticker == nil || !w.ticker.Pending() {
		return spatial.Forever
	}
	tick := tickAfter(w.window.end)
	if tick > w.epoch.End {
		// The tick must see the links of the epoch that it is in.
		return spatial.Forever
	}
	return tick
}

func tickAfter(t time.Duration) time.Duration { return t - t%radio.TickPeriod + radio.TickPeriod }

// windowEnd is the first instant after now at which something that regions share may change.
func (w *World) windowEnd(until time.Duration) time.Duration {
	end := min(until, w.now+w.config.Lookahead, w.epoch.End, w.global.Next(), w.division.until, w.location.Update(w.now))
	if w.ticker != nil && !w.alone {
		end = min(end, tickAfter(w.now))
	}
	return end
}

func (w *World) runWindow(end time.Duration) error {
	w.window = window{w.now, end, w.window.number + 1}
	w.load.Windows++
	count := len(w.regions)
	if w.alone {
		return w.runAlone(w.regions[0])
	}
	w.load.Divided++
	w.runPhase(dispatch.ChannelPhase, count)
	w.forwardDeliveries()
	// The tick needs nothing of the nodes, so it runs beside them as one more region.
	if w.endsWithTick() {
		count++
	}
	w.runPhase(dispatch.NodePhase, count)
	w.now = end
	return w.gather()
}

func (w *World) endsWithTick() bool {
	return w.ticker != nil && w.window.end%radio.TickPeriod == 0 && w.ticker.Pending()
}

// runAlone runs a window of the only region, with no message to its actor: in a small network a
// window has so few events that two messages would cost a tenth of the run.
func (w *World) runAlone(r *region) error {
	r.runChannel()
	if r.loop.idle() && w.config.Watch == nil {
		w.now = w.window.end
		return nil
	}
	r.runNodes()
	w.now = w.window.end
	return w.gather()
}

func (w *World) runPhase(phase dispatch.Phase, count int) {
	if w.span != nil {
		w.measurePhase(phase, count)
		return
	}
	w.actors.RunPhase(phase, count)
}

// tickRegion is the channel's tick as a dispatch.Region.
type tickRegion struct{ world *World }

func (t tickRegion) Run(dispatch.Phase) bool {
	t.world.ticker.Tick(t.world.window.end)
	return true
}

// forwardDeliveries hands what the regions sent across their borders to the regions that it is for.
func (w *World) forwardDeliveries() {
	for _, r := range w.regions {
		for _, d := range r.outbox {
			to := w.regionOf(d.node)
			to.foreign = append(to.foreign, d)
		}
		r.outbox = r.outbox[:0]
	}
}

// enter begins an epoch, in which nodes may join and leave.
func (w *World) enter(epoch *spatial.Epoch) {
	previous := w.epoch
	w.epoch = epoch
	if w.cores() > 1 && epoch.End < w.config.End {
		epoch.BuildNext()
	}
	w.degree.add(epoch, w.config)
	for _, change := range epoch.Changes {
		w.schedulePresence(change.At, change.Node)
		if change.Present || change.At == 0 {
			continue
		}
		before := epoch
		if change.At == epoch.Start {
			before = previous
		}
		w.At(change.At, func() { w.depart(change.Node, before.AppendNeighbours(nil, change.Node, change.At-1)) })
	}
}

// schedulePresence makes a node look whether it is in the network, before its other events then.
func (w *World) schedulePresence(at time.Duration, node int32) {
	w.regionOf(node).loop.timers.Push(at, nodeRank(node, 0), presenceTimer)
}

// meanDegree sums node seconds over the measured time.
type meanDegree struct{ present, degree float64 }

func (m *meanDegree) add(epoch *spatial.Epoch, config *Config) {
	if epoch.End > config.Warmup {
		present, degree := epoch.Totals(config.Warmup, config.End)
		m.present += present
		m.degree += degree
	}
}

// MeanDegree is the mean number of neighbours that the movement gives a present node, over the
// measured time. It holds once the run has ended, and is NaN if no node was ever present.
func (w *World) MeanDegree() float64 { return w.degree.degree / w.degree.present }
