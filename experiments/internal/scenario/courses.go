package scenario

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// frame is the coordinates in which places are given.
type frame interface {
	Locate(spatial.Point) (spatial.Point, bool)
	Read(path, columns string) (lines [][]spatial.Point, points []spatial.Point, notes []string, err error)
}

// courseDraft makes one group's course from its keys and the files that they name.
type courseDraft struct {
	draft
	*group
	frame   frame
	streets *streetMap // nil without a map
}

// planCourses gives each group its places and streets, and takes the area from them.
func (d draft) planCourses(maps *streetMaps) error {
	if d.OnContacts() || d.Supplied != nil || d.Network.Layout != "" {
		return nil
	}
	streets, err := d.readStreets(maps)
	if err != nil {
		return err
	}
	plan, allPlaced := courseDraft{draft: d, streets: streets}, true
	if plan.frame = spatial.FrameOf(sealed.Key{}, nil, d.Trace); streets != nil {
		plan.frame, d.extent = spatial.FrameOf(sealed.Key{}, streets.StreetMap, nil), streets.Area(sealed.Key{})
	} else if d.Trace != nil {
		d.extent = d.Trace.Area()
	}
	for i := range d.groups {
		plan.group = &d.groups[i]
		if err := plan.make(); err != nil {
			return err
		}
		allPlaced = allPlaced && (plan.course.Places != nil || plan.course.Routes != nil || plan.hasArea())
	}
	if streets != nil || d.Trace != nil || allPlaced && !d.given("network.width") {
		area := d.Movement().Area()
		d.Network.Width, d.Network.Height = max(1, area.Max.X-area.Min.X), max(1, area.Max.Y-area.Min.Y)
	}
	return nil
}

func (g *group) hasArea() bool { return g.course.Min != g.course.Max }

func (c courseDraft) refuse(format string, args ...any) error {
	return c.errorf("network.groups", "%s: %s", c.name, fmt.Sprintf(format, args...))
}

func (c courseDraft) make() error {
	model := c.modelOf(&c.Group)
	c.course.Kind, c.course.FirstNode = model, c.first
	switch needsMap := model == "map" || model == "random-turns"; {
	case needsMap && c.streets == nil:
		return c.refuse("the model %s needs mobility.map", model)
	case model == "route" && c.Route == "":
		return c.refuse("the model route needs route, a file with a line through the stops")
	case model == "slaw" && c.mobility(c.Mobility).Speed == 0 && len(c.Network.Groups) > 0:
		return c.errorf("network.groups", "the speed of %s must be above 0 for slaw", c.name)
	}
	for _, step := range []struct {
		key  string
		plan func() error
	}{
		{"area", c.planArea}, {"places", c.planPlaces}, {"streets", c.planStreets},
		{"route", c.planRoutes}, {"pois", c.planSights}, {"step", c.planSteps},
	} {
		if !c.reads(c.group, step.key) {
			continue
		}
		if err := step.plan(); err != nil {
			return err
		}
	}
	// A first stop is where the user wants the node at time 0.
	if c.course.FirstStop == 0 {
		c.course.Discard = time.Hour
	}
	override(&c.course.Discard, c.Discard)
	c.course.Unsteady = c.Discard != nil && c.reads(c.group, "discard")
	return nil
}

// numbers reads a text such as "10,20". It is nil if the text has anything else.
func numbers(text string) (all []float64) {
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(", ;[]()", r) }) {
		number, err := input.ParseNumber(word)
		if err != nil || math.Abs(number) > 1e9 {
			return nil
		}
		all = append(all, number)
	}
	return all
}

// locate converts a place that the scenario gives.
func (c courseDraft) locate(x, y float64) (spatial.Point, error) {
	if c.Corner != "" && c.streets != nil {
		return spatial.Point{X: x, Y: c.extent.Max.Y - y}, nil
	}
	at, possible := c.frame.Locate(spatial.Point{X: x, Y: y})
	if !possible {
		return at, c.refuse("(%g, %g) is no longitude and latitude; give places as the map or trace has them", x, y)
	}
	return at, nil
}

func (c courseDraft) planArea() error {
	switch n := numbers(c.Area); {
	case c.Area == "":
		return nil
	case len(n) == 3 && n[2] >= 0.001 && c.course.Kind != "slaw":
		centre, err := c.locate(n[0], n[1])
		c.course.Min, c.course.Round = spatial.Point{X: centre.X - n[2], Y: centre.Y - n[2]}, true
		c.course.Max = spatial.Point{X: centre.X + n[2], Y: centre.Y + n[2]}
		c.warnIfFar("area", centre)
		return err
	case len(n) == 4 && n[0] < n[2] && n[1] < n[3]:
		one, oneErr := c.locate(n[0], n[1])
		other, otherErr := c.locate(n[2], n[3])
		box := spatial.Box{Min: one, Max: one}.Extend(other)
		c.course.Min, c.course.Max = box.Min, box.Max
		c.warnIfFar("area", one)
		return cmp.Or(oneErr, otherErr)
	}
	return c.refuse(`%s is no area; write "west,south,east,north", or, except for slaw, "x,y,radius"`,
		input.Quote(c.Area))
}

