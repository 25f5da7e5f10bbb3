package viewer

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/internal/event"
)

// caption is what the page says of the event that the run has stopped at.
func captionOf(f *frame) string {
	for _, p := range f.Pictures {
		if p.Actor != nobody {
			return p.Latest
		}
	}
	return ""
}

// stepTo steps until the caption has some words.
func (d *driver) stepTo(words string) *frame {
	d.Helper()
	for range 2000 {
		if f := d.do(request{Do: "step"}); strings.Contains(captionOf(f), words) {
			return f
		}
	}
	d.Fatalf("no step says %q", words)
	return nil
}

func TestStepAndBackVisitEveryEventOfAnUnwatchedLog(t *testing.T) {
	library := libraryOf(t, "planted-bug", []string{"lesson.hide=[]"})
	var log []event.Event
	s := must(library.resolver.Resolve(library.first.settings))(t)
	session := must(run.Start(t.Context(), s, run.Options{Watch: func(e event.Event) { log = append(log, e) }}))(t)
	defer session.Close()
	if session.AdvanceTo(t.Context(), s.End()) == nil {
		t.Fatal("no violation")
	}
	d := drive(t, library, "")
	var want []string
	for _, e := range log {
		if h := (&seen{Event: e}); isVisible(h) && e.At > 0 {
			want = append(want, d.sim.panes[0].dated(h))
		}
	}
	var got []string
	for f := d.do(request{Do: "step"}); f.Violation == nil; f = d.do(request{Do: "step"}) {
		got = append(got, captionOf(f))
	}
	// The log goes on to the end of the violation's window.
	if len(got) < 300 || len(want)-len(got) > 5 || !slices.Equal(got, want[:len(got)]) {
		t.Fatalf("%d steps for %d events; the last is %s", len(got), len(want), got[len(got)-1])
	}
	for _, caption := range slices.Backward(got[len(got)-25:]) {
		if f := d.do(request{Do: "back"}); captionOf(f) != caption || f.Violation != nil {
			t.Fatalf("back says %q, not %q", captionOf(f), caption)
		}
	}
}

func TestChartsAgreeWithTheHeaderAtEveryStep(t *testing.T) {
	d := drive(t, libraryOf(t, "election", nil), "")
	var leaders []float64
	for range 40 {
		f := d.do(request{Do: "decision"})
		leaders = append(leaders, float64(f.Present[0].Value))
		if want := fmt.Sprintf("%g × leader", f.Present[0].Value); !strings.HasPrefix(f.Pictures[0].Totals, want) {
			t.Fatalf("the header says %q, and the chart %s", f.Pictures[0].Totals, want)
		}
	}
	if len(slices.Compact(leaders)) < 10 {
		t.Errorf("the leaders were %v", leaders)
	}
}

func TestAMessageIsInFlightFromItsSendingToItsArrival(t *testing.T) {
	for _, keys := range []string{
		"protocol.name=consensus channel.model=ideal", "protocol.name=consensus channel.model=links",
		"protocol.name=election channel.model=dcf", "protocol.name=election channel.model=links",
		"protocol.name=election channel.model=airtime faults.loss=0.3",
	} {
		d := drive(t, libraryOf(t, "", strings.Fields("network.nodes=5 network.density=1020 lesson.diagram=[0,1] "+keys)), "")
		before, receptions := d.runTo(3), 0
		for range 150 {
			f := d.do(request{Do: "step"})
			h := d.sim.panes[0].latest
			count := func(f *frame, from, to int32) int {
				return len(slices.DeleteFunc(slices.Clone(f.Pictures[0].Transfers), func(l transfer) bool {
					return l.From != from || l.To != to && to >= 0 || l.Name != h.Name
				}))
			}
			switch {
			case h.Kind == event.Send && count(f, h.Node, h.Peer) == 0:
				t.Fatalf("%s: nothing is drawn as %s", keys, captionOf(f))
			case h.Kind == event.Receive:
				if receptions++; count(f, h.Peer, h.Node) != count(before, h.Peer, h.Node)-1 {
					t.Fatalf("%s: as %s, %+v becomes %+v", keys, captionOf(f), before.Pictures[0].Transfers, f.Pictures[0].Transfers)
				}
			}
			before = f
		}
		if d.runTo(60); receptions < 20 || len(d.sim.panes[0].flights) > 10 {
			t.Errorf("%s: %d receptions, and %d flights are left", keys, receptions, len(d.sim.panes[0].flights))
		}
	}
}

