package scenario

import (
	"fmt"
	"slices"
	"sync"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// streetMaps reads each map once, and joins each choice of its streets once.
type streetMaps struct {
	lock sync.Mutex
	read map[string]*streetMap
}

// streetMap is a map with the graphs that have been made of it, which the lock of its streetMaps guards.
type streetMap struct {
	*spatial.StreetMap
	notes  []string
	lock   *sync.Mutex
	graphs map[string]*spatial.StreetGraph
}

// readStreets is nil without a map.
func (d draft) readStreets(maps *streetMaps) (*streetMap, error) {
	m := &d.Mobility
	if len(m.Map) == 0 {
		return nil, nil
	}
	if err := input.CheckEncoding(m.Encoding); err != nil {
		return nil, d.errorf("mobility.encoding", "%v", err)
	}
	maps.lock.Lock()
	defer maps.lock.Unlock()
	var paths []string
	for _, file := range m.Map {
		paths = append(paths, string(file))
	}
	source := fmt.Sprintf("%q %q %q %q", paths, m.Coordinates, m.Encoding, m.Columns)
	if maps.read[source] == nil {
		read, notes, err := spatial.ReadStreets(sealed.Key{}, paths, m.Coordinates, m.Encoding, m.Columns)
		if err != nil {
			return nil, err
		}
		if maps.read == nil {
			maps.read = map[string]*streetMap{}
		}
		maps.read[source] = &streetMap{read, notes, &maps.lock, map[string]*spatial.StreetGraph{}}
	}
	d.realMap = maps.read[source].IsReal(sealed.Key{})
	d.warnOnce(maps.read[source].notes...)
	return maps.read[source], nil
}

func (s *Scenario) warnOnce(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(s.Warnings, warning) {
			s.Warnings = append(s.Warnings, warning)
		}
	}
}

// planStreets gives the group its streets.
func (c courseDraft) planStreets() error {
	choice := synthetic.Streets{Mode: c.Group.Streets, ByPoints: c.MapsBy == "points", OneWay: c.OneWay}
	for _, number := range c.Maps {
		if number > len(c.Mobility.Map) {
			return c.errorf("network.groups", "%s names map %d, but mobility.map has %d", c.name, number,
				len(c.Mobility.Map))
		}
		choice.Files = append(choice.Files, number-1)
	}
	c.streets.lock.Lock()
	defer c.streets.lock.Unlock()
	key := fmt.Sprint(choice, c.course.Min, c.course.Max, c.course.Round)
	if c.streets.graphs[key] == nil {
		c.streets.graphs[key] = c.streets.Graph(sealed.Key{}, choice, &c.course)
	}
	switch c.graph = c.streets.graphs[key]; {
	case c.graph != nil:
		c.course.Points = c.graph.Points
		c.warnOnce(c.graph.Notes...)
		return nil
	case choice.Mode == "" && choice.Files == nil && !choice.OneWay && !c.hasArea():
		return input.ErrorAt(string(c.Mobility.Map[0]), 0,
			"the streets have no length; check the file and mobility.coordinates")
	}
	return c.errorf("network.groups", "the map has no streets for %s; check its streets, maps, area and one_way", c.name)
}

// chooseMap settles whether nodes move on a map.
func (d draft) chooseMap() error {
	m := &d.Mobility
	m.Map = slices.DeleteFunc(m.Map, func(file protocol.File) bool { return file == "" })
	switch {
	case len(m.Map) == 0 && m.Model == "map":
		return d.errorf("mobility.model",
			"map needs mobility.map, a file of streets")
	case len(m.Map) == 0:
	case m.File != "" || d.Supplied != nil:
		return d.errorf("mobility.map", "the movement is given already, by mobility.file or the program; remove one")
	case m.Model != "map" && d.given("mobility.model"):
		// So a sweep can vary the model. A group may still keep to the streets.
		if !slices.ContainsFunc(d.Network.Groups, func(g Group) bool { return modelReads(g.ownModel(), "map") }) {
			m.Map = nil
		}
	default:
		m.Model = "map"
	}
	return nil
}

// Streets lists the lines that nodes move on, in their coordinates. It is nil without a map.
func (s *Scenario) Streets() [][]spatial.Point {
	var lines [][]spatial.Point
	type ends struct{ first, second, last spatial.Point }
	seen := map[ends]bool{}
	for _, g := range s.groups {
		if g.graph == nil {
			continue
		}
		for _, line := range g.graph.Lines {
			if key := (ends{line[0], line[1], line[len(line)-1]}); !seen[key] {
				seen[key] = true
				lines = append(lines, line)
			}
		}
	}
	return lines
}
