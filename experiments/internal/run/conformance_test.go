package run

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// These tests hold every channel to the contract of docs/reference/messages-and-faults.md. None knows how long
// a message takes: each first runs its script without a fault, and times the fault by that.

// between is the instant that lies some share of the way from onChannel to an arrival.
func between(arrival time.Duration, share float64) time.Duration {
	return onChannel + time.Duration(share*float64(arrival-onChannel))
}

const (
	oneFrame, manyFrames = 1000, 60_000
	// longestFrame is more than any frame of these tests lasts, and so than a bystander may go on hearing one.
	longestFrame = 2500 * time.Microsecond
	// rounding is the error of a usage, which is partly kept in floating point.
	rounding = time.Microsecond
)

func TestACutFailsAUnicastAtOnceAndLeavesNothingOfIt(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, keys string) {
		hasRate := load(t, keys).Channel.Uses("channel.data_rate")
		// The first cut of a long message comes later, since airtime meters a transfer only from its first tick.
		for size, early := range map[protocol.Bytes]float64{oneFrame: 0.01, manyFrames: 0.05} {
			const resent = 10 * time.Second
			script := []scriptLine{{scriptStart, "first", 0, 1, size}, {resent, "again", 0, 1, size}}
			whole := play(t, keys, cut{}, script...).when(protocol.Received, "first", 1)
			if whole == never {
				t.Fatalf("%d bytes do not arrive without a fault", size)
			}
			for _, kind := range cutKinds {
				for node := range int32(2) {
					// The shares fall on an RTS, on the data and on the last ACK. The second cut is too brief for a frame.
					for _, c := range []cut{
						{kind, node, between(whole, early), 5 * time.Second},
						{kind, node, between(whole, 0.5), between(whole, 0.5) + time.Microsecond},
						{kind, node, between(whole, 0.5), 5 * time.Second},
						{kind, node, whole - 1, 5 * time.Second},
					} {
						r := play(t, keys, c, script...)
						checkUnicastFailed(t, r, c)
						took := r.when(protocol.Received, "again", 1) - resent
						resumed := hasRate && size == manyFrames && took < (whole-onChannel)/10*9
						if kind != byBattery && (took > time.Second || resumed) {
							t.Errorf("%+v: %d bytes took %v afterwards, and %v without it", c, size, took, whole-scriptStart)
						}
					}
				}
			}
		}
	})
}

func checkUnicastFailed(t *testing.T, r *trial, c cut) {
	t.Helper()
	if r.when(protocol.Received, "first", 1) != never || r.when(protocol.Sent, "first", 0) != never {
		t.Errorf("%+v: the message got through: %v", c, r.seen)
	}
	told := c.from
	if c.node == 0 && c.kind != byPartition {
		told = never // the machine that sent it is gone
	}
	if at := r.when(protocol.SendFailed, "first", 0); at != told {
		t.Errorf("%+v: the sender learnt of the failure at %v, want %v", c, at, told)
	}
	for node := range int32(4) {
		most := longestFrame
		if node == c.node && c.kind != byPartition {
			most = rounding
		}
		if used := r.radioTime(node); used > most {
			t.Errorf("%+v: node %d used its radio for %v meanwhile", c, node, used)
		}
	}
}

func TestACutFailsWaitingMessagesAndSparesThoseToOthers(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, keys string) {
		script := []scriptLine{
			{scriptStart, "a", 0, 1, manyFrames}, {scriptStart, "b", 0, 2, manyFrames}, {scriptStart, "c", 0, 1, manyFrames},
			{scriptStart, "d", 0, 1, oneFrame}, {scriptStart, "e", 0, 2, oneFrame},
		}
		for _, kind := range cutKinds {
			c := cut{kind, 1, onChannel + 1, onChannel + 2}
			r := play(t, keys, c, script...)
			for _, line := range script {
				failed, arrived := r.when(protocol.SendFailed, line.name, 0), r.when(protocol.Received, line.name, int32(line.to))
				if line.to == 1 && (failed != c.from || arrived != never) || line.to == 2 && (failed != never || arrived == never) {
					t.Errorf("%s: %s failed at %v and arrived at %v", kind, line.name, failed, arrived)
				}
			}
		}
	})
}

func TestABystanderThatIsCutOffStopsOverhearingAndBreaksNothing(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, keys string) {
		line := scriptLine{scriptStart, "first", 0, 1, manyFrames}
		whole := play(t, keys, cut{}, line).when(protocol.Received, "first", 1)
		for _, kind := range cutKinds {
			r := play(t, keys, cut{kind, 2, between(whole, 0.3), 5 * time.Second}, line)
			if at := r.when(protocol.Received, "first", 1); (at-whole).Abs() > rounding || r.radioTime(2) > longestFrame {
				t.Errorf("%s: arrived at %v, not %v, and the bystander listened for %v", kind, at, whole, r.radioTime(2))
			}
		}
	})
}

func TestABroadcastDoesNotCrossACut(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, keys string) {
		line := scriptLine{scriptStart, "hello", 0, protocol.Nobody, oneFrame}
		undisturbed := play(t, keys, cut{}, line)
		first := min(undisturbed.when(protocol.Received, "hello", 1), undisturbed.when(protocol.Received, "hello", 2))
		for _, kind := range cutKinds {
			from := between(first, 0.5)
			cuts := []cut{{kind, 0, from, 5 * time.Second}, {kind, 1, from, 5 * time.Second}}
			if kind != byPartition {
				cuts = append(cuts, cut{kind, 0, from, from + 1}, cut{kind, 1, from, from + 1})
			}
			for _, c := range cuts {
				r := play(t, keys, c, line)
				heard := [2]bool{r.when(protocol.Received, "hello", 1) != never, r.when(protocol.Received, "hello", 2) != never}
				if heard != [2]bool{false, c.node == 1} || kind != byPartition && r.radioTime(c.node) > rounding {
					t.Errorf("%+v: nodes 1 and 2 heard %v, and the one cut off was busy for %v", c, heard, r.radioTime(c.node))
				}
				if at := r.when(protocol.Received, "hello", 0); at != never {
					t.Errorf("%+v: the sender heard itself at %v", c, at)
				}
			}
		}
	})
}

