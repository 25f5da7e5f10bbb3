package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/xmlfile"
)

var gpxFormat = format{
	name: "gpx", traits: traits{notTable: true},
	evidence: func(h *head) strength { return certain.when(xmlfile.Root(h.text) == "gpx") },
	read: func(in *source, out *builder) error {
		out.unit, out.dated = inDegrees, true
		g := &gpxReader{xmlReader: xmlReader{in, out, xmlfile.NewReader(in.text)}}
		if err := g.walk("gpx", g.open, g.close); err != nil {
			return err
		}
		return g.done()
	},
}

// gpxReader makes a node of each track. Waypoints and routes are not movement.
type gpxReader struct {
	xmlReader
	title         string // of the current track
	track         node   // has the samples of the current track
	segment       int    // where the current segment starts in those
	point         sample // being read
	timed, placed bool   // the point has a time, and a position
	untimed       int    // points that were left out for lack of a time
}

func (g *gpxReader) open() (err error) {
	if g.Name() == "trkpt" {
		g.point, g.timed = sample{line: int32(g.Line())}, false
		g.point.at, g.placed, err = g.position("lon", "lat")
	}
	return err
}

func (g *gpxReader) close(content string) error {
	switch name, parent := g.Name(), g.Parent(); {
	case name == "name" && parent == "trk":
		g.title = input.Label(content)
	case name == "time" && parent == "trkpt" && strings.TrimSpace(content) != "":
		return g.readTime(strings.TrimSpace(content))
	case name == "trkpt" && !g.placed:
	case name == "trkpt" && g.timed:
		g.add(&g.track, g.point)
	case name == "trkpt":
		g.untimed++
	case name == "trkseg" && len(g.track.samples) > g.segment:
		samples := g.track.samples
		slices.SortStableFunc(samples[g.segment:], byTime)
		samples[len(samples)-1].leaves = true
		g.segment, g.track.pinned = len(samples), len(samples)
	case name == "trk":
		return g.closeTrack()
	}
	return nil
}

func (g *gpxReader) readTime(text string) error {
	date, err := input.ParseDate(text)
	if err != nil {
		return g.Errorf("%v", err)
	}
	readings := date.Readings(g.options.DateOrder)
	if len(readings) != 1 {
		return g.Errorf("%s may have the day or the month first; set mobility.date_order to dmy or mdy",
			input.Quote(text))
	}
	g.point.time, g.timed = readings[0], true
	return nil
}

func (g *gpxReader) closeTrack() error {
	title, samples := g.title, g.track.samples
	g.title, g.track, g.segment = "", node{}, 0
	if samples == nil {
		return nil
	}
	label := cmp.Or(title, strconv.Itoa(len(g.nodes)))
	for g.byLabel[label] != nil {
		label = fmt.Sprintf("%s (%d)", label, len(g.nodes)+1)
	}
	n, err := g.node(label, g.Line())
	if err == nil {
		n.samples = samples
	}
	return err
}

func (g *gpxReader) done() error {
	switch {
	case g.inFolder:
		g.skipped.missing += g.untimed
	case len(g.nodes) == 0 && g.untimed > 0:
		return g.errorAt(int(g.point.line), "the track points have no <time>, so they are a route and not movement; "+
			"export a recorded track")
	case len(g.nodes) == 0:
		return g.errorAt(0, "the file has no <trk> with points; "+
			"waypoints and routes are not movement, so export a recorded track")
	case g.untimed > 0:
		g.notef("left out %d track points that have no time", g.untimed)
	}
	return nil
}
