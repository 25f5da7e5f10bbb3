package guard

import (
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/protocol"
)

// stoppedAt repeats an event of node 0 among 1000, and says which one ran away, and why. It is -1 if none did.
func stoppedAt(events int, handle func(w *Watch, number int)) (number int, symptom string) {
	defer func() {
		if value := recover(); value != nil {
			symptom = value.(*dispatch.Runaway).Symptom
		}
	}()
	w := &Watch{Guard: New(1000, time.Millisecond, time.Minute)}
	for ; number < events; number++ {
		handle(w, number)
		w.EndEvent()
	}
	return -1, ""
}

func chain(period time.Duration) func(*Watch, int) {
	return func(w *Watch, i int) { w.SetTimer(0, 0, time.Duration(i)*period, period, 1, 0) }
}

func packet(from, to protocol.NodeID, depth uint32, at time.Duration) *radio.Packet {
	return &radio.Packet{Packet: protocol.Packet{From: from, To: to}, Depth: depth, SentAt: at}
}

// echo answers broadcasts of some depth, from some senders in turn, with one for some receivers.
func echo(gap time.Duration, depth uint32, senders, receivers int) func(*Watch, int) {
	return func(w *Watch, i int) {
		w.Receive(0, packet(protocol.NodeID(1+i%senders), protocol.Nobody, depth, 0))
		w.Send(packet(0, protocol.Nobody, 0, time.Duration(i)*gap), receivers)
	}
}

// overflow sends packets of some depth, none of which finds room.
func overflow(gap time.Duration, depth uint32) func(*Watch, int) {
	return func(w *Watch, i int) {
		p := packet(0, 1, 0, time.Duration(i)*gap)
		w.Receive(0, packet(1, 0, depth-1, 0))
		w.Send(p, 1)
		w.Overflow(p.SentAt, p)
	}
}

func TestEachRuleStopsItsRunawayAndSparesTheCaseBeside(t *testing.T) {
	const ms = time.Millisecond
	for name, c := range map[string]struct {
		handle func(*Watch, int)
		want   int
		words  string
	}{
		"timers of 10 ns":         {chain(10), 999, "set 1000 timers"},
		"too many in the run":     {chain(20 * time.Microsecond), 999, "set 1000 timers"},
		"timers of 50 µs":         {chain(50 * time.Microsecond), -1, ""},
		"timers that pile up":     {func(w *Watch, i int) { w.SetTimer(0, int32(i), 0, time.Hour, i, 10) }, 4041, "pending"},
		"echoes of three senders": {echo(ms, 32, 3, 5), 191, "192 of the last 192"},
		"echoes of two senders":   {echo(ms, 32, 2, 5), -1, ""},
		"shallow echoes":          {echo(ms, 31, 3, 5), -1, ""},
		"answers at one instant":  {echo(0, 0, 1, 37), 100, "far more messages"},
		"deep overflows":          {overflow(ms, 32), 256, "overflows"},
		"shallow overflows":       {overflow(ms, 31), -1, ""},
		"rare overflows":          {overflow(5*ms, 32), -1, ""},
		"calls, event by event": {func(w *Watch, _ int) {
			for range 500 {
				w.Call("Count")
			}
		}, -1, ""},
		"calls in one event": {func(w *Watch, _ int) {
			for range mostCalls + 1 {
				w.Call("Count")
			}
		}, 0, "the last to Count"},
	} {
		if got, symptom := stoppedAt(5000, c.handle); got != c.want || !strings.Contains(symptom, c.words) {
			t.Errorf("%s: stopped at event %d, want %d: %s", name, got, c.want, symptom)
		}
	}
}

func TestDepthPassesThroughATimerButNotToTheNextEvent(t *testing.T) {
	w := &Watch{Guard: New(2, time.Millisecond, time.Minute)}
	w.Receive(0, packet(1, 0, 6, 0))
	w.SetTimer(0, 0, 0, time.Second, 1, 0)
	w.EndEvent()
	unrelated, delayed := packet(0, 1, 0, 0), packet(0, 1, 0, time.Second)
	w.Send(unrelated, 1)
	w.FireTimer(0, 0)
	w.Send(delayed, 1)
	if unrelated.Depth != 0 || delayed.Depth != 7 {
		t.Errorf("the depths are %d and %d", unrelated.Depth, delayed.Depth)
	}
}
