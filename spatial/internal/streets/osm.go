package streets

import (
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/xmlfile"
)

var osmFormat = format{
	name:     "OpenStreetMap XML with ways tagged highway",
	evidence: func(head string) bool { return strings.HasPrefix(head, "<") },
	read: func(text *input.Text, b *builder) error {
		b.unit, b.tagged = alwaysDegrees, true
		o := &osmReader{builder: b, Reader: xmlfile.NewReader(text), nodes: map[int64]orb.Point{}}
		err := o.Walk(o.open, o.close)
		o.addWays()
		return err
	},
}

// access is who may use a street.
type access uint8

const (
	walkers access = 1 << iota
	vehicles
	everyone = walkers | vehicles
)

// accessTo goes by the value of OpenStreetMap's tag highway. It is 0 for what is no street.
func accessTo(highway string) access {
	switch highway {
	case "", "no", "proposed", "planned", "construction", "abandoned", "disused", "razed", "raceway",
		"bus_stop", "rest_area", "services":
		return 0
	case "motorway", "motorway_link", "busway", "bus_guideway":
		return vehicles
	case "footway", "pedestrian", "path", "steps", "cycleway", "bridleway", "corridor", "platform", "elevator":
		return walkers
	}
	return everyone
}

// osmReader keeps the ways until the end, since Overpass lists nodes after the ways that use them.
type osmReader struct {
	*builder
	*xmlfile.Reader
	nodes map[int64]orb.Point
	ways  []way
	way   *way // being read
}

type way struct {
	nodes  []int64
	access access
}

func (o *osmReader) close(string) error {
	if o.Name() == "way" && o.way != nil {
		if o.way.access != 0 {
			o.ways = append(o.ways, *o.way)
		}
		o.way = nil
	}
	return nil
}

func (o *osmReader) open() error {
	switch name := o.Name(); {
	case o.Parent() == "" && name != "osm":
		return o.Errorf("XML with the root %s is no OpenStreetMap file; give one, or WKT or GeoJSON", input.Quote(name))
	case o.Attribute("action") == "delete" || o.Attribute("visible") == "false":
		// Editors keep what was deleted in the file.
	case name == "node":
		_, err := o.readNode("id")
		return err
	case name == "way":
		o.way = &way{}
	case name == "nd" && o.way != nil:
		id, err := o.readNode("ref")
		o.way.nodes = append(o.way.nodes, id)
		return err
	case name == "tag" && o.way != nil && o.Attribute("k") == "highway":
		o.way.access = accessTo(o.Attribute("v"))
	}
	return nil
}

// readNode reads a node's number and, if it is given, its position. Overpass puts that in the way.
func (o *osmReader) readNode(idName string) (int64, error) {
	id, err := strconv.ParseInt(o.Attribute(idName), 10, 64)
	if err != nil {
		return 0, o.Errorf("the %s %s is not a whole number; export the map again", idName,
			input.Quote(o.Attribute(idName)))
	}
	if o.Attribute("lon") == "" && o.Attribute("lat") == "" {
		return id, nil
	}
	var at orb.Point
	for i, name := range [2]string{"lon", "lat"} {
		if at[i], err = strconv.ParseFloat(o.Attribute(name), 64); err != nil || outOfBounds(at) {
			return 0, o.Errorf("%s is %s; write degrees with a decimal point", name, input.Quote(o.Attribute(name)))
		}
	}
	o.nodes[id] = at
	return id, nil
}

// addWays cuts a way where it names a node that the file lacks, as at the edge of an extract.
func (o *osmReader) addWays() {
	missing := 0
	for _, w := range o.ways {
		var line orb.LineString
		for _, id := range w.nodes {
			if at, known := o.nodes[id]; known {
				line = append(line, at)
				continue
			}
			missing++
			o.add(line, w.access)
			line = nil
		}
		o.add(line, w.access)
	}
	if missing > 0 {
		o.notef("ways name %d nodes that the file lacks, and are cut there", missing)
	}
}
