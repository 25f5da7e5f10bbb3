package run

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// These tests hold every channel to what docs/reference/messages-and-faults.md says of duplicates, pauses,
// one-way partitions and drift, and to the order that docs/concepts/links.md promises.

// diary is what each of three neighbours has written down, in order.
type diary struct {
	lock    sync.Mutex
	entries [3][]string
}

func (d *diary) write(n protocol.Node, format string, args ...any) {
	d.lock.Lock()
	defer d.lock.Unlock()
	d.entries[n.ID()] = append(d.entries[n.ID()], fmt.Sprintf(format, args...))
}

func (d *diary) of(node int) string { return strings.Join(d.entries[node], ", ") }

// keepDiary runs a protocol on three neighbours. It writes down by itself what becomes of messages.
func keepDiary(t *testing.T, keys string, handle func(*diary, protocol.Node, *protocol.Event)) *diary {
	t.Helper()
	d := &diary{}
	verbs := map[protocol.EventKind]string{protocol.Received: "got", protocol.Sent: "sent", protocol.SendFailed: "failed"}
	definition := custom(func() handler {
		return func(n protocol.Node, e *protocol.Event) {
			if verb := verbs[e.Kind]; verb != "" {
				d.write(n, "%s %s", verb, e.Packet.Kind)
			}
			handle(d, n, e)
		}
	})
	simulate(t, load(t, "network.nodes=3 network.layout=complete content.items=0 warmup=0 duration=20 "+keys, definition), Options{})
	return d
}

// greet has node 0 send "a" to node 1 at 1 s and broadcast "b" at 2 s. Node 1 sends "c" to node 0 at 3 s.
// All three come again at 11, 12 and 13 s.
func greet(_ *diary, n protocol.Node, e *protocol.Event) {
	if e.Kind == protocol.Start {
		for _, second := range []int{1, 2, 3, 11, 12, 13} {
			n.SetTimer(time.Duration(second)*time.Second, protocol.Timer{Kind: second % 10})
		}
	}
	switch step := e.Timer.Kind; {
	case e.Kind != protocol.TimerFired:
	case n.ID() == 0 && step == 1:
		n.Send(1, protocol.Message{Kind: "a", Size: manyFrames})
	case n.ID() == 0 && step == 2:
		n.Broadcast(protocol.Message{Kind: "b", Size: 64})
	case n.ID() == 1 && step == 3:
		n.Send(0, protocol.Message{Kind: "c", Size: 64})
	}
}

func TestDuplicatesAndOneWayPartitionsMeanTheSameOnEveryChannel(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, keys string) {
		// Each fault ends at 10 s, after which the greetings go as they do without it.
		afterwards := [3]string{"sent a, got c", "got a, got b, sent c", "got b"}
		for fault, want := range map[string][3]string{
			`duplicate=1`:                   {"sent a, got c, got c, ", "got a, got a, got b, got b, sent c, ", "got b, got b, "},
			`partition=[0],one_way="out"`:   {"failed a, got c, ", "sent c, ", ""},
			`partition=[0],one_way="in"`:    {"sent a, ", "got a, got b, failed c, ", "got b, "},
			`partition=[0,1],one_way="out"`: {"sent a, got c, ", "got a, got b, sent c, ", ""},
		} {
			d := keepDiary(t, keys+" faults.schedule=[{at=0,"+fault+"},{at=10,heal=true,duplicate=0}]", greet)
			for node := range want {
				if d.of(node) != want[node]+afterwards[node] {
					t.Errorf("%s: node %d has %q", fault, node, d.of(node))
				}
			}
		}
	})
}

func TestAPausedNodeGetsWhatItMissedInOrderWhenItResumes(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, keys string) {
		var cancelled protocol.TimerID
		handle := func(d *diary, n protocol.Node, e *protocol.Event) {
			greet(d, n, e)
			switch {
			case n.ID() != 1 || n.Now() > 10*time.Second:
			case e.Kind == protocol.Start:
				n.SetTimer(1500*time.Millisecond, protocol.Timer{Kind: 8})
				cancelled = n.SetTimer(4*time.Second, protocol.Timer{Kind: 9})
			case e.Kind == protocol.TimerFired && e.Timer.Kind >= 8:
				d.write(n, "timer %d at %v", e.Timer.Kind, n.Now())
				n.CancelTimer(cancelled)
			}
		}
		d := keepDiary(t, keys+" duration=10 faults.schedule=[{at=0.5,pause=[1]},{at=6,resume=[1]}]", handle)
		if d.of(0) != "sent a, got c" || d.of(1) != "got a, timer 8 at 6s, got b, sent c" {
			t.Errorf("the sender has %q, and the paused node %q", d.of(0), d.of(1))
		}
		d = keepDiary(t, keys+" duration=7 faults.schedule=[{at=0.5,pause=[1]},{at=5,crash=[1]},{at=5.5,recover=[1]},{at=6,resume=[1]}]", handle)
		if d.of(1) != "" {
			t.Errorf("after a crash, the node still got %q", d.of(1))
		}
	})
}

