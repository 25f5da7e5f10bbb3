package streets

import (
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
	"github.com/driftsim/driftsim/spatial/internal/xmlfile"
)

var sumoFormat = format{
	name:     "a SUMO network",
	evidence: func(head string) bool { return xmlfile.Root(head) == "net" },
	read: func(text *input.Text, b *builder) error {
		s := &sumoReader{Reader: xmlfile.NewReader(text), junctions: map[string]motion.Point{}}
		if err := s.Walk(s.open, func(string) error { return nil }); err != nil {
			return err
		}
		// SUMO drives in the file's own metres, whatever they were projected from.
		b.declared, b.tagged = "metres", true
		return b.addLinks(s.links, s.junctions)
	},
}

// sumoReader follows the middle of each edge. It leaves out the lanes' offsets, and the ways within junctions.
type sumoReader struct {
	*xmlfile.Reader
	junctions map[string]motion.Point
	links     []link
	inStreet  bool // the current edge is the last of links
}

func (s *sumoReader) open() (err error) {
	switch s.Name() {
	case "junction":
		s.junctions[s.Attribute("id")], err = readPoint(s.Reader, s.Attribute, "x", "y")
	case "edge":
		function := s.Attribute("function")
		if s.inStreet = function == "" || function == "normal"; s.inStreet {
			l := link{from: s.Attribute("from"), to: s.Attribute("to"), rules: rules{direction: forwards}, line: s.Line()}
			l.course, err = s.shape()
			s.links = append(s.links, l)
		}
	case "lane":
		if s.inStreet {
			s.links[len(s.links)-1].access |= laneAccess(s.Attribute("allow"), s.Attribute("disallow"))
		}
	}
	return err
}

// shape reads positions such as "0,0 300,400,12".
func (s *sumoReader) shape() (points []motion.Point, err error) {
	for position := range strings.FieldsSeq(s.Attribute("shape")) {
		x, rest, _ := strings.Cut(position, ",")
		y, _, _ := strings.Cut(rest, ",")
		values := map[string]string{"x": x, "y": y}
		at, err := readPoint(s.Reader, func(name string) string { return values[name] }, "x", "y")
		if err != nil {
			return nil, err
		}
		points = append(points, at)
	}
	return points, nil
}

// laneAccess reads SUMO's lists of vehicle classes. Rails and waterways are open to none of ours.
func laneAccess(allow, disallow string) (allowed access) {
	lists := func(classes, class string) bool {
		return classes == "all" || slices.Contains(strings.Fields(classes), class)
	}
	for class, who := range map[string]access{"pedestrian": walkers, "passenger": cars, "bicycle": others, "bus": others} {
		if lists(allow, class) || allow == "" && !lists(disallow, class) {
			allowed |= who
		}
	}
	return allowed
}