func TestAMessageCanBeReadDroppedDelayedAndDuplicated(t *testing.T) {
	for _, c := range []struct{ lesson, stop, body string }{
		{"consensus", "sends request-vote", "term"},
		// The engine has delivered all copies of this broadcast while the page shows some in flight.
		{"election", "receives claim", "term"},
	} {
		for verb, want := range map[string][]float64{"read": {0}, "drop": nil, "delay": {0.25}, "duplicate": {0, 0.25}} {
			d := drive(t, libraryOf(t, c.lesson, []string{"lesson.hide=[]"}), "")
			f := d.stepTo(c.stop)
			caption, chosen := captionOf(f), f.Pictures[0].Transfers[0]
			if m := d.do(request{Do: "read", Message: chosen.ID}).Message; !m.InFlight || !strings.Contains(m.Body, c.body) {
				t.Fatalf("%s: the message is %+v", c.lesson, m)
			}
			if f = d.do(request{Do: verb, Message: chosen.ID, Value: "250ms"}); captionOf(f)[:8] != caption[:8] {
				t.Errorf("%s: to %s moves on from %q to %q", c.lesson, verb, caption, captionOf(f))
			}
			// The second time is a replay.
			for range 2 {
				var got []float64
				for _, fact := range d.runTo(f.Time + 0.3).Message.Facts {
					var at float64
					if _, err := fmt.Sscanf(fact, "Received at %f", &at); err == nil {
						got = append(got, at-f.Time)
					}
				}
				if !slices.EqualFunc(got, want, func(a, b float64) bool { return max(a-b, b-a) < 0.002 }) {
					t.Errorf("%s, %s: it arrives after %v s, want %v", c.lesson, verb, got, want)
				}
				d.runTo(0)
			}
		}
	}
}

func TestRaftShowsItsLogsDivergingAndItsTimers(t *testing.T) {
	d := drive(t, libraryOf(t, "consensus", nil), "")
	if table := d.runTo(10).Pictures[0].Table; len(table.Rows) != 5 || len(table.Columns) < 3 || table.Differing != nil {
		t.Errorf("at first the logs are %+v", table)
	}
	d.do(request{Do: "select", Node: must(d.sim.panes[0].pick("leader"))(t)})
	d.do(request{Do: "partition", Value: "selected"})
	p := d.runTo(24).Pictures[0]
	if last := p.Table.Rows[d.sim.selected].Cells[p.Table.Differing[0]]; last.Text != "1" || !last.Tentative {
		t.Errorf("the old leader has %+v where the logs differ", last)
	}
	if facts := strings.Join(p.Node.Facts, "\n"); !strings.Contains(facts, "Timer heartbeat") || strings.Contains(facts, "election") {
		t.Errorf("a leader's facts are %s", facts)
	}
	d.do(request{Do: "partition", Value: "selected"})
	if table := d.runTo(30).Pictures[0].Table; table.Differing != nil {
		t.Errorf("once healed the logs are %+v", table)
	}
}

func TestABackoffStandsStillWhileTheAirIsReserved(t *testing.T) {
	d := drive(t, libraryOf(t, "hidden-terminals", nil), "")
	bars, frozen := d.runTo(2.1).Pictures[1].Diagram.Bars, 0
	for _, reserved := range bars[len(bars)/4:] {
		middle := (reserved.Start + reserved.End) / 2
		var kinds []string
		for _, b := range bars {
			if reserved.Kind == "reserved" && b.Lane != 1 && b.Start < middle && middle < b.End {
				kinds = append(kinds, b.Kind)
			}
		}
		if slices.Contains(kinds, "frozen") {
			frozen++
			if slices.Contains(kinds, "backoff") {
				t.Errorf("at %v s the senders have %v", middle, kinds)
			}
		}
	}
	if frozen < 5 {
		t.Errorf("%d reservations freeze the other sender", frozen)
	}
}

