package radio

import (
	"testing"
	"time"
)

func withDefaults(phy PHY) *Params {
	params := Standard
	params.PHY, params.Rates = phy, phy.Defaults
	return &params
}

func TestFramesLastAsLongAsTheStandardsSay(t *testing.T) {
	// These are a data frame of 1500 bytes, an ACK, an RTS and a broadcast of 100 bytes.
	want := map[string][4]time.Duration{
		"802.11a": {248, 28, 28, 196},
		"802.11b": {1304, 304, 352, 1216},
		"802.11g": {254, 34, 34, 202},
		"802.11p": {2088, 64, 72, 216},
	}
	for _, phy := range PHYs {
		r := withDefaults(phy)
		got := [4]time.Duration{r.DataTime(1500), r.AckTime(), r.RTSTime(), r.BroadcastTime(100)}
		for i := range got {
			if got[i] != want[phy.Name][i]*us {
				t.Errorf("%s: the frames last %v, want %d µs", phy.Name, got, want[phy.Name])
			}
		}
	}
}

func TestTheGapsFollowFromSlotAndSIFS(t *testing.T) {
	// 802.11g must leave room for an ACK of 802.11b.
	slowestAck := map[string]time.Duration{"802.11a": 44 * us, "802.11b": 304 * us, "802.11g": 304 * us, "802.11p": 88 * us}
	for _, p := range PHYs {
		if p.DIFS != p.SIFS+2*p.Slot || p.EIFS != p.SIFS+slowestAck[p.Name]+p.DIFS {
			t.Errorf("%s: DIFS %v, EIFS %v", p.Name, p.DIFS, p.EIFS)
		}
		if p.Window(1) != 2*p.MinWindow || p.Window(Attempts-1) != 1024 {
			t.Errorf("%s: the window grows to %d, and in the end to %d", p.Name, p.Window(1), p.Window(Attempts-1))
		}
	}
	// The seven backoffs are half of 15 + 31 + ... + 1023 slots.
	if got, want := Standard.AllBackoffs(), 2025*9*us/2; got != want {
		t.Errorf("they take %v, want %v", got, want)
	}
}

func TestAMessageIsFullFramesAndARest(t *testing.T) {
	// A frame of 1000 bytes lasts 176 µs, an empty one 28, and the mean wait for the medium is 101.5.
	for _, c := range []struct {
		bytes                int64
		rts                  bool
		idle, sent, answered time.Duration
	}{
		{0, false, 173500, 28 * us, 28 * us},
		{3000, false, 2 * 393500, 2 * 248 * us, 2 * 28 * us},
		{2500, false, 393500 + 321500, (248 + 176) * us, 2 * 28 * us},
		{1500, true, 393500 + 88*us, (28 + 248) * us, 2 * 28 * us},
	} {
		r := Standard
		r.RTS = c.rts
		sent, answered := r.AirTimes(c.bytes)
		if idle := r.IdleTime(c.bytes); idle != c.idle || sent != c.sent || answered != c.answered {
			t.Errorf("%+v: got %v, %v and %v", c, idle, sent, answered)
		}
	}
}

func TestControlFramesUseTheHighestMandatoryRateThatFits(t *testing.T) {
	for data, want := range map[float64]float64{6: 6, 9: 6, 12: 12, 18: 12, 24: 24, 54: 24} {
		if got := Standard.AtRate(data); got.DataRate != data || got.ControlRate != want {
			t.Errorf("at %g Mb/s: %+v", data, got.Rates)
		}
	}
	adaptive := *withDefaults(PHYs[3])
	adaptive.Physical = &Physical{ARF: true}
	if got := adaptive.Slowest(); got.DataRate != 3 || got.ControlRate != 3 {
		t.Errorf("the slowest link of 802.11p has %+v", got.Rates)
	}
}
