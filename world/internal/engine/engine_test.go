package engine

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
	"unsafe"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/prefetch"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/mac"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// shuffled is dispatch.Actors on one goroutine. It tries the regions in a random order, so a test
// meets many of the ways in which cores can interleave them, and can repeat each.
type shuffled struct {
	handle  func(protocol.Node, *protocol.Event)
	order   *rand.Rand
	regions []dispatch.Region
	waits   int
}

func (s *shuffled) Step(_ int32, step *dispatch.Step)           { s.handle(step.Node, &step.Event) }
func (s *shuffled) Prefetch([]int32)                            {}
func (s *shuffled) Post(_ int32, batch dispatch.Batch)          { batch.Run(s) }
func (s *shuffled) SetRegions(regions []dispatch.Region, _ int) { s.regions = regions }

func (s *shuffled) RunPhase(phase dispatch.Phase, count int) {
	waiting := slices.Clone(s.regions[:count])
	for tries := 0; len(waiting) > 0; tries++ {
		if i := s.order.IntN(len(waiting)); waiting[i].Run(phase) {
			waiting = slices.Delete(waiting, i, i+1)
		} else if s.waits++; tries > 100_000 {
			panic("the regions are deadlocked")
		}
	}
}

type ignored struct{}

func (ignored) Record(*event.Event) {}

func configOf(movement spatial.Movement, model string, log *[]event.Event) Config {
	models := mac.Models(sealed.Key{})
	chosen := models[slices.IndexFunc(models, func(m *channel.Model) bool { return m.Name == model })]
	return Config{
		Seed: 1, Lookahead: time.Millisecond, Movement: movement, Range: 100, SenseRange: 100, Radio: radio.Standard,
		Channel: chosen, Catalogue: demand.NewCatalogue(1, movement.Nodes(), []demand.Content{{Popularity: 1}}, nil),
		End: time.Hour, Recorder: ignored{}, Workers: 1, Watch: func(e event.Event) {
			e.Packet = nil // its address differs from run to run
			*log = append(*log, e)
		},
	}
}

func start(config Config, seed uint64, handle func(protocol.Node, *protocol.Event)) (*World, *shuffled) {
	w, actors := New(config), &shuffled{handle: handle, order: rand.New(rand.NewPCG(seed, 0))}
	w.Start(actors)
	return w, actors
}

// chatter floods, answers, and takes and drops copies, all at random.
func chatter(n protocol.Node, e *protocol.Event) {
	after := func(most time.Duration) time.Duration { return time.Duration(n.Rand().Int64N(int64(most))) }
	switch {
	case e.Kind == protocol.Start:
		n.SetTimer(after(200*time.Millisecond), protocol.Timer{})
	case e.Kind == protocol.TimerFired:
		n.Broadcast(protocol.Message{Kind: "query", Size: 64})
		n.Count("nearest", float64(n.Nearest(0, 3)))
		n.Release(0)
		n.SetTimer(after(400*time.Millisecond), protocol.Timer{})
	case e.Kind != protocol.Received:
	case e.Packet.To != protocol.Nobody:
		n.Hold(0)
	case n.Rand().IntN(20) == 0:
		n.Send(e.Packet.From, protocol.Message{Kind: "data", Size: 9000})
	case e.Packet.Hops < 3:
		n.Relay(after(3*time.Millisecond), 2)
	}
}

// strip is nodes that drift through a long, narrow area, so that several borders cross it.
func strip(nodes int) scripted.Movement {
	r := rand.New(rand.NewPCG(1, 2))
	var movement scripted.Movement
	for range nodes {
		from := spatial.Point{X: 2000 * r.Float64(), Y: 150 * r.Float64()}
		to := spatial.Point{X: from.X + 200*r.NormFloat64(), Y: from.Y}
		movement = append(movement, []spatial.Leg{{End: 10 * time.Second, From: from, To: to}})
	}
	return movement
}

func TestNoEventDependsOnRegionsTheirTurnsOrPauses(t *testing.T) {
	const end = 600 * time.Millisecond
	for _, model := range []string{"airtime", "dcf", "ideal"} {
		var want []event.Event
		var digest string
		for regions := 1; regions <= 5; regions++ {
			var log []event.Event
			config := configOf(strip(80), model, &log)
			config.Regions, config.NodeGoroutines = regions, regions == 4
			w, actors := start(config, uint64(regions), chatter)
			w.At(end/3, func() { w.Crash(7, true); w.SetLoss(0.1) })
			for pause := range regions * regions {
				if err := w.RunUntil(t.Context(), end*time.Duration(pause+1)/time.Duration(regions*regions)); err != nil {
					t.Fatal(err)
				}
			}
			if regions == 1 {
				want, digest = log, w.Digest()
			} else if actors.waits == 0 || len(log) < 5000 || w.Digest() != digest || !slices.Equal(log, want) {
				t.Errorf("%s, %d regions: %d events after %d waits differ from the %d of one", model, regions, len(log), actors.waits, len(want))
			}
		}
	}
}

