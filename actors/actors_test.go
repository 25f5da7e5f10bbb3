package actors

import (
	"context"
	"errors"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/mac"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
	"github.com/driftsim/driftsim/world"
)

type ignored struct{}

func (ignored) Record(*event.Event) {}

// ticker is a machine that does something every second, and counts its own events.
type ticker struct {
	events int
	tick   func(n protocol.Node, events int)
}

func (m *ticker) Handle(n protocol.Node, _ *protocol.Event) {
	m.events++
	m.tick(n, m.events)
	n.SetTimer(time.Second, protocol.Timer{})
}

// spawn starts two nodes in two regions. The caller must Stop the system.
func spawn(nodeGoroutines bool, tick func(n protocol.Node, events int)) (*world.World, *System) {
	w := world.New(sealed.Key{}, world.Config{
		Lookahead: time.Millisecond, Movement: scripted.Placed(spatial.Point{}, spatial.Point{X: 5000}),
		Range: 100, SenseRange: 100, Radio: radio.Standard, Channel: mac.Models(sealed.Key{})[0], Catalogue: demand.NewCatalogue(1, 2, nil, nil),
		Recorder: ignored{}, Workers: 2, Regions: 2, NodeGoroutines: nodeGoroutines,
	})
	return w, Spawn(sealed.Key{}, w, 2, func(protocol.NodeID) protocol.Machine { return &ticker{tick: tick} }, nodeGoroutines)
}

func TestEachNodeKeepsItsMachineUntilItRejoins(t *testing.T) {
	for _, nodeGoroutines := range []bool{false, true} {
		var events [2]int
		w, system := spawn(nodeGoroutines, func(n protocol.Node, count int) { events[n.ID()] = count })
		w.At(2500*time.Millisecond, func() { w.Crash(1, true) })
		w.At(3500*time.Millisecond, func() { w.Crash(1, false) })
		if err := system.RunUntil(t.Context(), 5*time.Second); err != nil || events != [2]int{5, 2} {
			t.Errorf("with goroutines %v, the machines have had %v events: %v", nodeGoroutines, events, err)
		}
		system.Stop()
	}
}

func TestAPanicEndsTheRunForGood(t *testing.T) {
	for _, nodeGoroutines := range []bool{false, true} {
		for _, culprit := range []string{"protocol", "simulator"} {
			w, system := spawn(nodeGoroutines, func(_ protocol.Node, events int) {
				if events == 3 {
					panic("boom")
				}
			})
			if culprit == "simulator" {
				w.At(time.Second, func() { panic("boom") })
			}
			first := system.RunUntil(t.Context(), time.Minute)
			if first == nil || !strings.Contains(first.Error(), culprit+" panicked") || !errors.Is(system.RunUntil(t.Context(), time.Hour), first) {
				t.Errorf("a panic of the %s gave %v", culprit, first)
			}
			system.Stop()
		}
	}
}

func TestACancelledRunCanGoOn(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	w, system := spawn(false, func(protocol.Node, int) { cancel() })
	defer system.Stop()
	if err := system.RunUntil(ctx, time.Hour); !errors.Is(err, context.Canceled) || w.Now() >= time.Hour {
		t.Errorf("at %v: %v", w.Now(), err)
	}
	if err := system.RunUntil(t.Context(), time.Hour); err != nil || w.Load().Steps != 2*3600 {
		t.Errorf("after %d events: %v", w.Load().Steps, err)
	}
}

func TestStopLeavesNoGoroutineAndNoActor(t *testing.T) {
	registered := func() int { return actorSystem().ProcessRegistry.LocalPIDs.LocalPIDs[0].Count() }
	actors, goroutines := registered(), runtime.NumGoroutine()
	for range 20 {
		_, system := spawn(true, func(protocol.Node, int) {})
		if err := system.RunUntil(t.Context(), time.Second); err != nil {
			t.Fatal(err)
		}
		system.Stop()
	}
	for tries := 0; registered() > actors || runtime.NumGoroutine() > goroutines; tries++ {
		if tries == 10_000 {
			t.Fatalf("%d actors and %d goroutines are left", registered()-actors, runtime.NumGoroutine()-goroutines)
		}
		time.Sleep(time.Millisecond)
	}
}

// A later protoactor may add a part that actorSystem does not make.
func TestTheSystemHasEveryPartThatProtoactorsHas(t *testing.T) {
	ours, theirs := reflect.ValueOf(actorSystem()).Elem(), reflect.ValueOf(actor.NewActorSystem()).Elem()
	for i := range ours.NumField() {
		// The system is never shut down, and is in no cluster that would need its ID.
		if name := ours.Type().Field(i).Name; ours.Field(i).IsZero() != theirs.Field(i).IsZero() && name != "stopper" && name != "ID" {
			t.Errorf("%s differs", name)
		}
	}
}
