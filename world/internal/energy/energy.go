// Package energy keeps every node's account of energy, and reads the batteries.
package energy

import (
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/eventq"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/spatial"
)

// Accounts knows how each node has spent its time. The channel books the radio's time on the Meter,
// and Record takes the rest from the nodes' events.
//
// During a window the meter is ahead of the nodes by as much of the window as is left, and no result
// may depend on that. So batteries are read between windows, and protocols see only those readings.
type Accounts struct {
	Meter    *radio.Meter
	powers   *radio.Powers
	nodes    []account
	readings eventq.Heap[int32] // has the next reading of each battery that is not empty
}

type account struct {
	present, downloading stopwatch
	downloads            int           // that were asked for and have not arrived
	read                 radio.Usage   // at the battery's last reading
	emptyAt              time.Duration // spatial.Forever while there is energy left
}

// stopwatch sums the time in which something holds.
type stopwatch struct {
	running      bool
	since, total time.Duration
}

func (s *stopwatch) until(now time.Duration) time.Duration {
	if s.running {
		return s.total + now - s.since
	}
	return s.total
}

func (s *stopwatch) set(now time.Duration, running bool) { *s = stopwatch{running, now, s.until(now)} }

const (
	// Batteries are read at multiples of readingStep, so that many share one pause of the regions.
	readingStep = time.Millisecond
	// Between two readings, a battery loses at most this share of its capacity, and at most longestPause passes.
	readingShare = 0.01
	longestPause = time.Second
)

// New returns accounts in which nothing has been spent.
func New(nodes int, powers *radio.Powers) *Accounts {
	e := &Accounts{Meter: radio.NewMeter(nodes), powers: powers, nodes: make([]account, nodes)}
	for node := range e.nodes {
		e.nodes[node].emptyAt = spatial.Forever
		if powers.Battery > 0 {
			e.readings.Push(0, uint64(node), int32(node))
		}
	}
	return e
}

// Record takes the nodes' events, in order of time.
func (e *Accounts) Record(happened *event.Event) {
	a, at := &e.nodes[happened.Node], happened.At
	switch happened.Kind {
	case event.Join, event.Leave:
		a.present.set(at, happened.Kind == event.Join)
		a.downloads = 0
	case event.Download, event.Refresh:
		a.downloads++
	case event.Downloaded:
		a.downloads--
	default:
		return
	}
	a.downloading.set(at, a.downloads > 0)
}

// NextReading is when ReadBatteries must next be called, or spatial.Forever.
func (e *Accounts) NextReading() time.Duration { return e.readings.Next() }

// ReadBatteries reads those that are due, and calls drain for each that is empty. Any other is due
// again before it could be empty.
func (e *Accounts) ReadBatteries(now time.Duration, drain func(node int32)) {
	battery := e.powers.Battery
	for e.readings.Next() <= now {
		_, order, node := e.readings.Pop()
		a := &e.nodes[node]
		a.read = e.Usage(now, node)
		left := battery - e.powers.Spent(a.read).Total()
		if left <= 0 {
			a.emptyAt = now
			drain(node)
			continue
		}
		seconds := min(min(left, readingShare*battery)/e.powers.Peak(), longestPause.Seconds())
		pause := time.Duration(seconds * float64(time.Second)).Truncate(readingStep)
		e.readings.Push(now+max(pause, readingStep), order, node)
	}
}

// Usage is how a node has spent its time until now, or until its battery ran out. No window may be running.
func (e *Accounts) Usage(now time.Duration, node int32) radio.Usage {
	a := &e.nodes[node]
	if a.emptyAt < spatial.Forever {
		return a.read
	}
	usage := radio.Usage{Present: a.present.until(now), Cellular: a.downloading.until(now)}
	usage.Sending, usage.Receiving = e.Meter.Read(now, node)
	return usage
}

// EmptyAt is when a node's battery ran out, or spatial.Forever.
func (e *Accounts) EmptyAt(node int32) time.Duration { return e.nodes[node].emptyAt }

// Battery is the share of a node's battery that was left at its last reading. It is 1 without a
// battery, and without accounts.
func (e *Accounts) Battery(node int32) float64 {
	if e == nil || e.powers.Battery == 0 {
		return 1
	}
	return max(0, 1-e.powers.Spent(e.nodes[node].read).Total()/e.powers.Battery)
}
