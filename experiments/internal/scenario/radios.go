package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/channel"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/mac"
	"github.com/driftsim/driftsim/spatial"
)

// Radio is an entry of network.radios. What it leaves out is as in network.range and channel.data_rate.
type Radio struct {
	Name     string   `key:"name"`
	Range    *float64 `key:"range" range:"0.001..1e8" needs:"distances"`
	DataRate *float64 `key:"data_rate" range:"0.001..10000"`
}

// nodeRadio is one radio of a node. Only radios of one name have links.
type nodeRadio struct {
	name             string
	metres, dataRate float64
}

// mixedRadios is the radios of a network in which some differ from network.range and channel.data_rate.
// Nodes with the same radios form a class.
type mixedRadios struct {
	classes [][]nodeRadio
	class   []uint8     // by node
	ranges  [][]float64 // between two classes; nil if all have network.range, or there are no distances
}

const mostRadioClasses = math.MaxUint8 + 1

// fitRadios works out the range and the rates between each two groups. It follows fitChannel.
func (d draft) fitRadios() error {
	if err := d.checkRadioNames(); err != nil {
		return err
	}
	m := &mixedRadios{}
	classOfGroup := make([]uint8, len(d.groups))
	for i := range d.groups {
		radios := d.radiosOf(&d.groups[i].Group)
		class := slices.IndexFunc(m.classes, func(other []nodeRadio) bool { return slices.Equal(other, radios) })
		if class < 0 {
			class, m.classes = len(m.classes), append(m.classes, radios)
		}
		if class == mostRadioClasses {
			return d.errorf("network.groups", "at most %d groups can have radios that differ", mostRadioClasses)
		}
		classOfGroup[i] = uint8(class)
	}
	needed := d.mixingOf(m)
	if needed == (channel.Mixing{}) {
		return nil
	}
	if err := d.checkMixing(m, needed); err != nil {
		return err
	}
	for i, g := range d.groups {
		m.class = append(m.class, slices.Repeat(classOfGroup[i:i+1], g.end-len(m.class))...)
	}
	if needed.Ranges {
		m.ranges = betweenClasses(m, longestRange)
	}
	if needed.Rates {
		d.Channel.params.Mix = &radio.Mix{Class: m.class, Between: betweenClasses(m, d.Channel.params.Links)}
	}
	d.radios = m
	return nil
}

func (d draft) checkRadioNames() error {
	var names []string
	for i, r := range d.Network.Radios {
		if r.Name == "" || slices.Contains(names, r.Name) {
			return d.errorf("network.radios", "entry %d needs a name that no other has", i+1)
		}
		names = append(names, r.Name)
	}
	used := map[string]bool{}
	for i, g := range d.groups {
		for j, name := range g.Radios {
			if !slices.Contains(names, name) {
				return d.errorf("network.groups", "%s has the radio %q, which network.radios does not list%s",
					g.label(i), name, keys.Suggestion(name, names))
			}
			if slices.Contains(g.Radios[:j], name) {
				return d.errorf("network.groups", "%s lists the radio %q twice", g.label(i), name)
			}
		}
		radios := d.radiosOf(&g.Group)
		switch {
		case len(radios) == 0 && (g.Range != nil || g.DataRate != nil):
			return d.errorf("network.groups", "%s has no radio, and so no range or data_rate; remove them", g.label(i))
		case d.OnContacts() && len(radios) != 1:
			return d.errorf("network.groups", "%s must have one radio, since a contact trace or a layout gives the links", g.label(i))
		}
		for _, r := range radios {
			used[r.name] = true
		}
	}
	if d.OnContacts() && len(used) > 1 {
		return d.errorf("network.groups", "all must have the same radio, since a contact trace or a layout gives the links")
	}
	for _, name := range names {
		if !used[name] {
			d.warn("no group has the radio %q of network.radios; list it in a group's radios", name)
		}
	}
	return nil
}

// radiosOf lists a group's radios with all their values. Their names must have been checked.
func (s *Scenario) radiosOf(g *Group) (radios []nodeRadio) {
	listed := s.Network.Radios
	if len(listed) == 0 {
		listed = []Radio{{}}
	}
	names := g.Radios
	if names == nil {
		names = []string{listed[0].Name}
	}
	for i, name := range names {
		entry := listed[slices.IndexFunc(listed, func(r Radio) bool { return r.Name == name })]
		own := nodeRadio{name, s.Network.Range, s.Channel.DataRate}
		override(&own.metres, entry.Range)
		override(&own.dataRate, entry.DataRate)
		if i == 0 {
			override(&own.metres, g.Range)
			override(&own.dataRate, g.DataRate)
		}
		radios = append(radios, own)
	}
	return radios
}

