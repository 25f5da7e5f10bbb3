package mac_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/mac/internal/airtime"
	"github.com/driftsim/driftsim/mac/internal/dcf"
	"github.com/driftsim/driftsim/mac/internal/mactest"
	"github.com/driftsim/driftsim/spatial"
)

// bianchi is the saturation throughput in Mb/s of stations in one cell, with seven attempts and EIFS
// after a collision (Bianchi, IEEE JSAC 18(3), 2000).
func bianchi(stations float64) float64 {
	tau := 0.1
	for range 2000 {
		p, attempts, slots := 1-math.Pow(1-tau, stations-1), 0.0, 0.0
		for stage := range 7 {
			attempts += math.Pow(p, float64(stage))
			slots += math.Pow(p, float64(stage)) * float64(int(16)<<stage+1) / 2
		}
		tau = 0.9*tau + 0.1*attempts/slots
	}
	idle, success := math.Pow(1-tau, stations), stations*tau*math.Pow(1-tau, stations-1)
	return success * 12000 / (idle*9 + success*(248+16+28+34) + (1-idle-success)*(248+94))
}

func TestDCFFollowsBianchisModel(t *testing.T) {
	for _, stations := range []int32{1, 2, 10, 30} {
		var links [][2]int32
		for station := range stations {
			links = append(links, [2]int32{station + 1, 0})
		}
		got := floats.Sum(mactest.New(dcf.New, radio.Standard, row(make([]float64, stations+1)...), 0, 1).Saturate(links, 5*time.Second))
		if want := bianchi(float64(stations)); math.Abs(got/want-1) > 0.03 {
			t.Errorf("%d stations carry %.2f Mb/s, and %.2f in theory", stations, got, want)
		}
	}
}

// Each case lists senders and their receivers in turn, as x and y. The constants of airtime come
// from the cases that name one.
func TestAirtimeSharesLikeDCFInMicroCases(t *testing.T) {
	for _, c := range []struct {
		name   string
		rts    bool
		places []float64
	}{
		{"one link", false, []float64{0, 0, 30, 0}},
		{"one link under RTS", true, []float64{0, 0, 30, 0}},
		{"five in a cell", false, []float64{0, 0, 30, 0, 0, 10, 30, 10, 0, 20, 30, 20, 0, 30, 30, 30, 0, 40, 30, 40}},
		{"exposed senders", false, []float64{80, 0, 0, 0, 160, 0, 240, 0}},
		{"two hops of a chain", false, []float64{0, 0, 70, 0, 80, 0, 160, 0}},
		{"a victim and its hidden sender", false, []float64{0, 0, 80, 0, 160, 0, 240, 0}},
		{"receivers that hear each other", false, []float64{0, 0, 80, 0, 240, 0, 160, 0}},
		{"mutualHiding", false, []float64{0, 0, 80, 0, 160, 0, 80, 5}},
		{"hiddenRTSLoss", true, []float64{0, 0, 80, 0, 160, 0, 80, 5}},
		{"streaks", false, []float64{0, 0, 80, 0, 160, 0, 240, 0, 200, 50, 240, 50}},
		{"overlapCost and overlapRelief", false, []float64{0, 0, 0, 30, 80, 0, 80, 30, 160, 0, 160, 30}},
	} {
		var points []spatial.Point
		var links [][2]int32
		for i := 0; i < len(c.places); i += 4 {
			links = append(links, [2]int32{int32(len(points)), int32(len(points) + 1)})
			points = append(points, spatial.Point{X: c.places[i], Y: c.places[i+1]}, spatial.Point{X: c.places[i+2], Y: c.places[i+3]})
		}
		params := radio.Standard
		params.RTS = c.rts
		want := mactest.New(dcf.New, params, scripted.Placed(points...), 0, 1).Saturate(links, 20*time.Second)
		got := mactest.New(airtime.New, params, scripted.Placed(points...), 0, 1).Saturate(links, 20*time.Second)
		for link := range got {
			if math.Abs(got[link]-want[link]) > 0.3+0.08*want[link] {
				t.Errorf("%s: airtime carries %.1f Mb/s, dcf %.1f", c.name, got, want)
			}
		}
	}
}

// field is 100 nodes on 450 m square, the first of which each send to a neighbour.
func field(draw *rand.Rand, senders int) (scripted.Movement, [][2]int32) {
	points := make([]spatial.Point, 100)
	for i := range points {
		points[i] = spatial.Point{X: 450 * draw.Float64(), Y: 450 * draw.Float64()}
	}
	var links [][2]int32
	for from := range senders {
		for _, to := range draw.Perm(len(points)) {
			if to != from && points[from].Distance(points[to]) < mactest.Range {
				links = append(links, [2]int32{int32(from), int32(to)})
				break
			}
		}
	}
	return scripted.Placed(points...), links
}

func TestAirtimeSharesLikeDCFOnRandomLinks(t *testing.T) {
	for _, senders := range []int{6, 20, 60} {
		draw := rand.New(rand.NewPCG(7, uint64(senders)))
		var got, want []float64
		for range 180 / senders {
			movement, links := field(draw, senders)
			want = append(want, mactest.New(dcf.New, radio.Standard, movement, 0, 1).Saturate(links, 2*time.Second)...)
			got = append(got, mactest.New(airtime.New, radio.Standard, movement, 0, 1).Saturate(links, 2*time.Second)...)
		}
		total, perLink := floats.Sum(got)/floats.Sum(want), floats.Distance(got, want, 1)/float64(len(got))
		t.Logf("%d senders: %.3f of dcf's total, %.2f Mb/s off per link", senders, total, perLink)
		if math.Abs(total-1) > 0.06 || perLink > 1.2 {
			t.Errorf("%d senders: airtime is too far from dcf", senders)
		}
	}
}

// This is the case that sets sharedSilence.
func TestAirtimeLosesBroadcastsLikeDCFAmongRandomLinks(t *testing.T) {
	heard := func(channel model, senders int) float64 {
		draw := rand.New(rand.NewPCG(8, uint64(senders)))
		var received, missed int64
		for range 10 {
			movement, links := field(draw, senders)
			b := mactest.New(channel, radio.Standard, movement, 0, 1)
			for i, link := range links {
				b.Send(time.Duration(i)*1234, radio.Message{From: link[0], To: link[1], Bytes: 1e8})
			}
			for i := range 300 {
				at := time.Duration(i+4)*5*time.Millisecond + time.Duration(draw.IntN(3e6))
				b.RunUntil(at)
				b.Send(at, radio.Message{From: int32(i % 100), To: radio.Everyone, Bytes: 64})
			}
			received, missed = received+b.Counters().Receptions, missed+b.Counters().Missed
		}
		return float64(received) / float64(received+missed)
	}
	for _, senders := range []int{3, 12, 40} {
		if got, want := heard(airtime.New, senders), heard(dcf.New, senders); math.Abs(got-want) > 0.03 {
			t.Errorf("%d senders: airtime delivers %.3f of broadcasts, dcf %.3f", senders, got, want)
		}
	}
}
