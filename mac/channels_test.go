package mac_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/mac/internal/airtime"
	"github.com/driftsim/driftsim/mac/internal/contact"
	"github.com/driftsim/driftsim/mac/internal/dcf"
	"github.com/driftsim/driftsim/mac/internal/ideal"
	"github.com/driftsim/driftsim/mac/internal/mactest"
	"github.com/driftsim/driftsim/spatial"
)

type model = func(radio.Config) radio.Channel

var (
	contending = map[string]model{"dcf": dcf.New, "airtime": airtime.New}
	all        = map[string]model{"dcf": dcf.New, "airtime": airtime.New, "ideal": ideal.New, "sinr": faded}
)

// faded is sinr with so little fading that short links lose nothing.
func faded(config radio.Config) radio.Channel {
	physical := radio.StandardPhysical
	physical.Fading, physical.ARF = 50, true
	config.Radio.Physical = &physical
	return dcf.NewPhysical(config)
}

func row(xs ...float64) scripted.Movement {
	var points []spatial.Point
	for _, x := range xs {
		points = append(points, spatial.Point{X: x})
	}
	return scripted.Placed(points...)
}

// The goodput of a lone link is 12000 bits over DIFS, the mean backoff, the frame, SIFS and the ACK.
func TestALoneLinkCarriesWhatItsStandardAllows(t *testing.T) {
	microseconds := map[string]float64{
		"802.11a": 34 + 7.5*9 + 248 + 16 + 28,
		"802.11b": 50 + 15.5*20 + 1304 + 10 + 304,
		"802.11g": 50 + 7.5*20 + 254 + 10 + 34,
		"802.11p": 58 + 7.5*13 + 2088 + 32 + 64,
	}
	for _, phy := range radio.PHYs {
		params := radio.Standard
		params.PHY, params.Rates = phy, phy.Defaults
		for name, channel := range all {
			if name == "sinr" && phy.OFDMRates == nil {
				continue
			}
			b := mactest.New(channel, params, row(0, 20), 0, 1)
			b.Send(0, radio.Message{To: 1, Bytes: 2000 * 1500})
			b.RunUntil(time.Minute)
			if got := float64(b.Outcomes[0].At.Microseconds()) / 2000; math.Abs(got/microseconds[phy.Name]-1) > 0.01 {
				t.Errorf("%s on %s: a frame takes %.1f µs, want %.1f", phy.Name, name, got, microseconds[phy.Name])
			}
		}
	}
}

func TestAMegabyteCrossesAnIdleHopInAQuarterOfASecond(t *testing.T) {
	// 666 frames of 393.5 µs and one of 1000 bytes.
	const want = 666*393.5e-6 + 321.5e-6
	for name, channel := range all {
		b := mactest.New(channel, radio.Standard, row(0, 50), 0, 1)
		b.Send(0, radio.Message{To: 1, Bytes: 1e6})
		b.RunUntil(time.Minute)
		if o := b.Outcomes[0]; o.Failed || math.Abs(o.At.Seconds()/want-1) > 0.015 || b.Counters().Frames < 666 || b.Counters().Frames > 667 {
			t.Errorf("%s: %+v after %d frames", name, o, b.Counters().Frames)
		}
	}
}

func TestATransferBreaksWhenTheNodesPart(t *testing.T) {
	movement := append(row(0), []spatial.Leg{{End: 10 * time.Second, From: spatial.Point{X: 90}, To: spatial.Point{X: 190}}})
	for name, channel := range contending {
		b := mactest.New(channel, radio.Standard, movement, 0, 1)
		b.Send(0, radio.Message{To: 1, Bytes: 10e6})
		b.RunUntil(time.Minute)
		if o := b.Outcomes[0]; !o.Failed || o.At < time.Second || o.At > 1030*time.Millisecond || b.Counters().Broken != 1 {
			t.Errorf("%s: the link ends at 1 s, yet %+v", name, o)
		}
	}
}

func TestAStarvedMessageExpiresAndAFullQueueRefuses(t *testing.T) {
	for name, channel := range contending {
		b := mactest.New(channel, radio.Standard, row(0, 80, 160, 240), 0, 1)
		b.Send(0, radio.Message{From: 2, To: 3, Bytes: 1e9})
		for range 20 {
			b.Send(0, radio.Message{From: 0, To: 1, Bytes: 1e6})
		}
		b.RunUntil(12 * time.Second)
		if c := b.Counters(); c.QueueDrops != 3 || c.Expired != 17 || b.Outcomes[3].At < 11*time.Second {
			t.Errorf("%s: %+v, and the first expired at %v", name, *c, b.Outcomes[3].At)
		}
	}
}

