package trace

import (
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
	"github.com/driftsim/driftsim/spatial/internal/xmlfile"
)

var sumoFormat = format{
	name: "sumo", alias: "fcd", traits: traits{wholeNetwork: true, notTable: true},
	// It takes XML that no other format claims, to say what is wrong with it.
	evidence: func(h *head) strength {
		return max(certain.when(xmlfile.Root(h.text) == "fcd-export"),
			likely.when(strings.HasPrefix(strings.TrimSpace(h.text), "<")))
	},
	read: func(in *source, out *builder) error {
		s := &sumoReader{xmlReader: xmlReader{in, out, xmlfile.NewReader(in.text)}}
		if err := s.walk("fcd-export", s.open, func(string) error { return nil }); err != nil {
			return err
		}
		s.chooseUnit()
		return nil
	},
}

// sumoReader reads SUMO's floating car data.
type sumoReader struct {
	xmlReader
	now, before time.Duration // of this timestep and the previous one
	kinds       map[*node]string
	listed      map[*node]time.Duration // when last, with or without a position
	// The distance covered by the speed attributes, in metres, and by x and y, in their own unit.
	driven, displaced float64
}

func (s *sumoReader) open() error {
	switch s.Name() {
	case "timestep":
		return s.openStep(s.Attribute("time"))
	case "vehicle", "person", "container":
		if s.Parent() == "vehicle" && s.Attribute("x") == "" {
			return nil // a passenger with no position of its own
		}
		if len(s.Path()) < 3 || s.Path()[1] != "timestep" {
			return s.Errorf("<%s> stands outside a <timestep>; export the file again", s.Name())
		}
		return s.openTraveller()
	}
	return nil
}

func (s *sumoReader) openStep(text string) error {
	seconds, err := s.numbers.Parse(text)
	if strings.Contains(text, ":") {
		var spelled time.Duration
		spelled, err = input.ParseDuration(text)
		seconds = spelled.Seconds()
	}
	if err != nil {
		return s.Errorf("attribute time of <timestep>: %v", err)
	}
	now, err := s.clock(seconds, s.Line())
	switch {
	case err != nil:
		return err
	case s.span == nil:
		s.span, s.now, s.before = []time.Duration{now, now}, now, now
		s.kinds, s.listed = map[*node]string{}, map[*node]time.Duration{}
	case now < s.now:
		return s.Errorf("time runs backwards, from %s to %s; put the timesteps in order",
			input.FormatSeconds(s.now), text)
	case now > s.now:
		s.before, s.now, s.span[1] = s.now, now, now
	}
	return nil
}

func (s *sumoReader) openTraveller() error {
	at, known, err := s.position("x", "y")
	if err != nil {
		return err
	}
	n, err := s.traveller(s.kinds, s.Name(), s.Attribute("id"), s.Line())
	if err != nil {
		return err
	}
	listed, seen := s.listed[n]
	s.listed[n] = s.now
	if seen && listed < s.before && len(n.samples) > 0 {
		n.samples[len(n.samples)-1].leaves = true
	}
	if !known {
		return nil
	}
	if len(n.samples) > 0 && !n.samples[len(n.samples)-1].leaves {
		s.measure(n.samples[len(n.samples)-1], at, s.Attribute("speed"))
	}
	s.add(n, sample{time: s.now, at: at, line: int32(s.Line())})
	return nil
}

func (s *sumoReader) measure(last sample, at motion.Point, speedText string) {
	if speed, err := strconv.ParseFloat(speedText, 64); err == nil {
		s.driven += speed * (s.now - last.time).Seconds()
		s.displaced += at.Distance(last.at)
	}
}

var geoOption = input.Pattern(`<fcd-output\.geo value="(true|1|on|yes)"`)

// chooseUnit tells degrees from metres, which share the attributes x and y. Speeds are the best witness:
// SUMO ignores --fcd-output.geo for a network that has no projection.
func (s *sumoReader) chooseUnit() {
	switch {
	case s.options.Coordinates != "":
	case s.driven > 1 && s.displaced > 0 && s.driven > 1000*s.displaced:
		s.unit = inDegrees
	case s.driven > 1 && s.displaced > 0:
		s.unit = inMetres
	case mayBeDegrees(s.nodes),
		geoOption().MatchString(s.Comment) && s.bounds().Min.Distance(s.bounds().Max) < smallestMap:
		s.unit = inDegrees
		s.notef("x and y were taken for longitude and latitude; if they are not, set mobility.coordinates to metres")
	}
}