func TestANodeThatLeavesTakesItsPendingSendsAndRelaysWithIt(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, keys string) {
		flood := scriptLine{scriptStart, "flood", 0, protocol.Nobody, oneFrame}
		if r := play(t, keys, cut{}, flood); r.lastSend[1] < scriptStart+relayHoldOff {
			t.Fatalf("node 1 does not relay without a fault: %v", r.lastSend)
		}
		for _, kind := range []string{byCrash, byBattery, byTrace} {
			// The node is back before the relay is due, or it is not.
			for _, until := range []time.Duration{2500 * time.Millisecond, 5 * time.Second} {
				if r := play(t, keys, cut{kind, 1, 2 * time.Second, until}, flood); r.lastSend[1] != 0 || r.lastSend[2] == 0 {
					t.Errorf("%s until %v: the nodes last sent at %v", kind, until, r.lastSend)
				}
			}
			r := play(t, keys, cut{kind, 0, scriptStart + 1, scriptStart + 2}, flood, scriptLine{scriptStart, "first", 0, 1, oneFrame})
			if r.lastSend[0] != 0 || len(r.seen) > 0 {
				t.Errorf("%s: what was in the network stack was sent at %v: %v", kind, r.lastSend[0], r.seen)
			}
		}
	})
}

func TestTheSidesOfAPartitionDoNotDisturbEachOther(t *testing.T) {
	onEveryChannel(t, func(t *testing.T, keys string) {
		own, other := scriptLine{scriptStart, "own", 0, 1, 5 * manyFrames}, scriptLine{scriptStart, "other", 2, 3, 5 * manyFrames}
		alone := play(t, keys, cut{}, own).when(protocol.Received, "own", 1)
		c := cut{kind: byHalving, from: between(alone, 0.05), until: 5 * time.Second}
		if at := play(t, keys, c, own, other).when(protocol.Received, "own", 1); at > between(alone, 1.1) {
			t.Errorf("arrived at %v, and with the air to itself at %v", at, alone)
		}
	})
}

// Faults come so often here that they fall on every phase of a channel, near the borders of regions too.
func TestFrequentCutsEndNoUnicastTwiceAndAreTheSameInAnyRegions(t *testing.T) {
	const keys = " content.items=0 warmup=0 duration=0.4 network.nodes=40 network.width=2400 network.height=50 " +
		"mobility.speed=20 energy.enabled=true faults.uptime=50ms faults.downtime=2ms " +
		"faults.partition_interval=20ms faults.partition_length=3ms "
	chatty := custom(func() handler {
		var open *protocol.Message // the one unicast that awaits its outcome
		return func(n protocol.Node, e *protocol.Event) {
			switch e.Kind {
			case protocol.Sent, protocol.SendFailed:
				if open == nil || open.Size != e.Packet.Size {
					panic("an outcome of a message that awaits none")
				}
				open = nil
			case protocol.Start, protocol.TimerFired:
				n.SetTimer(5*time.Millisecond, protocol.Timer{})
				n.Broadcast(protocol.Message{Size: 50})
				if peers := n.Neighbours(); open == nil && len(peers) > 0 {
					open = &protocol.Message{Size: protocol.Bytes(n.Rand().IntN(6000))}
					n.Send(peers[n.Rand().IntN(len(peers))], *open)
				}
			}
		}
	})
	onEveryChannel(t, func(t *testing.T, channel string) {
		one := simulate(t, load(t, channel+keys+"engine.regions=1", chatty), Options{})
		three := simulate(t, load(t, channel+keys+"engine.regions=3", chatty), Options{Workers: 2})
		if one.Digest != three.Digest || !slices.Equal(one.Nodes.Energy.Total, three.Nodes.Energy.Total) {
			t.Error("regions changed the events or the energy")
		}
		if e := one.Nodes.Energy; slices.Min(e.SendingSeconds) < 0 || slices.Min(e.ReceivingSeconds) < 0 {
			t.Errorf("a negative time: %v, %v", e.SendingSeconds, e.ReceivingSeconds)
		}
		if one.Metrics.Channel.Drops.OutOfRange < 10 {
			t.Errorf("too few messages were cut: %+v", one.Metrics.Channel)
		}
	})
}

func TestAFlowKeepsWhatItDeliveredBeforeACut(t *testing.T) {
	flows := filepath.Join(t.TempDir(), "flows.csv")
	if err := os.WriteFile(flows, []byte("src,dst,start_s,stop_s,rate_mbps,bytes\n0,1,0,1,60,1500\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	onEveryChannel(t, func(t *testing.T, keys string) {
		if !load(t, keys).Channel.Uses("channel.data_rate") {
			t.Skip("a channel without a radio refuses flows")
		}
		keys += " protocol.name=cbr network.nodes=2 network.width=10 network.height=10 protocol.flows=" + flows
		whole := metrics(t, keys).GoodputMbps[0]
		for _, fault := range []string{"crash=[0]", "crash=[1]", "partition=[1]"} {
			if half := metrics(t, keys+` duration=0.1 faults.schedule=[{at="50ms",`+fault+"}]").GoodputMbps[0]; half < 0.45*whole || half > 0.6*whole {
				t.Errorf("%s halfway: %g Mb/s, and %g without it", fault, half, whole)
			}
		}
	})
}