func TestAnActionTakesOneLookaheadAndEventsOfAnInstantKeepTheirOrder(t *testing.T) {
	const ms = time.Millisecond
	var log []event.Event
	var seen []string
	w, _ := start(configOf(scripted.Placed(spatial.Point{}, spatial.Point{X: 50}), "ideal", &log), 0, func(n protocol.Node, e *protocol.Event) {
		switch {
		case e.Kind == protocol.Start && n.ID() == 1:
			n.Hold(0)
			n.Broadcast(protocol.Message{Size: 64})
		case e.Kind == protocol.Start:
			for kind, after := range []time.Duration{ms, ms, ms - 1} {
				n.SetTimer(after, protocol.Timer{Kind: kind})
			}
			n.CancelTimer(n.SetTimer(ms, protocol.Timer{Kind: 9}))
		case e.Kind == protocol.TimerFired:
			seen = append(seen, fmt.Sprintf("timer %d finds %d", e.Timer.Kind, n.Nearest(0, 1)))
		}
	})
	w.At(ms, func() { seen = append(seen, "world") })
	if err := w.RunUntil(t.Context(), time.Second); err != nil {
		t.Fatal(err)
	}
	if want := []string{"timer 2 finds -1", "world", "timer 0 finds 1", "timer 1 finds 1"}; !slices.Equal(seen, want) {
		t.Errorf("got %q, want %q", seen, want)
	}
	if i := slices.IndexFunc(log, func(e event.Event) bool { return e.Kind == event.Send }); i < 0 || log[i].At != ms {
		t.Errorf("the broadcast did not reach the channel after one lookahead: %v", log)
	}
	if windows := w.Load().Windows; windows > 4 {
		t.Errorf("idle time was not skipped: %d windows", windows)
	}
}

func TestTheEarliestPanicEndsTheRunWhicheverRegionHasIt(t *testing.T) {
	for _, first := range []protocol.NodeID{0, 1} {
		config := configOf(scripted.Placed(spatial.Point{}, spatial.Point{X: 5000}), "ideal", new([]event.Event))
		config.Regions = 2
		w, _ := start(config, 0, func(n protocol.Node, e *protocol.Event) {
			if e.Kind != protocol.Start {
				panic("boom")
			}
			n.SetTimer(time.Duration(10+(n.ID()^first)), protocol.Timer{})
		})
		var p *dispatch.Panic
		if err := w.RunUntil(t.Context(), time.Second); !errors.As(err, &p) || p.Node != fmt.Sprint(first) || p.At != 10 {
			t.Errorf("node %d panicked first: %v", first, err)
		}
	}
}

func TestBisectGivesEachRegionItsShareOfTheWeightInsideItsBox(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	sites, total := make([]site, 5000), float32(0)
	for i := range sites {
		sites[i] = site{at: spatial.Point{X: 900 * r.Float64(), Y: 500 * r.Float64()}, weight: 1}
		if sites[i].at.X < 200 {
			sites[i].weight = 10
		}
		total += sites[i].weight
	}
	regions := []*region{{}, {}, {}, {}, {}}
	bisect(sites, spatial.Box{Max: spatial.Point{X: 900, Y: 500}}, regions, func(r *region, own []site) {
		weight := float32(0)
		for _, s := range own {
			weight += s.weight
		}
		if box := bounds(own); r.box.Extend(box.Min).Extend(box.Max) != r.box || math.Abs(float64(5*weight/total)-1) > 0.03 {
			t.Errorf("%v has %g of %g, in %v", r.box, weight, total, box)
		}
	})
}

// A trial begins after some milliseconds on the wall clock, so the run goes on until there has been one.
func TestCoresThatAreLentAreTriedAndChangeNoEvent(t *testing.T) {
	var want, got []event.Event
	config, cores := configOf(strip(80), "airtime", &got), 1
	config.Cores = func() int { return cores }
	w, _ := start(config, 0, chatter)
	advance := func(w *World, until time.Duration) {
		if err := w.RunUntil(t.Context(), until); err != nil {
			t.Fatal(err)
		}
	}
	for w.Load().Divided == 0 && w.Now() < time.Minute {
		advance(w, w.Now()+100*time.Millisecond)
		cores = 4
	}
	cores = 1
	advance(w, w.Now()+100*time.Millisecond)
	alone, _ := start(configOf(strip(80), "airtime", &want), 0, chatter)
	advance(alone, w.Now())
	if w.Load().Divided == 0 || !w.alone || !slices.Equal(got, want) {
		t.Errorf("%+v, ending with %d regions; the same events: %v", w.Load(), len(w.regions), slices.Equal(got, want))
	}
}

func TestAHostFillsThreeCacheLines(t *testing.T) {
	if size := unsafe.Sizeof(host{}); bits.UintSize == 64 && size != 3*prefetch.Line {
		t.Errorf("a host has %d bytes; what few nodes need belongs in extras", size)
	}
}

func TestTimerSlotsAreCountedAndUsedAgain(t *testing.T) {
	var h host
	for range 5 {
		h.takeSlot()
	}
	for _, slot := range []int32{3, 0, 4} {
		h.freeTimer(slot)
	}
	for i, want := range []int32{4, 0, 3, 5} {
		if free, slot := h.freeSlots(), h.takeSlot(); free != 3-i || slot != want {
			t.Errorf("took slot %d with %d free, want %d with %d", slot, free, want, 3-i)
		}
	}
}
