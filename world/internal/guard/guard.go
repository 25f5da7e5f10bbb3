// Package guard ends a run whose protocol makes events without bound, by panicking with a
// *dispatch.Runaway in the call that goes too far.
//
// Each rule looks at one node's own events in simulated time, so a run ends at the same node and
// instant however it is divided into regions.
package guard

import (
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
)

// Guard is what is known of all nodes of a run. Only a node's own region touches its entry.
//
// The limits fall with the number of nodes: all of them usually run away together, and the run must
// end while their events still fit in memory.
type Guard struct {
	nodes                                    []history
	lookahead, end                           time.Duration
	mostShortTimers, mostTimers, mostAnswers int
}

// history is one node's recent behaviour.
type history struct {
	// A streak of short timers lasts while one is always pending.
	short              tally
	shortDue, shortSet time.Duration // the latest instants at which one is due, and was set
	shortInstants      int           // at how many instants those of the streak were set

	answers, overflows tally
	echoes             echoes
	stormAt            time.Duration // when the overflows became a storm, or 0
	timerDepths        []uint32      // by slot: the depth of the event that set the timer
}

// tally counts things since an instant.
type tally struct {
	since time.Duration
	count int
}

// add counts some more, starting anew if the tally is older than a span.
func (t *tally) add(amount int, now, span time.Duration) int {
	if t.count == 0 || now-t.since >= span {
		*t = tally{since: now}
	}
	t.count += amount
	return t.count
}

// New returns the guard of a run that lasts until end.
func New(nodes int, lookahead, end time.Duration) *Guard {
	share := func(total, least, most int) int { return min(max(total/nodes, least), most) }
	return &Guard{
		nodes: make([]history, nodes), lookahead: lookahead, end: end,
		mostShortTimers: share(1e6, 64, 100_000),
		mostTimers:      share(4e6, 2000, 1e6),
		mostAnswers:     share(4e6, 2000, 400_000),
	}
}

// Watch follows the events that one goroutine handles, one after another. Without a Guard, only
// Call and EndEvent may be used, and do nothing.
type Watch struct {
	*Guard
	calls int32
	// depth is how many messages lead up to the event, each sent because of the one before.
	depth uint32
	// echoable has the sender's bit if the event is a broadcast of a storm's depth, and is 0 otherwise.
	echoable uint64
}

// EndEvent follows every event.
func (w *Watch) EndEvent() { w.calls, w.depth, w.echoable = 0, 0, 0 }

// mostCalls bounds the sends, timers and records of one event.
const mostCalls = 2_000_000

// Call notes a call that takes memory until the event is over.
func (w *Watch) Call(method string) {
	if w.calls++; w.calls > mostCalls && w.Guard != nil {
		tooManyCalls(method)
	}
}

func tooManyCalls(method string) {
	runAway(fmt.Sprintf("it made %d calls in one event, the last to %s", mostCalls, method),
		"Look for a loop that never ends: time stands still, and nothing arrives, until Handle returns.")
}

func runAway(symptom, advice string) {
	panic(&dispatch.Runaway{Symptom: symptom, Place: callingPlace(), Advice: advice})
}

// intermediaries matches the functions that stand between a protocol's code and the guard.
var intermediaries = []string{"/world/internal/", "/protocol.", "/replication/internal/schemes.(*Cache)."}

// callingPlace is the file and line at which the protocol called the simulator.
func callingPlace() string {
	var callers [16]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(1, callers[:])])
	for {
		frame, hasNext := frames.Next()
		isOurs := func(name string) bool { return strings.HasPrefix(frame.Function, dispatch.Module+name) }
		if !hasNext || !slices.ContainsFunc(intermediaries, isOurs) {
			return fmt.Sprintf("%s:%d", filepath.Base(frame.File), frame.Line)
		}
	}
}