// betweenClasses makes a table from the radios that each two classes share.
func betweenClasses[Cell any](m *mixedRadios, cell func([]radio.Shared) Cell) [][]Cell {
	table := make([][]Cell, len(m.classes))
	for a, own := range m.classes {
		for _, other := range m.classes {
			var shared []radio.Shared
			for _, r := range own {
				if i := slices.IndexFunc(other, func(o nodeRadio) bool { return o.name == r.name }); i >= 0 {
					shared = append(shared, radio.Shared{Range: min(r.metres, other[i].metres), DataRate: min(r.dataRate, other[i].dataRate)})
				}
			}
			table[a] = append(table[a], cell(shared))
		}
	}
	return table
}

func longestRange(shared []radio.Shared) (metres float64) {
	for _, r := range shared {
		metres = max(metres, r.Range)
	}
	return metres
}

// mixingOf says in which ways the radios differ from the one that the keys of [channel] describe.
func (d draft) mixingOf(m *mixedRadios) (needed channel.Mixing) {
	for _, toOthers := range betweenClasses(m, longestRange) {
		differs := slices.ContainsFunc(toOthers, func(metres float64) bool { return metres != d.Network.Range })
		needed.Ranges = needed.Ranges || differs && !d.OnContacts()
	}
	for _, radios := range m.classes {
		differs := slices.ContainsFunc(radios, func(r nodeRadio) bool { return r.dataRate != d.Channel.DataRate })
		needed.Rates = needed.Rates || differs
		needed.SecondRadios = needed.SecondRadios || len(radios) > 1
	}
	return needed
}

// checkMixing refuses what the channel cannot do, and names the channels that can do all that is needed.
func (d draft) checkMixing(m *mixedRadios, needed channel.Mixing) error {
	key, chosen := d.firstGiven("network.radios", "network.groups"), d.Channel.Chosen()
	if lack := chosen.Mixes.Lacks(needed); lack != "" {
		var able []string
		for _, model := range mac.Models(sealed.Key{}) {
			if model.Mixes.Lacks(needed) == "" {
				able = append(able, model.Name)
			}
		}
		return d.errorf(key, "the channel %s cannot give nodes %s; set channel.model to %s", chosen.Name, lack, inWords(able, "or"))
	}
	for _, r := range slices.Concat(m.classes...) {
		if r.dataRate < slowestFrames && !chosen.Frameless {
			return d.errorf(key, "a data_rate of %g is out of range: it must be at least %g unless channel.model is contact",
				r.dataRate, slowestFrames)
		}
	}
	return nil
}

// HasMixedRanges tells whether some pair of nodes has another range than network.range.
func (s *Scenario) HasMixedRanges() bool { return s.radios != nil && s.radios.ranges != nil }

// withRanges gives a movement the ranges of the nodes' radios.
func (s *Scenario) withRanges(movement spatial.Movement) spatial.Movement {
	if !s.HasMixedRanges() {
		return movement
	}
	return spatial.WithRanges(sealed.Key{}, movement, s.radios.class, s.radios.ranges)
}

// LongestRanges are the most metres within which any two nodes decode, and sense, each other.
func (s *Scenario) LongestRanges() (decode, sense float64) {
	if !s.HasMixedRanges() {
		return s.Network.Range, s.Channel.SenseRange
	}
	decode = cmp.Or(slices.Max(slices.Concat(s.radios.ranges...)), s.Network.Range)
	return decode, decode * (s.Channel.SenseRange / s.Network.Range)
}

// RangeFactor is the factor on network.range that would give all nodes together as many neighbours as
// their own ranges do.
func (s *Scenario) RangeFactor() float64 {
	if !s.HasMixedRanges() {
		return 1
	}
	shares := make([]float64, len(s.radios.classes))
	for _, class := range s.radios.class {
		shares[class] += 1 / float64(len(s.radios.class))
	}
	// No range gives more neighbours than one that spans the whole area.
	widest, meanSquare := math.Hypot(s.Network.Width, s.Network.Height), 0.0
	for a, toOthers := range s.radios.ranges {
		for b, metres := range toOthers {
			meanSquare += shares[a] * shares[b] * min(metres, widest) * min(metres, widest)
		}
	}
	return math.Sqrt(meanSquare) / s.Network.Range
}