func TestAnAddressOpensTheSameMoment(t *testing.T) {
	wishes := []request{
		{Do: "step"}, {Do: "step"}, {Do: "step"}, {Do: "back"}, {Do: "decision"}, {Do: "advance", Seconds: 0.7},
		{Do: "select", Node: 3}, {Do: "lane"}, {Do: "switch", Value: "selected"}, {Do: "partition", Value: "halves"},
		{Do: "move", Node: 2, X: 1234.5, Y: -7}, {Do: "filter", Key: "append"}, {Do: "raise", Key: lossKey},
		{Do: "drop"}, {Do: "delay", Value: "0.2 s"}, {Do: "duplicate", Value: "1"}, {Do: "follow"}, {Do: "guide", Step: 1},
	}
	whole := func(f *frame) string {
		rest := must(json.Marshal([]any{f.Whereabouts, f.Message, f.Selected, f.Lanes, f.Following, f.Step}))(t)
		// Without a current event the caption depends on what was hidden when.
		if f.Pictures[0].Latest = captionOf(f); f.Message == nil {
			rest = append(rest, must(json.Marshal(f.Pictures[0].Transfers))(t)...)
		}
		return string(rest) + standing(t, f)
	}
	for seed, lesson := range []string{"consensus", "election", "aodv"} {
		library := libraryOf(t, lesson, []string{"duration=2m"})
		d, other := drive(t, library, ""), drive(t, library, "")
		f := d.do(request{Do: "open", Address: lesson + "&seed=12"})
		for i, r := range rapid.SliceOfN(rapid.SampledFrom(wishes), 45, 45).Example(seed) {
			if flying := f.Pictures[0].Transfers; isTampering(r.Do) && flying != nil {
				d.do(request{Do: "read", Message: flying[len(flying)-1].ID})
			}
			if f = d.try(r).Frame; i%3 != 0 {
				continue
			}
			link := d.setup.Address + "&" + f.Whereabouts
			got, want := whole(other.do(request{Do: "open", Address: link})), whole(d.do(request{Do: "look"}))
			if got != want || !other.setup.Paused || other.setup.Seed != "12" {
				t.Fatalf("after %+v, %s shows\n%s, and not\n%s", r, link, got, want)
			}
		}
	}
}

func TestADamagedAddressIsNamed(t *testing.T) {
	d := drive(t, libraryOf(t, "consensus", nil), "")
	for address, want := range map[string]string{
		"t=soon": "no number of seconds", "t=-1": "no number", "seed=x": "seed", "%zz": "damaged", "nothing": "no lesson",
		"do=2~crowd&do=1~crowd": "damaged at", "do=~": "damaged at", "do=1~move~n1~xNaN&t=2": "too far",
		"do=1~switch~n99~vselected&t=2": "select a node", "do=1~drop~m0.5-9-1-0&t=2": "does not fit",
		"do=1~set~kmobility.file~vnodes.csv&t=2": "cannot be changed", "set=mobility.file%3Dnodes.csv": "only the address of a site",
	} {
		if a := d.try(request{Do: "open", Address: address}); !strings.Contains(a.Notice, want) {
			t.Errorf("%s: the notice is %q, want %q", address, a.Notice, want)
		}
	}
}

func FuzzAddress(f *testing.F) {
	f.Add("consensus&seed=3&do=1.5~move~n2~x5&do=2~drop~m1.9-1-1-2&t=3&event=3-1-1&next=3-1-2&node=1&message=2-1-1-0&lanes=0,9&toggle=vote")
	library := libraryOf(f, "consensus", []string{"duration=5"})
	library.lessons = []*lesson{library.first}
	f.Fuzz(func(t *testing.T, address string) {
		d := drive(t, library, "")
		for _, verb := range []string{"open", "step", "drop", "back"} {
			d.try(request{Do: verb, Address: address})
		}
	})
}
