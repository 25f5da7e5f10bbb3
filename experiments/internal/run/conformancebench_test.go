package run

import (
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/mac"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// This file is the bench of conformance_test.go: four nodes in range of each other, a script of
// messages, and one fault.

const (
	never = spatial.Forever
	// The first messages of a script are sent at scriptStart, and reach the channel at onChannel.
	scriptStart = time.Second
	onChannel   = scriptStart + time.Millisecond
	// scriptEnd is long after the last message of any script has ended.
	scriptEnd = 20 * time.Second
)

// The ways in which a node is cut off from the others.
const (
	byCrash     = "crash"
	byBattery   = "empty battery"
	byTrace     = "absence from a trace"
	byPartition = "partition"
	// byHalving parts nodes 0 and 1 from the other two.
	byHalving = "halving"
)

var cutKinds = []string{byCrash, byBattery, byTrace, byPartition}

// cut keeps a node from all others during [from, until). An empty battery does so for good.
type cut struct {
	kind        string
	node        int32
	from, until time.Duration
}

// scriptLine is a message that a node sends at an instant, unless it is then out of the network.
type scriptLine struct {
	at       time.Duration
	name     string
	from, to protocol.NodeID
	size     protocol.Bytes
}

// sighting is an event of a message at a node.
type sighting struct {
	kind protocol.EventKind
	name string
	node int32
}

// relayHoldOff is how long every node waits before it relays a broadcast named "flood".
const relayHoldOff = 2 * time.Second

// trial is what happened in one run of a script.
type trial struct {
	seen map[sighting]time.Duration
	// lastSend is by node: when it last gave the channel anything.
	lastSend [4]time.Duration
	// atCut and atMend are by node: its usage when the cut began, and when it ended or the run did.
	atCut, atMend [4]radio.Usage
}

// when is the instant of an event, or never.
func (r *trial) when(kind protocol.EventKind, name string, node int32) time.Duration {
	if at, seen := r.seen[sighting{kind, name, node}]; seen {
		return at
	}
	return never
}

// radioTime is how long a node sent and received while the cut lasted.
func (r *trial) radioTime(node int32) time.Duration {
	used := r.atMend[node].Since(r.atCut[node])
	return used.Sending.Abs() + used.Receiving.Abs()
}

// onEveryChannel runs a test for each model in the list, and with RTS/CTS too if the model has that.
func onEveryChannel(t *testing.T, test func(t *testing.T, keys string)) {
	for _, model := range mac.Models(sealed.Key{}) {
		keys := "channel.model=" + model.Name
		t.Run(model.Name, func(t *testing.T) { test(t, keys) })
		if load(t, keys).Channel.Uses("channel.rts") {
			t.Run(model.Name+" with RTS", func(t *testing.T) { test(t, keys+" channel.rts=true") })
		}
	}
}

func (r *trial) protocol(script []scriptLine) protocol.Definition {
	handle := func(n protocol.Node, e *protocol.Event) {
		switch e.Kind {
		case protocol.Start:
			for i, line := range script {
				if line.from == n.ID() && line.at > n.Now() {
					n.SetTimer(line.at-n.Now(), protocol.Timer{Item: i})
				}
			}
		case protocol.TimerFired:
			line := script[e.Timer.Item]
			if message := (protocol.Message{Kind: line.name, Size: line.size}); line.to == protocol.Nobody {
				n.Broadcast(message)
			} else {
				n.Send(line.to, message)
			}
		default:
			r.seen[sighting{e.Kind, e.Packet.Kind, int32(n.ID())}] = n.Now()
			if e.Packet.Kind == "flood" {
				n.Relay(relayHoldOff, 0)
			}
		}
	}
	return custom(func() handler { return handle })
}

func (c cut) movement() scripted.Movement {
	movement := scripted.Placed(spatial.Point{}, spatial.Point{X: 20}, spatial.Point{Y: 20}, spatial.Point{X: 20, Y: 20})
	if c.kind == byTrace {
		at := movement[c.node][0].From
		movement[c.node] = []spatial.Leg{
			{End: c.from, From: at, To: at},
			{Start: c.from, End: c.until, From: at, To: at, Absent: true},
			{Start: c.until, End: never, From: at, To: at},
		}
	}
	return movement
}

func (c cut) apply(s *Session, begins bool) {
	switch {
	case c.kind == byCrash:
		s.World.Crash(c.node, begins)
	case c.kind == byBattery:
		s.World.Drain(c.node)
	case c.kind == byPartition && begins:
		s.Faults.Partition([]int32{c.node})
	case c.kind == byHalving && begins:
		s.Faults.Partition([]int32{0, 1})
	case !begins:
		s.Faults.Heal()
	}
}

// play runs a script under a cut. The zero cut is none.
func play(t *testing.T, keys string, c cut, script ...scriptLine) *trial {
	t.Helper()
	r := &trial{seen: map[sighting]time.Duration{}}
	resolver, err := scenario.NewResolver(r.protocol(script))
	if err != nil {
		t.Fatal(err)
	}
	resolver.Supply(c.movement())
	s, err := resolver.Load("", strings.Fields(keys+" content.items=0 warmup=0 duration=20 energy.enabled=true "+
		"channel.data_rate=6 engine.dispatch=inline metrics.interval=20")...)
	if err != nil {
		t.Fatal(err)
	}
	session, err := Start(t.Context(), s, Options{Watch: func(e event.Event) {
		if e.Kind == event.Send {
			r.lastSend[e.Node] = e.At
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	advance := func(until time.Duration) [4]radio.Usage {
		if err := session.AdvanceTo(t.Context(), until); err != nil {
			t.Fatal(err)
		}
		return [4]radio.Usage(session.usages())
	}
	r.atCut = advance(c.from)
	c.apply(session, true)
	r.atMend = advance(c.until)
	c.apply(session, false)
	advance(scriptEnd)
	return r
}
