package sinr

import (
	"cmp"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/radio"
)

// Keys are the keys of [channel] that only sinr has.
type Keys struct {
	Fading            float64 `key:"fading" default:"0" range:"0..100" doc:"sinr: Nakagami's m, from 0.5; 1 is Rayleigh fading, and 0 none"`
	Shadowing         float64 `key:"shadowing" default:"0" range:"0..20" doc:"sinr: standard deviation of log-normal shadowing, in dB"`
	ShadowingDistance float64 `key:"shadowing_distance" default:"20" range:"0.001..1e8" needs:"channel.shadowing" doc:"sinr: metres that a node moves before its shadowing is drawn anew"`
	PathLossExponent  float64 `key:"path_loss_exponent" default:"3" range:"2..6" doc:"sinr: power falls as distance to this exponent"`
	NoiseFigure       float64 `key:"noise_figure" default:"7" range:"0..30" doc:"sinr: dB that a receiver adds to thermal noise"`
	Detection         float64 `key:"detection" default:"-82" range:"-120..-40" doc:"sinr: dBm from which a preamble is detected, and the medium is busy"`
	Sensitivity       float64 `key:"sensitivity" default:"-101" range:"-140..-40" doc:"sinr: dBm below which a signal does not even interfere"`
	RateControl       string  `key:"rate_control" default:"fixed" choices:"fixed,arf" doc:"sinr: data_rate on every link, or Auto Rate Fallback up to that"`
	GrayZone          bool    `key:"gray_zone" default:"false" doc:"sinr: protocols also hear and reach nodes beyond network.range, when the radio does"`
}

// farthestCutOff is the most that channel.sense_range may be.
const farthestCutOff = 1e8

// Fit implements channel.Keys. It describes the radio, and chooses its cut-off.
func (k *Keys) Fit(s *channel.Setup) error {
	if err := k.check(s); err != nil {
		return err
	}
	physical := &radio.Physical{
		Exponent: k.PathLossExponent, Fading: k.Fading, Shadowing: k.Shadowing, ShadowingDistance: k.ShadowingDistance,
		NoiseFigure: k.NoiseFigure, Detection: k.Detection, Sensitivity: k.Sensitivity,
		ARF: k.RateControl == "arf", GrayZone: k.GrayZone,
	}
	s.Radio.Physical = physical
	if s.OnContacts {
		s.Warnf("a layout or a contact trace has no distances, so under sinr every link is two thirds of the range " +
			"long, and other nodes do not interfere")
	}
	s.SenseRange = cmp.Or(s.SenseRange, min(physical.CutOff()*s.Range, farthestCutOff))
	if audible := math.Floor(physical.Distance(k.Sensitivity) * s.Range); s.SenseRange < min(audible, farthestCutOff) {
		s.Warnf("under sinr, channel.sense_range cuts signals off at %g m, though they interfere up to %g m, so the air "+
			"carries too much; leave it out, and to change carrier sense set channel.detection", s.SenseRange, audible)
	}
	return nil
}

func (k *Keys) check(s *channel.Setup) error {
	if k.Fading > 0 && k.Fading < 0.5 {
		return s.Errorf([]string{"channel.fading"}, "Nakagami's m must be at least 0.5; 1 is Rayleigh fading, and 0 is none")
	}
	rates := s.Radio.OFDMRates
	if rates == nil {
		return s.Errorf([]string{"channel.standard"},
			"sinr knows the error rates of OFDM only, which %s does not use; choose another standard, or channel.model=dcf", s.Radio.Name)
	}
	for i, mbps := range []float64{s.Radio.DataRate, s.Radio.ControlRate, s.Radio.BroadcastRate} {
		if !slices.Contains(rates, mbps) {
			key := []string{"channel.data_rate", "channel.control_rate", "channel.broadcast_rate"}[i]
			return s.Errorf([]string{key}, "sinr knows the error rates of %s only: choose %g, %g, %g, %g, %g, %g, %g or %g",
				s.Radio.Name, rates[0], rates[1], rates[2], rates[3], rates[4], rates[5], rates[6], rates[7])
		}
	}
	if k.Sensitivity > k.Detection {
		return s.Errorf([]string{"channel.sensitivity", "channel.detection"},
			"channel.sensitivity, %g dBm, must not be above channel.detection, %g dBm: what is detected also interferes",
			k.Sensitivity, k.Detection)
	}
	return nil
}
