package sinr

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/spatial"
)

const (
	microsecond = time.Microsecond
	// threshold stands for the power of detection.
	threshold = 16
)

func TestTheHazardTablesFollowTheFormula(t *testing.T) {
	fillHazardTables()
	slack := fromDecibels(0.003)
	for rate, mbps := range radio.Standard.OFDMRates {
		exact := func(sinr float64) float64 { return -mbps * math.Log1p(-modes[rate].bitError(sinr)) }
		for sinr := 0.1; sinr < 1e4; sinr *= 1.0037 {
			got := hazardTables[rate].hazard(sinr, microsecond, 4*microsecond)
			switch chance := modes[rate].bitError(sinr); {
			case chance > 0.5 && got < mbps*0.69, chance < negligibleError/2 && got != 0:
				t.Fatalf("%g Mb/s at %g: hazard %g for a bit error of %g", mbps, sinr, got, chance)
			case chance > 2*negligibleError && chance < 0.5 && (got > exact(sinr/slack) || got < exact(sinr*slack)):
				t.Fatalf("%g Mb/s at %g: hazard %g, want %g", mbps, sinr, got, exact(sinr))
			}
		}
	}
}

func TestFadingHasTheMomentsOfItsGamma(t *testing.T) {
	for _, m := range []float64{0.5, 1, 3, 100} {
		table, stream := newQuantiles((&radio.Physical{Fading: m}).FadingGain), random.NewStream(1, random.Fading, 0)
		gains := make([]float64, 200_000)
		for i := range gains {
			gains[i] = table.draw(stream.Uint64())
		}
		if mean, variance := stat.MeanVariance(gains, nil); math.Abs(mean-1) > 0.01 || math.Abs(variance*m-1) > 0.03 {
			t.Errorf("m = %g: mean %g, variance %g", m, mean, variance)
		}
	}
}

// arrival is a frame at 6 Mb/s, with times in microseconds.
type arrival struct {
	start, end time.Duration
	power      float64
}

func (a arrival) reach(r *receiver, serial int) {
	frame := Frame{Serial: uint64(serial), To: radio.Everyone}
	r.arrive(&transmission{Frame: frame, start: a.start * microsecond, end: a.end * microsecond}, 0, a.power, threshold)
}

func TestAReceiverKeepsToTheRules(t *testing.T) {
	fillHazardTables()
	for name, c := range map[string]struct {
		frames   []arrival
		decoded  uint64 // counted from 1
		idleFrom time.Duration
	}{
		"a lone frame is decoded":             {[]arrival{{0, 100, 20}}, 1, 134},
		"a weak one is not noticed":           {[]arrival{{0, 100, 15}}, 0, 34},
		"weak ones are sensed together":       {[]arrival{{0, 100, 9}, {10, 80, 9}}, 0, 114},
		"a strong one survives a weak one":    {[]arrival{{0, 100, 1000}, {50, 200, 20}}, 1, 234},
		"detection yields to a stronger one":  {[]arrival{{0, 100, 20}, {3, 90, 1000}}, 2, 134},
		"a lock does not, and then EIFS":      {[]arrival{{0, 100, 20}, {30, 90, 1000}}, 0, 194},
		"equal preambles cause no EIFS":       {[]arrival{{0, 100, 100}, {0, 100, 100}}, 0, 134},
		"nor does a lost header":              {[]arrival{{0, 100, 20}, {10, 60, 1000}}, 0, 134},
		"which frees the receiver":            {[]arrival{{0, 100, 20}, {10, 40, 1000}, {50, 90, 1000}}, 3, 134},
		"a frame that follows cancels EIFS":   {[]arrival{{0, 100, 20}, {30, 90, 1000}, {116, 144, 20}}, 3, 178},
		"the training symbols take no damage": {[]arrival{{0, 10, 1}, {1, 100, 20}, {6, 16, 1000}}, 2, 134},
	} {
		r := receiver{phy: &radio.Standard.PHY, due: spatial.Forever}
		for i, frame := range c.frames {
			frame.reach(&r, i+1)
		}
		r.advance(time.Second)
		if r.decoded != c.decoded || r.idleFrom() != c.idleFrom*microsecond {
			t.Errorf("%s: decoded frame %d, idle from %v", name, r.decoded, r.idleFrom())
		}
	}
}

func TestSendingAbandonsAReception(t *testing.T) {
	fillHazardTables()
	r := receiver{phy: &radio.Standard.PHY, due: spatial.Forever}
	arrival{0, 100, 1000}.reach(&r, 1)
	r.send(30*microsecond, 60*microsecond)
	arrival{40, 300, 1e6}.reach(&r, 2)
	r.advance(time.Second)
	if r.decoded != 0 || r.idleFrom() != 334*microsecond {
		t.Errorf("decoded frame %d, idle from %v", r.decoded, r.idleFrom())
	}
}

func TestTheMediumIsBusyWhileAPlainSumSaysSo(t *testing.T) {
	fillHazardTables()
	testenv.Check(t, func(t *rapid.T) {
		r := receiver{phy: &radio.Standard.PHY, due: spatial.Forever}
		var frames []arrival
		var now, want time.Duration
		for serial := range 30 {
			now += time.Duration(rapid.IntRange(0, 60).Draw(t, "gap"))
			length := time.Duration(rapid.IntRange(24, 200).Draw(t, "length"))
			frame := arrival{now, now + length, float64(rapid.IntRange(1, 20).Draw(t, "power"))}
			frames = append(frames, frame)
			frame.reach(&r, serial+1)
			for at := now + radio.Standard.SenseDelay/microsecond; ; at++ {
				sum := 0.0
				for _, f := range frames {
					if f.end > at {
						sum += f.power
					}
				}
				if sum < threshold {
					break
				}
				want = max(want, at+1)
			}
			if r.busyUntil != want*microsecond {
				t.Fatalf("busy until %v, want %d µs", r.busyUntil, want)
			}
		}
	})
}

func TestARFFallsAfterTwoLossesAndRisesAfterTenSuccesses(t *testing.T) {
	const highest = 5
	var a ARF
	play := func(to int32, outcomes string) Rate {
		for _, outcome := range outcomes {
			a.Choose(to, highest)
			a.Report(outcome == '+', highest)
		}
		return a.Choose(to, highest)
	}
	got := []Rate{
		play(1, "-+-+"), play(1, "----"), play(2, "++++++++++"), play(1, "+++++++++"), play(1, "+"), play(1, "-"),
		play(1, "--------------"),
	}
	if want := []Rate{5, 3, 5, 3, 4, 3, 0}; !slices.Equal(got, want) {
		t.Errorf("rates %v, want %v", got, want)
	}
	for to := range int32(knownLinks) {
		play(10+to, "+")
	}
	if rate := play(1, ""); rate != highest {
		t.Errorf("a forgotten link starts at %d", rate)
	}
}