// warnIfFar catches coordinates of another kind than the map's or the trace's.
func (c courseDraft) warnIfFar(key string, at spatial.Point) {
	size := c.extent.Min.Distance(c.extent.Max)
	if away := at.Distance(c.extent.Min); size > 0 && away > 3*size+1000 {
		c.warnOnce(fmt.Sprintf("%s has its %s far from the map or trace; give x and y, or longitude and latitude, "+
			"as that file has them", c.name, key))
	}
}

func (c courseDraft) planPlaces() (err error) {
	var places []spatial.Point
	if c.PlacesFile != "" {
		if places, err = c.readPoints(c.PlacesFile); err != nil {
			return err
		}
	}
	for _, text := range c.Places {
		n := numbers(text)
		if len(n) != 2 {
			return c.refuse(`%s is no place; write places = ["x,y", "x,y"]`, input.Quote(text))
		}
		at, err := c.locate(n[0], n[1])
		if err != nil {
			return err
		}
		places = append(places, at)
	}
	for _, at := range places {
		c.warnIfFar("places", at)
	}
	if places != nil && c.Area != "" {
		return c.refuse("it has both places and an area; remove one")
	}
	if nodes := c.end - c.first; nodes < len(places) {
		c.warn("%s has %d nodes, so it takes only the first of its %d places", c.name, nodes, len(places))
	}
	c.course.Places = places
	return nil
}

// read takes the lines and the points of a file in a format of maps, or of a table of places.
func (c courseDraft) read(file protocol.File) (lines [][]spatial.Point, points []spatial.Point, err error) {
	lines, points, notes, err := c.frame.Read(string(file), c.Columns)
	c.warnOnce(notes...)
	return lines, points, err
}

func noPoints(file protocol.File) error {
	return input.ErrorAt(string(file), 0, "found no points; give POINT (x y) in WKT, points in GeoJSON, "+
		"tagged nodes in OpenStreetMap's XML or JSON, or a table with the columns x and y, or lon and lat")
}

func (c courseDraft) readPoints(file protocol.File) ([]spatial.Point, error) {
	_, points, err := c.read(file)
	if err == nil && len(points) == 0 {
		return nil, noPoints(file)
	}
	return points, err
}

// index gives the numbers of some points among the course's. With streets, each becomes the nearest point of those.
func (c courseDraft) index(file protocol.File, points []spatial.Point) (numbers []int32) {
	farthest := 0.0
	for _, at := range points {
		if c.graph == nil {
			numbers, c.course.Points = append(numbers, int32(len(c.course.Points))), append(c.course.Points, at)
			continue
		}
		number, distance := c.graph.Nearest(at)
		numbers, farthest = append(numbers, number), max(farthest, distance)
	}
	if farthest > 1 {
		c.warnOnce(fmt.Sprintf("%s: the points were moved by up to %.0f m, to the nearest points of the streets of %s",
			filepath.Base(string(file)), farthest, c.name))
	}
	return numbers
}

func (c courseDraft) planRoutes() error {
	lines, stops, err := c.read(c.Route)
	switch {
	case err != nil:
		return err
	case lines == nil && len(stops) == 0:
		return noPoints(c.Route)
	case lines == nil: // A list of stops is one route.
		lines = append(lines, stops)
	}
	for _, line := range lines {
		if c.FirstStop > len(line) {
			return c.refuse("first_stop is %d, but a route has only %d stops; lower it", c.FirstStop, len(line))
		}
		c.course.Routes = append(c.course.Routes, c.index(c.Route, line))
	}
	c.course.Shuttle, c.course.FirstStop = c.RouteType == "shuttle", c.FirstStop
	return nil
}

func (c courseDraft) planSights() error {
	shares, sum := c.POIShares, 0.0
	if len(shares) == 0 {
		shares = slices.Repeat([]float64{1 / float64(len(c.POIs))}, len(c.POIs))
	}
	for _, share := range shares {
		sum += share
	}
	if len(shares) != len(c.POIs) || sum > 1+1e-9 {
		return c.refuse("poi_shares needs one share for each file of pois, with a sum of at most 1")
	}
	for _, file := range c.POIs {
		points, err := c.readPoints(file)
		if err != nil {
			return err
		}
		c.course.Sights = append(c.course.Sights, c.index(file, points))
	}
	c.course.Shares = shares
	return nil
}

func (c courseDraft) planSteps() error {
	step := c.Step
	if len(step) == 0 {
		step = []float64{0, 50}
	}
	c.course.MinStep, c.course.MaxStep = step[0], step[len(step)-1]
	if len(step) > 2 || c.course.MinStep > c.course.MaxStep || c.course.MaxStep == 0 {
		return c.refuse("step is one length above 0, or the least and the greatest, such as [0, 50]")
	}
	return nil
}
