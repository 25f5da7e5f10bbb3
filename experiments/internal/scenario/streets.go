package scenario

import (
	"fmt"
	"slices"
	"sync"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// streetMaps reads each map once, and joins each choice of its streets once.
type streetMaps struct {
	lock sync.Mutex
	read map[string]*streetMap
}

type streetMap struct {
	*spatial.StreetMap
	notes  []string
	graphs map[string]*spatial.StreetGraph
}

// graph gives a group's streets, or nil if it has none, and the notes on reading the map.
func (c *streetMaps) graph(m *Mobility, g *Group) (*spatial.StreetGraph, []string, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	var paths []string
	for _, file := range m.Map {
		paths = append(paths, string(file))
	}
	source := fmt.Sprintf("%q %q %q", paths, m.Coordinates, m.Encoding)
	if c.read[source] == nil {
		read, notes, err := spatial.ReadStreets(sealed.Key{}, paths, m.Coordinates, m.Encoding)
		if err != nil {
			return nil, nil, err
		}
		if c.read == nil {
			c.read = map[string]*streetMap{}
		}
		c.read[source] = &streetMap{read, notes, map[string]*spatial.StreetGraph{}}
	}
	var files []int
	for _, number := range g.Maps {
		files = append(files, number-1)
	}
	streets, choice := c.read[source], fmt.Sprint(g.Streets, files)
	if streets.graphs[choice] == nil {
		streets.graphs[choice] = streets.Graph(sealed.Key{}, g.Streets, files)
	}
	return streets.graphs[choice], streets.notes, nil
}

// chooseMap settles whether nodes move on a map.
func (d draft) chooseMap() error {
	m := &d.Mobility
	m.Map = slices.DeleteFunc(m.Map, func(file protocol.File) bool { return file == "" })
	switch {
	case len(m.Map) == 0 && m.Model == "map":
		return d.errorf("mobility.model",
			"map needs mobility.map, a file of streets in WKT, GeoJSON or OpenStreetMap XML")
	case len(m.Map) == 0:
	case m.File != "" || d.Supplied != nil:
		return d.errorf("mobility.map", "the movement is given already, by mobility.file or the program; remove one")
	case m.Model != "map" && d.given("mobility.model"):
		// So a sweep can vary the model.
		m.Map = nil
	default:
		m.Model = "map"
	}
	return nil
}

// readStreets gives each group its streets, and takes the area from them.
func (d draft) readStreets(maps *streetMaps) error {
	m, n := &d.Mobility, &d.Network
	if m.Model != "map" {
		return nil
	}
	if err := input.CheckEncoding(m.Encoding); err != nil {
		return d.errorf("mobility.encoding", "%v", err)
	}
	for i := range d.groups {
		g := &d.groups[i]
		if len(g.Maps) > 0 && slices.Max(g.Maps) > len(m.Map) {
			return d.errorf("network.groups", "%s names map %d, but mobility.map has %d", g.label(i),
				slices.Max(g.Maps), len(m.Map))
		}
		graph, notes, err := maps.graph(m, &g.Group)
		switch {
		case err != nil:
			return err
		case graph == nil && g.Streets == "" && len(g.Maps) == 0:
			return input.ErrorAt(string(m.Map[0]), 0,
				"the streets have no length; check the file and mobility.coordinates")
		case graph == nil:
			return d.errorf("network.groups", "the map has no streets for %s; check its streets and maps", g.label(i))
		}
		g.graph = graph
		for _, note := range slices.Concat(notes, graph.Notes) {
			if !slices.Contains(d.Warnings, note) {
				d.Warnings = append(d.Warnings, note)
			}
		}
	}
	area := d.Movement().Area()
	n.Width, n.Height = max(1, area.Max.X-area.Min.X), max(1, area.Max.Y-area.Min.Y)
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
