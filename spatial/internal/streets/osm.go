package streets

import (
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
	"github.com/driftsim/driftsim/spatial/internal/xmlfile"
)

var osmFormat = format{
	name: "OpenStreetMap XML",
	// It takes XML that no other format claims, to say what is wrong with it.
	evidence: func(head string) bool { return strings.HasPrefix(head, "<") },
	read: func(text *input.Text, b *builder) error {
		o := &osmReader{osmData: newOSMData(b), Reader: xmlfile.NewReader(text)}
		if err := o.Walk(o.open, o.close); err != nil {
			return err
		}
		return o.addWays()
	},
}

// osmData is OpenStreetMap's nodes and ways, from any of its formats. It keeps the ways until the end,
// since Overpass lists nodes after the ways that use them.
type osmData struct {
	*builder
	nodes map[int64]motion.Point
	ways  []way // only the streets
}

type way struct {
	nodes []int64
	rules
}

func newOSMData(b *builder) *osmData {
	b.declared, b.tagged = "EPSG:4326", true
	return &osmData{builder: b, nodes: map[int64]motion.Point{}}
}

func (o *osmData) keepWay(nodes []int64, t tags) {
	switch r := t.rules(); {
	case r.access != 0:
		o.ways = append(o.ways, way{nodes, r})
	case t.isStreet():
		o.closed++
	}
}

// checkRemark refuses an answer of Overpass that ends with an error, since it looks whole.
func (o *osmData) checkRemark(remark string, line int) error {
	if !strings.Contains(remark, "error") {
		return nil
	}
	return o.errorAt(line, "the export is incomplete, as Overpass remarks: %s; "+
		"ask again, with a smaller area or a longer [timeout:]", input.Quote(strings.TrimSpace(remark)))
}

// addWays cuts a way where it names a node that the file lacks, as at the edge of an extract.
func (o *osmData) addWays() error {
	missing := 0
	for _, w := range o.ways {
		var line []motion.Point
		for i, id := range w.nodes {
			at, known := o.nodes[id]
			if known {
				line = append(line, at)
			} else {
				missing++
			}
			if !known || i == len(w.nodes)-1 {
				if !o.addLine(line, w.rules) {
					return o.errorAt(0, "a node is not on the globe; export the map again")
				}
				line = nil
			}
		}
	}
	if o.ways != nil && o.streets == nil {
		return o.errorAt(0, `the ways have no positions; export their nodes too, as with "out geom;" in Overpass`)
	}
	if missing > 0 {
		o.notef("ways name %d nodes that the file lacks, and are cut there", missing)
	}
	return nil
}

type osmReader struct {
	*osmData
	*xmlfile.Reader
	// The nodes and tags of the way that is being read. Outside one, tags is nil.
	refs []int64
	tags tags
	// untagged is the position of the node that is being read, until a tag makes it a place.
	untagged []motion.Point
}

func (o *osmReader) open() error {
	switch name := o.Name(); {
	case o.Parent() == "" && name != "osm":
		return o.Errorf("XML with the root %s is no OpenStreetMap file; give a map in one of these: "+
			"OpenStreetMap XML, GraphML, a SUMO network (.net.xml)", input.Quote(name))
	case o.Attribute("action") == "delete" || o.Attribute("visible") == "false":
		// Editors keep what was deleted in the file.
	case name == "node":
		id, err := o.readNode("id")
		if at, placed := o.nodes[id]; placed && o.ofPlaces {
			o.untagged = []motion.Point{at}
		}
		return err
	case name == "tag" && o.Parent() == "node":
		o.points, o.untagged = append(o.points, o.untagged...), nil
	case name == "way":
		o.refs, o.tags = nil, tags{}
	case name == "nd" && o.tags != nil:
		id, err := o.readNode("ref")
		o.refs = append(o.refs, id)
		return err
	case name == "tag" && o.tags != nil:
		o.tags[o.Attribute("k")] = o.Attribute("v")
	}
	return nil
}

func (o *osmReader) close(content string) error {
	switch o.Name() {
	case "node":
		o.untagged = nil
	case "way":
		o.keepWay(o.refs, o.tags)
		o.tags = nil
	case "remark":
		return o.checkRemark(content, o.Line())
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
	if o.Attribute("lon") != "" || o.Attribute("lat") != "" {
		o.nodes[id], err = readPoint(o.Reader, o.Attribute, "lon", "lat")
	}
	return id, err
}

// readPoint reads the values of two names in an XML file.
func readPoint(x *xmlfile.Reader, valueOf func(name string) string, names ...string) (motion.Point, error) {
	var values [2]float64
	for i, name := range names {
		var err error
		if values[i], err = strconv.ParseFloat(valueOf(name), 64); err != nil || outOfBounds(motion.Point{X: values[i]}) {
			return motion.Point{}, x.Errorf("%s is %s; write a number with a decimal point", name,
				input.Quote(valueOf(name)))
		}
	}
	return motion.Point{X: values[0], Y: values[1]}, nil
}