func TestTimersAndNowFollowADriftingClock(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, keys string) {
		// Node 0 keeps the true time, and notes when the others' messages come.
		handle := func(d *diary, n protocol.Node, e *protocol.Event) {
			switch {
			case e.Kind == protocol.Start && n.ID() != 0:
				n.SetTimer(6*time.Second, protocol.Timer{})
			case e.Kind == protocol.TimerFired:
				n.Send(0, protocol.Message{Kind: fmt.Sprint(n.ID(), " at ", n.Now()), Size: 64})
			case e.Kind == protocol.Received:
				d.write(n, "at %v", n.Now().Truncate(100*time.Millisecond))
			}
		}
		// Node 1 counts 2 s, and the other 4 at double speed. Node 2 counts 2 s, 2 more in 4 s, and the last 2.
		d := keepDiary(t, keys+" faults.schedule=[{at=2,clock=[1],rate=2},{at=2,clock=[2],rate=0.5},{at=6,clock=[2],rate=1}]", handle)
		if want := "got 1 at 6s, at 4s, got 2 at 6s, at 8s"; d.of(0) != want {
			t.Errorf("got %q, want %q", d.of(0), want)
		}
	})
}

func TestEveryChannelKeepsTheOrderOfMessagesOfOneSize(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, keys string) {
		for _, size := range []protocol.Bytes{oneFrame, manyFrames} {
			d := keepDiary(t, keys, func(_ *diary, n protocol.Node, e *protocol.Event) {
				for number := 0; e.Kind == protocol.Start && n.ID() != 1 && number < 10; number++ {
					n.Send(1, protocol.Message{Kind: fmt.Sprint(n.ID(), "-", number), Size: size})
				}
			})
			fromFirst := slices.DeleteFunc(d.entries[1], func(entry string) bool { return !strings.HasPrefix(entry, "got 0") })
			if len(fromFirst) != 10 || !slices.IsSorted(fromFirst) {
				t.Errorf("%d bytes: %q", size, fromFirst)
			}
		}
	})
}

func TestOnLinksTheDelayRunsFromSendToReceivedAndADuplicateMayComeLate(t *testing.T) {
	handle := func(d *diary, n protocol.Node, e *protocol.Event) {
		if e.Kind == protocol.Start && n.ID() == 0 {
			n.Send(1, protocol.Message{Kind: "a", Size: 1e9})
		} else if e.Kind == protocol.Received {
			d.write(n, "%v", n.Now())
		}
	}
	for keys, want := range map[string]string{
		"channel.fifo=true":  "got a, 20ms, got a, 20ms",
		"channel.fifo=false": "got a, 20ms, got a, 40ms",
		`channel.fifo=false faults.schedule=[{at="30ms",partition=[1]}]`: "got a, 20ms",
	} {
		if d := keepDiary(t, "channel.model=links channel.delay=20ms faults.duplicate=1 "+keys, handle); d.of(1) != want {
			t.Errorf("%s: got %q, want %q", keys, d.of(1), want)
		}
	}
}

func TestRandomFaultsComeAtTheirRates(t *testing.T) {
	var ticks [200]float64
	ticking := custom(func() handler {
		return func(n protocol.Node, e *protocol.Event) {
			if e.Kind == protocol.Start || e.Kind == protocol.TimerFired {
				ticks[n.ID()]++
				n.SetTimer(time.Second, protocol.Timer{})
				n.Send((n.ID()+1)%200, protocol.Message{Kind: "tick"})
			}
		}
	})
	const ring = "network.nodes=200 network.layout=ring channel.model=links content.items=0 warmup=0 duration=100 "
	m := simulate(t, load(t, ring+"faults.drift=0.2 faults.duplicate=0.25", ticking), Options{}).Metrics
	if slowest, fastest := slices.Min(ticks[:]), slices.Max(ticks[:]); slowest < 80 || slowest > 83 || fastest < 117 || fastest > 120 {
		t.Errorf("in 100 s the clocks counted from %g to %g", slowest, fastest)
	}
	if share := float64(m.Faults.Duplicated) / float64(m.Channel.Frames); math.Abs(share-0.25) > 0.01 {
		t.Errorf("%.3f of the messages came twice", share)
	}
	m = simulate(t, load(t, ring+"faults.pause_interval=8 faults.pause_length=2", ticking), Options{}).Metrics
	if math.Abs(float64(m.Faults.Pauses)/2000-1) > 0.06 {
		t.Errorf("%d pauses, want about 2000", m.Faults.Pauses)
	}
}
