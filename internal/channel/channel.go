// Package channel describes a channel model to the rest of the program, which knows none by name.
package channel

import (
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/results"
)

// Model is one value of channel.model.
type Model struct {
	// Name is the word that chooses the model, and Summary a phrase for the reference of keys.
	Name, Summary string
	// Uses names the common keys of [channel] that the model reads.
	Uses []string
	// Keys, if set, returns a new struct of the model's own keys. New finds it in radio.Params.Keys.
	Keys func() Keys
	// New returns a channel with nothing on the air.
	New func(radio.Config) radio.Channel
	// Cost is the work of carrying a megabyte, in units of the rest of a query. It orders a sweep's runs.
	Cost float64

	// Oracle lets nodes read their neighbours' state for free; see radio.Oracle.
	Oracle bool
	// Frameless says that the model sends no 802.11 frames, so that any data rate will do.
	Frameless bool
	// SeparateCopies says that a broadcast reaches each neighbour at a time of its own.
	SeparateCopies bool
	// SoftRange says that signals fade with distance, and do not end at network.range.
	SoftRange bool
	// Mixes is the ways in which the nodes' radios may differ.
	Mixes Mixing

	// Warnings, if set, lists the reasons not to trust a finished run. They give no figures of the
	// run, so that a sweep shows each once.
	Warnings func(Run) []string
	// LossRemedy, if set, replaces the usual advice to a run that loses most of its frames.
	LossRemedy string
}

// Mixing is some ways in which the nodes' radios differ. Ranges reach a model through its view, and the
// other two through radio.Params.Mix.
type Mixing struct{ Ranges, Rates, SecondRadios bool }

// Lacks names one of the needed ways that is not among these, or nothing.
func (m Mixing) Lacks(needed Mixing) string {
	switch {
	case needed.SecondRadios && !m.SecondRadios:
		return "a second radio"
	case needed.Rates && !m.Rates:
		return "data rates of their own"
	case needed.Ranges && !m.Ranges:
		return "ranges of their own"
	}
	return ""
}

// WiFiKeys are the common keys that a model of 802.11 with contention reads.
var WiFiKeys = []string{
	"standard", "rts", "data_rate", "control_rate", "broadcast_rate", "sense_range", "frame_size", "queue", "backlog", "patience",
}

// Keys points to a struct of keys of [channel], tagged as protocol.Define describes.
type Keys interface {
	// Fit checks the keys against the rest of a scenario, and completes its Setup.
	Fit(*Setup) error
}

// Setup is what a model may see of a scenario before the run. Fit may change Radio and SenseRange.
type Setup struct {
	Radio radio.Params
	// Range and SenseRange are in metres. A SenseRange that is left at 0 becomes the Range.
	Range, SenseRange float64
	// OnContacts says that the links come from a contact trace or a layout, which have no distances.
	OnContacts bool
	// SpaceIsDefault says that the user has set nothing that decides who is whose neighbour.
	SpaceIsDefault bool
	// PlaysFlows says that the protocol hands the channel flows, and CountsEnergy that there will be a meter.
	PlaysFlows, CountsEnergy bool
	// Lookahead is the time from a node's action to the channel.
	Lookahead time.Duration

	// Errorf makes an error that names where a key was set. Of several keys it takes the first that was.
	Errorf func(keys []string, format string, args ...any) error
	Warnf  func(format string, args ...any)
}

// Run is what a model may see of a finished run.
type Run struct {
	Radio   radio.Params
	Metrics *results.Metrics
	// SmallestItem is the bytes that the smallest item takes on the air, if there are items.
	SmallestItem int64
}
