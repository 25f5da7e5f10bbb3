package radio

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Physical describes the radio of the channel sinr. Powers are in dBm.
type Physical struct {
	// Exponent is that of the path loss.
	Exponent float64
	// Fading is Nakagami's m, or 0 for none.
	Fading float64
	// Shadowing is a standard deviation in dB, and ShadowingDistance the metres over which it holds.
	Shadowing, ShadowingDistance float64
	// NoiseFigure is in dB.
	NoiseFigure float64
	// Detection is the least power of a frame that can be locked on, and of a busy medium.
	// Sensitivity is the least that interferes.
	Detection, Sensitivity float64
	// ARF adapts the rate of each link.
	ARF bool
	// GrayZone lets messages pass between nodes that are not neighbours.
	GrayZone bool
}

// StandardPhysical is ns-3's radio, as the scenario defaults have it.
var StandardPhysical = Physical{Exponent: 3, ShadowingDistance: 20, NoiseFigure: 7, Detection: -82, Sensitivity: -101}

const (
	// PowerAtRange is the mean power that arrives from the radio range, and so ties the power sent to
	// that range. A lone link at 54 Mb/s has about half its goodput there.
	PowerAtRange = 34.8 - lossAtOneMetre - 30*2
	// lossAtOneMetre is that of free space at 5.15 GHz, in dB.
	lossAtOneMetre = 46.6777
	// rareGain is the chance that fading, or shadowing, lifts a signal from the cut-off to the sensitivity.
	rareGain = 0.01
)

// Distance is where the mean power has fallen to some dBm, as a multiple of the range.
func (p *Physical) Distance(power float64) float64 {
	return math.Pow(10, (PowerAtRange-power)/(10*p.Exponent))
}

// CutOff is the distance beyond which signals are left out, as a multiple of the range.
func (p *Physical) CutOff() float64 {
	fading := 0.0
	if p.Fading > 0 {
		fading = 10 * math.Log10(p.FadingGain(1-rareGain))
	}
	shadowing := p.Shadowing * distuv.UnitNormal.Quantile(1-rareGain)
	// The two are independent, so their margins add as deviations do.
	return max(1, p.Distance(p.Sensitivity-math.Hypot(fading, shadowing)))
}

// FadingGain is the factor on the power that fading stays below with some chance.
func (p *Physical) FadingGain(chance float64) float64 {
	return distuv.Gamma{Alpha: p.Fading, Beta: p.Fading}.Quantile(chance)
}

// AtRate returns the parameters of a link that sends at one of the OFDMRates. Its control frames use
// the highest mandatory rate that is above neither that nor the control rate.
func (r Params) AtRate(mbps float64) Params {
	mandatory := r.OFDMRates[0]
	for _, rate := range []float64{r.OFDMRates[2], r.OFDMRates[4]} {
		if rate <= mbps {
			mandatory = rate
		}
	}
	r.DataRate, r.ControlRate = mbps, min(r.ControlRate, mandatory)
	return r
}

// Slowest returns the parameters of the slowest link that there can be.
func (r Params) Slowest() Params {
	switch {
	case r.Physical == nil:
		return r
	case r.Physical.ARF:
		return r.AtRate(r.OFDMRates[0])
	}
	return r.AtRate(r.DataRate)
}
