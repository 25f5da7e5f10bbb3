package run

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

const textbookNetwork = "content.items=0 warmup=0 duration=60 network.nodes=3 network.layout=complete channel.model=links "

// ready exposes false at each start, and true 8 s later.
var ready = custom(func() handler {
	return func(n protocol.Node, e *protocol.Event) {
		if n.Expose(e.Kind == protocol.TimerFired); e.Kind == protocol.Start {
			n.SetTimer(8*time.Second, protocol.Timer{})
		}
	}
})

func allReady(states []*bool, _ [][]protocol.NodeID) *protocol.Violation {
	if node := slices.IndexFunc(states, func(s *bool) bool { return s != nil && !*s }); node >= 0 {
		return protocol.Violated([]protocol.NodeID{protocol.NodeID(node)}, "is not ready")
	}
	return nil
}

// ending is the error of a run, or else its properties and warnings.
func ending(t *testing.T, keys string, definition protocol.Definition) string {
	t.Helper()
	result, err := Run(t.Context(), load(t, textbookNetwork+keys, definition), Options{})
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%+v %q", result.Properties, result.Warnings)
}

func TestAGoalIsJudgedOnceFaultsHaveBeenOverForLongEnough(t *testing.T) {
	const held, restart = "Liveness:true Unchecked:}", "faults.schedule=[{at=20,crash=1},{at=30,recover=1}] "
	healing := ready.WithGoals(protocol.AfterHealing("ready", allReady))
	for keys, want := range map[string]string{
		"":                            held,
		"liveness.within=9":           held,
		"liveness.within=7":           `"ready" is violated at 7 s with seed 1: node 0 is not ready`,
		"liveness.within=never":       "[] []",
		restart + "liveness.within=9": held,
		restart + "liveness.within=7": "violated at 37 s with seed 1: node 1 is not ready\n\nIt had liveness.within, 7 s, and the last fault began or ended at 30 s",

		restart + "liveness.within=31":                                 "Unchecked:the run ends less than liveness.within",
		"liveness.within=7 faults.uptime=5":                            "Unchecked:random faults go on until the end",
		"liveness.within=7 faults.pause_interval=5":                    "Unchecked:random faults go on until the end",
		"liveness.within=7 faults.schedule=[{at=1,partition=0}]":       "Unchecked:a partition never heals",
		"liveness.within=7 faults.schedule=[{at=1,pause=0}]":           "Unchecked:a paused node never resumes",
		"liveness.within=5 faults.schedule=[{at=1,crash=0}]":           "violated at 6 s with seed 1: node 1",
		"liveness.within=7 faults.uptime=1 faults.until=20":            "violated at 27 s",
		"liveness.within=9 faults.uptime=1 faults.until=20 " + allOfIt: held,
	} {
		if got := ending(t, keys, healing); !strings.Contains(got, want) {
			t.Errorf("%s: %s\nwant %s", keys, got, want)
		}
	}
	atEnd := ready.WithGoals(protocol.AtEnd("ready", allReady))
	if got := ending(t, "faults.schedule=[{at=20,crash=1},{at=55,recover=1}]", atEnd); !strings.Contains(got, "violated at 60 s") {
		t.Error(got)
	}
	if got := ending(t, "", atEnd); !strings.Contains(got, held) {
		t.Error(got)
	}
}

const allOfIt = "faults.loss=0.5 faults.duplicate=0.5 faults.drift=0.5 faults.partition_interval=1 faults.pause_interval=1"

func TestWhatWasNeverExposedHasNotHeld(t *testing.T) {
	mute := custom(func() handler { return func(protocol.Node, *protocol.Event) {} }).
		WithInvariants(protocol.NewInvariant("safe", func() protocol.Check[bool] { return nil })).
		WithGoals(protocol.AtEnd("ready", allReady))
	result := simulate(t, load(t, textbookNetwork+"faults.schedule=[{at=1,crash=0}]", mute), Options{})
	const reason = "no node called Expose"
	want := []results.Property{{Name: "safe", Unchecked: reason}, {Name: "ready", Liveness: true, Unchecked: reason}}
	if !slices.Equal(result.Properties, want) || !warned(result, `"safe" was not checked`) {
		t.Errorf("%+v, %q", result.Properties, result.Warnings)
	}
}

