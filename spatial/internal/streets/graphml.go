package streets

import (
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/earth"
	"github.com/driftsim/driftsim/spatial/internal/motion"
	"github.com/driftsim/driftsim/spatial/internal/xmlfile"
)

var graphMLFormat = format{
	name:     "GraphML",
	evidence: func(head string) bool { return xmlfile.Root(head) == "graphml" },
	read: func(text *input.Text, b *builder) error {
		g := &graphMLReader{builder: b, Reader: xmlfile.NewReader(text), names: map[string]string{}}
		b.usual, g.junctions = earth.Degrees, map[string]motion.Point{}
		if err := g.Walk(g.open, g.close); err != nil {
			return err
		}
		return g.addLinks(g.links, g.junctions)
	},
}

// link is a street between two named junctions, as GraphML and SUMO have them.
type link struct {
	from, to string
	course   []motion.Point // nil if it is straight; it may or may not include the junctions
	rules
	line int
}

// addLinks leads each link from the very point of one junction to that of the other, so that streets join.
func (b *builder) addLinks(links []link, junctions map[string]motion.Point) error {
	for _, l := range links {
		for _, name := range []string{l.from, l.to} {
			if _, known := junctions[name]; !known {
				return b.errorAt(l.line, "the edge names the junction %s, which the file lacks; export the map again",
					input.Quote(name))
			}
		}
		from, to := junctions[l.from], junctions[l.to]
		// An undirected graph may keep a course from either end.
		if n := len(l.course); n > 1 &&
			from.Distance(l.course[n-1])+to.Distance(l.course[0]) < from.Distance(l.course[0])+to.Distance(l.course[n-1]) {
			slices.Reverse(l.course)
		}
		if !b.addLine(slices.Compact(slices.Concat([]motion.Point{from}, l.course, []motion.Point{to})), l.rules) {
			return b.errorAt(l.line, "the edge has a coordinate beyond %g; correct or remove it", largestCoordinate)
		}
	}
	return nil
}

// graphMLReader reads the graphs that OSMnx saves: nodes with x and y, and edges with tags and perhaps a geometry.
type graphMLReader struct {
	*builder
	*xmlfile.Reader
	names     map[string]string // of the attributes, by their keys
	directed  bool
	junctions map[string]motion.Point
	links     []link

	// The node or edge that is being read, and its attributes so far.
	id   string
	edge link
	data tags
}

func (g *graphMLReader) open() error {
	switch g.Name() {
	case "key":
		g.names[g.Attribute("id")] = strings.ToLower(g.Attribute("attr.name"))
	case "graph":
		g.directed = g.Attribute("edgedefault") == "directed"
	case "node":
		g.id, g.data = g.Attribute("id"), tags{}
	case "edge":
		g.edge, g.data = link{from: g.Attribute("source"), to: g.Attribute("target"), line: g.Line()}, tags{}
	}
	return nil
}

func (g *graphMLReader) close(content string) (err error) {
	switch name := g.names[g.Attribute("key")]; g.Name() {
	case "data":
		if g.Parent() == "graph" && name == "crs" {
			g.declared = strings.TrimSpace(content)
		} else if g.data != nil {
			g.data[name] = strings.TrimSpace(content)
		}
	case "node":
		names := []string{"x", "y"}
		if g.data["x"] == "" && g.data["lon"] != "" {
			names = []string{"lon", "lat"}
		} else if g.data["x"] == "" {
			return g.Errorf("node %s has no x and y; give a graph with positions, as OSMnx saves it", input.Quote(g.id))
		}
		g.junctions[g.id], err = readPoint(g.Reader, func(name string) string { return g.data[name] }, names...)
	case "edge":
		return g.closeEdge()
	}
	return err
}

func (g *graphMLReader) closeEdge() error {
	l := g.edge
	if l.rules = openToAll; g.data.isStreet() {
		l.access, g.tagged = g.data.access(), true
	}
	// OSMnx has turned each edge the way that traffic goes. An undirected graph has lost that.
	if g.directed && !g.data.is("oneway", "false", "no", "0") {
		l.direction = forwards
	}
	if text := g.data["geometry"]; text != "" {
		geometries, _, problem := scanWKT([]byte(text))
		if problem != "" {
			return g.Errorf("%s", problem)
		}
		for _, geometry := range geometries {
			if line, isLine := geometry.(orb.LineString); isLine {
				l.course = toPoints(line)
			}
		}
	}
	g.links = append(g.links, l)
	return nil
}
