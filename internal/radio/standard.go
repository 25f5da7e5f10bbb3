package radio

import (
	"math"
	"time"
)

// PHY is the timing and the rates of one 802.11 standard, in an ad hoc network without QoS.
type PHY struct {
	// Name is the value of channel.standard.
	Name string

	Slot, SIFS, DIFS time.Duration
	// EIFS follows a frame that could not be decoded. It leaves room for an ACK at the lowest rate.
	EIFS time.Duration
	// SenseDelay is how long a frame is on the air before others notice it.
	SenseDelay time.Duration
	// MinWindow is the number of backoff slots that a first attempt draws from.
	MinWindow int

	// A frame is the Preamble, a whole number of Symbols, and then the extension, which is silent.
	Preamble, Symbol, extension time.Duration
	// serviceBits are sent with every frame, beside its bytes.
	serviceBits int64

	// OFDMRates are the Mb/s of the eight OFDM modes, the lowest first. 802.11b has none.
	OFDMRates []float64
	// HighestRate is in Mb/s.
	HighestRate float64
	// Defaults are the rates of a scenario that gives none.
	Defaults Rates
}

// Rates are the Mb/s of unicast data, of RTS, CTS and ACK, and of broadcasts.
type Rates struct{ DataRate, ControlRate, BroadcastRate float64 }

const us = time.Microsecond

var ofdmRates = []float64{6, 9, 12, 18, 24, 36, 48, 54}

// PHYs lists the standards, the default first.
var PHYs = []PHY{
	{
		Name: "802.11a", Slot: 9 * us, SIFS: 16 * us, DIFS: 34 * us, EIFS: 94 * us, SenseDelay: 4 * us, MinWindow: 16,
		Preamble: 20 * us, Symbol: 4 * us, serviceBits: 22,
		OFDMRates: ofdmRates, HighestRate: 54, Defaults: Rates{54, 24, 6},
	},
	{
		// This has the long preamble, which every station supports.
		Name: "802.11b", Slot: 20 * us, SIFS: 10 * us, DIFS: 50 * us, EIFS: 364 * us, SenseDelay: 15 * us, MinWindow: 32,
		Preamble: 192 * us, Symbol: us,
		HighestRate: 11, Defaults: Rates{11, 1, 1},
	},
	{
		// Only an access point can allow the short slot. With it, the times would be those of 802.11a.
		Name: "802.11g", Slot: 20 * us, SIFS: 10 * us, DIFS: 50 * us, EIFS: 364 * us, SenseDelay: 4 * us, MinWindow: 16,
		Preamble: 20 * us, Symbol: 4 * us, extension: 6 * us, serviceBits: 22,
		OFDMRates: ofdmRates, HighestRate: 54, Defaults: Rates{54, 24, 6},
	},
	{
		// This is 802.11a at half the clock, in a channel of 10 MHz.
		Name: "802.11p", Slot: 13 * us, SIFS: 32 * us, DIFS: 58 * us, EIFS: 178 * us, SenseDelay: 8 * us, MinWindow: 16,
		Preamble: 40 * us, Symbol: 8 * us, serviceBits: 22,
		OFDMRates: []float64{3, 4.5, 6, 9, 12, 18, 24, 27}, HighestRate: 27, Defaults: Rates{6, 6, 6},
	},
}

// These hold in every standard.
const (
	// Attempts is how often a unicast frame is sent before it is given up.
	Attempts = 7
	// LargestFrame is the largest payload (MSDU) of one frame, and so of a broadcast.
	LargestFrame = 2304

	maxWindow = 1024
)

// Window is the number of backoff slots to draw from, after some failed attempts.
func (p *PHY) Window(failures int) int { return min(p.MinWindow<<failures, maxWindow) }

// ResponseTimeout is how long a sender waits for a CTS or an ACK to begin.
func (p *PHY) ResponseTimeout() time.Duration { return p.SIFS + p.Slot + p.Preamble }

// meanBackoff is the mean time that a station counts down, after some failed attempts.
func (p *PHY) meanBackoff(failures int) time.Duration {
	return p.Slot * time.Duration(p.Window(failures)-1) / 2
}

// AllBackoffs is the mean time that a station counts down for a frame that uses up its attempts.
func (p *PHY) AllBackoffs() (total time.Duration) {
	for failures := range Attempts {
		total += p.meanBackoff(failures)
	}
	return total
}

func (p *PHY) onAir(bytes int64, mbps float64) time.Duration {
	bitsPerSymbol := mbps * float64(p.Symbol/us)
	symbols := math.Ceil(float64(p.serviceBits+8*bytes) / bitsPerSymbol)
	return p.Preamble + p.Symbol*time.Duration(symbols) + p.extension
}