func TestADeadlockFailsAndSaysWhenTheRunFellSilent(t *testing.T) {
	deaf := custom(func() handler { return func(protocol.Node, *protocol.Event) {} })
	for keys, wants := range map[string][]string{
		"": {`"every call is answered" is violated at 30.`, "The run is silent from 0."},
		// Loss that never ends is no excuse for nodes that have stopped trying.
		"faults.loss=0.1":                       {`"every call is answered" is violated`},
		"liveness.within=never":                 {"with 3 calls unanswered, the run is silent from 0.", "served no client"},
		"mobility.model=static network.range=1": {"Not all nodes are neighbours: 0 and 1 are not"},
	} {
		if strings.HasPrefix(keys, "mobility") {
			keys += " network.layout=none"
		}
		got := ending(t, "clients.workload=mutex clients.think_time=100ms "+keys, deaf)
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("%s: %s\nwant %s", keys, got, want)
			}
		}
	}
}

func TestAMissedGoalIsTheSameHoweverTheRunIsCarriedOut(t *testing.T) {
	const keys = "protocol.name=mutex protocol.bug=4 channel.model=airtime network.nodes=6 network.density=5000 mobility.model=static " +
		"faults.uptime=3 faults.downtime=1 faults.until=10 "
	var first, second *Violation
	_, err := Run(t.Context(), load(t, keys), Options{})
	_, again := Run(t.Context(), load(t, keys+"engine.regions=3 engine.dispatch=goroutine metrics.interval=777ms"), Options{Workers: 2})
	if !errors.As(err, &first) || !errors.As(again, &second) || first.Error() != second.Error() {
		t.Errorf("%v\n%v", err, again)
	}
}

func TestAHistoryKeepsTheDecisiveReceptionAmongManyLaterOnes(t *testing.T) {
	type grant struct{ Ticket int }
	chatty := custom(func() handler {
		granted := false
		return func(n protocol.Node, e *protocol.Event) {
			switch {
			case e.Kind == protocol.Start && n.ID() == 0:
				n.Send(1, protocol.Message{Kind: "grant", Body: grant{41}})
				fallthrough
			case e.Kind == protocol.TimerFired:
				n.SetTimer(10*time.Millisecond, protocol.Timer{})
				n.Send(1, protocol.Message{Kind: "heartbeat"})
			case e.Kind == protocol.Received:
				granted = granted || e.Packet.Kind == "grant"
				n.Decide(protocol.NoItem, "note", "every message has an effect")
				n.Expose(granted && n.Now() > 20*time.Second)
			}
		}
	}).WithInvariants(protocol.NewInvariant("never enters", func() protocol.Check[bool] {
		return func(changed protocol.NodeID, states []*bool) *protocol.Violation {
			if *states[changed] {
				return protocol.Violated(nil, "enters")
			}
			return nil
		}
	}))
	got := ending(t, "", chatty)
	if !strings.Contains(got, "1 receives grant from 0, sent at 0.000000: {Ticket:41}") || strings.Count(got, "\n") > 60 {
		t.Error(got)
	}
}

func TestAnElectionNamesItsLeader(t *testing.T) {
	result := simulate(t, load(t, "protocol.name=election network.layout=ring network.nodes=5 duration=20"), Options{})
	if want := []results.Finding{{Name: "Leader", Text: "node 4, in term 1, followed by 4"}}; !slices.Equal(result.Findings, want) {
		t.Errorf("%+v", result.Findings)
	}
}

func TestTheHistoryOfAMissedBroadcastIsAboutThatBroadcast(t *testing.T) {
	careless := custom(func() handler {
		return func(n protocol.Node, e *protocol.Event) {
			switch e.Kind {
			case protocol.Called:
				n.Deliver(e.Call.Value)
				n.Broadcast(protocol.Message{Kind: "value", Body: e.Call.Value})
			case protocol.Received:
				n.Deliver(e.Packet.Body.(int))
			}
		}
	})
	got := ending(t, `clients.workload=broadcast clients.think_time=100ms faults.schedule=[{at=5,partition=0},{at="5.5s",heal=true}]`, careless)
	value, _, _ := strings.Cut(got[strings.Index(got, "not delivered ")+len("not delivered "):], ",")
	if !strings.Contains(got, "is asked to broadcast("+value+")") || !strings.Contains(got, "0 is cut off") {
		t.Error(got)
	}
}
