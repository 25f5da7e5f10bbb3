package guard

import (
	"fmt"
	"time"
)

const (
	// A streak of timers below shortTimer runs away if they come faster than any radio acts, or if
	// at that pace the rest of the run would have more than mostEvents.
	shortTimer   = 100 * time.Microsecond
	fastestTimer = time.Microsecond
	mostEvents   = 2e9
	// fewestInstants tells a chain of timers from many that one event has set.
	fewestInstants = 8
	// A protocol may well keep a few timers for each item and each request.
	timersPerTask = 4
)

// FireTimer begins the event of the timer in one of a node's slots.
func (w *Watch) FireTimer(node, slot int32) { w.depth = w.nodes[node].timerDepths[slot] }

// SetTimer checks a timer that a node has put in a slot. The node now has some timers pending, for
// some tasks: its items and its open requests.
func (w *Watch) SetTimer(node, slot int32, now, after time.Duration, pending, tasks int) {
	w.Call("SetTimer")
	own := &w.nodes[node]
	if int(slot) == len(own.timerDepths) {
		own.timerDepths = append(own.timerDepths, 0)
	}
	own.timerDepths[slot] = w.depth
	if after < shortTimer {
		w.setShortTimer(own, now, after)
	}
	if pending > w.mostTimers+timersPerTask*tasks {
		runAway(fmt.Sprintf("it has %d timers pending", pending),
			"Set a periodic timer again only when that timer fires, and do not answer every copy of a message.")
	}
}

func (g *Guard) setShortTimer(own *history, now, after time.Duration) {
	if now > own.shortDue || own.short.count == 0 {
		own.short, own.shortInstants = tally{since: now}, 0
	}
	if now != own.shortSet {
		own.shortInstants++
	}
	own.short.count++
	own.shortSet, own.shortDue = now, max(own.shortDue, now+max(after, 1))
	if own.short.count < g.mostShortTimers || own.shortInstants < fewestInstants {
		return
	}
	took := now - own.short.since
	gap := float64(took) / float64(own.short.count)
	events := float64(g.end-now) / gap * float64(len(g.nodes))
	if gap >= float64(fastestTimer) && events <= mostEvents {
		own.short.count = 0
		return
	}
	advice := "A timer with a delay of 0 or less fires after a nanosecond, so time hardly moves; give it a period."
	if after > 0 {
		advice = fmt.Sprintf("A time.Duration counts nanoseconds: for %d seconds write %[1]d*time.Second.", after)
	}
	runAway(fmt.Sprintf("it set %d timers in %s, the last with SetTimer(%d)", own.short.count, took, after), advice)
}
