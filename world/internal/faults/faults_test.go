package faults

import (
	"math"
	"slices"
	"testing"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial"
)

func inARow() (*State, *spatial.View) {
	movement := scripted.Placed(spatial.Point{}, spatial.Point{X: 10}, spatial.Point{X: 20})
	view := spatial.NewIndex(sealed.Key{}, movement, 100, 100).NewView()
	s := New(1, view)
	return &s, view
}

func TestLossTakesItsShareAndEachSenderDrawsAlone(t *testing.T) {
	const draws, chance = 10_000, 0.3
	alone, _ := inARow()
	mixed, _ := inARow()
	if alone.SetLoss(0); alone.AffectMessages() {
		t.Error("a loss of 0 must cost a run nothing")
	}
	alone.SetLoss(chance)
	mixed.SetLoss(chance)
	lost := int64(0)
	for range draws {
		mixed.Fate(1, 2, 0)
		fate := alone.Fate(0, 1, 0)
		if mixed.Fate(0, 2, 0) != fate {
			t.Fatal("another sender's messages changed the draws of node 0")
		}
		if fate == Lost {
			lost++
		}
	}
	if lost != alone.Lost() || math.Abs(float64(lost)-draws*chance) > 4*math.Sqrt(draws*chance*(1-chance)) {
		t.Errorf("%d of %d were lost, and %d counted", lost, draws, alone.Lost())
	}
}

func TestAPartitionCutsLinksAndMessagesWithoutCountingThemAsLost(t *testing.T) {
	s, view := inARow()
	s.Partition([]int32{1, 2}, 1)
	if links, _ := view.Audience(1, 0); !slices.Equal(links, []int32{2}) {
		t.Errorf("node 1 has links to %v", links)
	}
	if !s.AffectMessages() || s.Fate(0, 1, 0) != CutOff || s.Fate(1, 2, 0) != Arrives || s.Lost() != 0 {
		t.Errorf("across: %v, within: %v, lost: %d", s.Fate(0, 1, 0), s.Fate(1, 2, 0), s.Lost())
	}
}

func TestANodeReturnsOnlyWhenNoReasonIsLeft(t *testing.T) {
	s, view := inARow()
	present := func() bool { return view.Epoch(0).Present(1, 0) }
	s.SetOut(1, Crashed, true)
	if name := s.Leave(1); name != event.Crash || present() {
		t.Errorf("it left as %q; present: %v", name, present())
	}
	s.SetOut(1, SwitchedOff, true)
	s.SetOut(1, Crashed, false)
	if present() || s.IsOut(1, Crashed) || !s.IsOut(1, SwitchedOff) {
		t.Error("a recovery switched the node on")
	}
	s.SetOut(1, SwitchedOff, false)
	if name := s.Join(1); name != event.Recovery || !present() {
		t.Errorf("it joined as %q; present: %v", name, present())
	}
	s.SetOut(1, Drained, true)
	if s.Leave(1) != "" || s.Join(1) != "" {
		t.Error("an empty battery was taken for a crash")
	}
}
