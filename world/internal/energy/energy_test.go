package energy

import (
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/spatial"
)

func TestUsageFollowsPresenceDownloadsAndTheMeter(t *testing.T) {
	const s = time.Second
	e := New(2, &radio.Powers{})
	for i, kind := range []event.Kind{
		event.Join, event.Download, event.Refresh, event.Downloaded, event.Downloaded, // overlapping, from 1 s to 4 s
		event.Hold, event.Download, event.Leave, // cut short, from 6 s to 7 s
		event.Join,
	} {
		e.Record(&event.Event{At: time.Duration(i) * s, Kind: kind, Node: 1})
	}
	e.Meter.Frame(8*s, s, 1, nil)
	if got, want := e.Usage(10*s, 1), (radio.Usage{Present: 9 * s, Sending: s, Cellular: 4 * s}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if e.Usage(10*s, 0) != (radio.Usage{}) || e.NextReading() != spatial.Forever || e.Battery(1) != 1 {
		t.Error("an absent node was charged, or an unlimited battery is read")
	}
}

func TestAnIdleBatteryRunsOutAtCapacityOverPower(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		powers := &radio.Powers{Send: 2, Receive: 1, Idle: rapid.Float64Range(0.5, 1).Draw(t, "idle")}
		powers.Battery = rapid.Float64Range(0.01, 300).Draw(t, "battery")
		life := time.Duration(powers.Battery / powers.Idle * float64(time.Second))
		e, drained, last := New(1, powers), 0, time.Duration(0)
		e.Record(&event.Event{Kind: event.Join})
		for now := e.NextReading(); now < spatial.Forever; now, last = e.NextReading(), now {
			e.ReadBatteries(now, func(int32) { drained++ })
			if want := max(0, 1-now.Seconds()/life.Seconds()); math.Abs(e.Battery(0)-want) > 1e-6 || now-last > time.Second {
				t.Fatalf("read %g at %v, after %v; want %g", e.Battery(0), now, last, want)
			}
		}
		at := e.EmptyAt(0)
		if drained != 1 || at < life || at > life+time.Millisecond+1 || e.Usage(at+time.Hour, 0).Present != at {
			t.Fatalf("drained %d times, at %v; want once, at %v, and no use afterwards", drained, at, life)
		}
	})
}