func TestHiddenBroadcastsCollideAndSensedOnesWait(t *testing.T) {
	for name, channel := range contending {
		for sense, want := range map[float64]int{0: 0, 200: 1} {
			b := mactest.New(channel, radio.Standard, row(0, 80, 160), sense, 1)
			b.Send(time.Millisecond, radio.Message{From: 0, To: radio.Everyone, Bytes: 100})
			b.RunUntil(1050 * time.Microsecond)
			b.Send(1050*time.Microsecond, radio.Message{From: 2, To: radio.Everyone, Bytes: 100})
			b.RunUntil(time.Second)
			if len(b.Outcomes[0].Receivers) != want || len(b.Outcomes[1].Receivers) != want {
				t.Errorf("%s, sensing to %g m: %+v", name, sense, b.Outcomes)
			}
		}
	}
}

func TestAFrameDoesNotWaitBehindALargeMessage(t *testing.T) {
	for name, channel := range contending {
		b := mactest.New(channel, radio.Standard, row(0, 50), 0, 1)
		b.Send(0, radio.Message{To: 1, Bytes: 4e6})
		b.RunUntil(100 * time.Millisecond)
		b.Send(100*time.Millisecond, radio.Message{To: 1, Bytes: 64})
		b.RunUntil(time.Minute)
		if o := b.Outcomes[0]; o.Message.Bytes != 64 || o.At > 103*time.Millisecond {
			t.Errorf("%s: first came %+v", name, o)
		}
	}
}

func TestAFlowBelowCapacityArrivesWhole(t *testing.T) {
	for name, channel := range all {
		b := mactest.New(channel, radio.Standard, row(0, 50, 60), 0, 1)
		b.Play(0, radio.Flow{Index: 0, To: 1, Start: 0, Stop: time.Second, Gap: 1e6, Bytes: 1000})
		b.Play(0, radio.Flow{Index: 1, To: radio.Everyone, Start: 600 * time.Microsecond, Stop: time.Second, Gap: 1e7, Bytes: 50})
		b.RunUntil(2 * time.Second)
		if got := b.Counters().FlowFrames; got[0] != 1000 || got[1] != 200 {
			t.Errorf("%s: delivered %v, want [1000 200]", name, got)
		}
	}
}

func TestEveryMessageEndsExactlyOnceAndInOrderOfTime(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		draw := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		place := func() spatial.Point { return spatial.Point{X: 300 * draw.Float64(), Y: 100 * draw.Float64()} }
		movement := make(scripted.Movement, 2+draw.IntN(10))
		for node := range movement {
			movement[node] = []spatial.Leg{{End: time.Second, From: place(), To: place()}}
		}
		params := radio.Standard
		params.RTS, params.Queue, params.Backlog, params.Patience = draw.IntN(2) == 0, 3, 2, 50*time.Millisecond
		name := rapid.SampledFrom([]string{"dcf", "sinr", "airtime", "ideal", "contact"}).Draw(t, "model")
		channel := all[name]
		if name == "contact" {
			channel = contact.New
		}
		b := mactest.New(channel, params, movement, 150*float64(draw.IntN(2)), 1)

		const messages = 200
		at := time.Duration(0)
		for range messages {
			at += time.Duration(draw.ExpFloat64()*4e6) * time.Duration(draw.IntN(2))
			b.RunUntil(at)
			from := draw.IntN(len(movement))
			m := radio.Message{From: int32(from), To: int32((from + 1 + draw.IntN(len(movement)-1)) % len(movement)), Packet: &radio.Packet{SentAt: at}, Bytes: draw.Int64N(1500)}
			switch draw.IntN(12) {
			case 0:
				b.SwitchOff(at, int32(draw.IntN(len(movement))), draw.IntN(3) == 0)
			case 1, 2, 3:
				m.To = radio.Everyone
			case 4, 5, 6:
				m.Bytes *= 100
			}
			b.Send(at, m)
		}
		b.RunUntil(time.Hour)

		ended := map[*radio.Packet]bool{}
		for i, o := range b.Outcomes {
			if ended[o.Message.Packet] || o.At < o.Message.Packet.SentAt || i > 0 && o.At < b.Outcomes[i-1].At {
				t.Fatalf("outcome %d is repeated or out of order: %+v", i, o)
			}
			ended[o.Message.Packet] = true
		}
		if len(ended) != messages || b.Next() != spatial.Forever {
			t.Fatalf("%d of %d messages ended, and the next event is at %v", len(ended), messages, b.Next())
		}
	})
}
