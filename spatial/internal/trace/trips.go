package trace

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// tripStep is the time between the points of a trip of the Porto taxis.
const tripStep = 15 * time.Second

var gapsColumn = tabular.NewColumn("missingdata", nil)

// trip is a row: a taxi, the time of its first point, and "[[lon,lat],[lon,lat]]".
type trip struct {
	node   *node
	start  time.Duration
	points []motion.Point
	line   int32
}

// readTrips reads the table of the Porto taxis. A taxi is absent between its trips.
func readTrips(t openTable) error {
	header, table := t.header, t.table
	who, when := header.Find(nodeColumn), header.Find(tabular.TimeColumn)
	path, gaps := header.Find(polylineColumn), header.Find(gapsColumn)
	if err := table.Use(&who, &when, &path, &gaps); err != nil {
		return err
	}
	t.format, t.transient, t.labelled = portoName, true, who.Found()
	t.unit = cmp.Or(t.unit, inDegrees)
	t.times = tabular.NewTimes(table, when, tabular.NotFound, t.options.DateOrder)
	var trips []trip
	unusable, outer := 0, outerTrips{}
	for table.Next() {
		points, err := parsePolyline(t.source, table.Cell(path))
		if err != nil {
			return table.CellError(path, err)
		}
		// Where points are missing, the times of the later ones are unknown.
		if points == nil || strings.EqualFold(table.Cell(gaps), "true") {
			unusable++
			continue
		}
		next := trip{points: points, line: int32(table.LineNumber())}
		label := table.Cell(who)
		if !who.Found() {
			label = strconv.Itoa(len(trips))
		}
		if next.node, err = t.node(label, table.LineNumber()); err != nil {
			return err
		}
		if next.start, err = t.times.Read(when, tabular.Slot{Index: len(trips)}); err != nil {
			return err
		}
		if t.times.Pending() > 0 || !outer.take(t.builder, next) {
			trips = append(trips, next)
		}
	}
	startOf := func(s tabular.Slot) *time.Duration { return &trips[s.Index].start }
	if err := t.settleTimes(startOf); err != nil {
		return err
	}
	if unusable > 0 {
		t.notef("left out %s with no points, or with missing ones", input.Count(unusable, "trip"))
	}
	t.explain([]meaning{
		{who, "node"}, {when, "start of the trip, " + t.times.Describe()},
		{path, "longitude and latitude every 15 s"}, {gaps, "whether to leave the trip out"},
	})
	for _, n := range t.nodes {
		trips = append(trips, outer.of(n)...)
	}
	driveTrips(t.builder, trips)
	return nil
}

// outerTrips keeps, of a taxi's trips on each side of the window, only the first and the last. Those give the
// trace its span, and may cut short a trip that reaches into the window.
type outerTrips map[taxiAndSide][2]trip

type taxiAndSide struct {
	taxi *node
	side int
}

// take is false for a trip that the window needs.
func (o outerTrips) take(b *builder, t trip) bool {
	side, end := b.wanted.side(t.start), t.start+time.Duration(len(t.points))*tripStep
	if b.added += len(t.points); b.added <= judgedFirst || side == 0 || b.wanted.side(end) != side {
		return false
	}
	key := taxiAndSide{t.node, side}
	ends, known := o[key]
	if !known || t.start < ends[0].start {
		ends[0] = t
	}
	if !known || t.start >= ends[1].start {
		ends[1] = t
	}
	o[key], b.thinned = ends, true
	return true
}

func (o outerTrips) of(taxi *node) (trips []trip) {
	for _, side := range []int{-1, 1} {
		if ends, known := o[taxiAndSide{taxi, side}]; known {
			trips = append(trips, ends[:]...)
		}
	}
	return slices.CompactFunc(trips, func(a, b trip) bool { return a.line == b.line })
}

// driveTrips turns trips into samples. A taxi's next trip ends one that is still under way.
func driveTrips(out *builder, trips []trip) {
	slices.SortStableFunc(trips, func(a, b trip) int { return cmp.Compare(a.start, b.start) })
	overlapping := 0
	for i, t := range trips {
		n := t.node
		if last := len(n.samples) - 1; last >= 0 && n.samples[last].time > t.start {
			overlapping++
		}
		for len(n.samples) > 0 && n.samples[len(n.samples)-1].time >= t.start {
			n.samples = n.samples[:len(n.samples)-1]
		}
		if len(n.samples) > 0 {
			n.samples[len(n.samples)-1].leaves = true
		}
		for step, at := range t.points {
			if at == missingPoint {
				out.skipped.missing++
			} else {
				n.samples = append(n.samples, sample{time: t.start + time.Duration(step)*tripStep, at: at,
					line: t.line})
			}
		}
		trips[i].points = nil
	}
	if overlapping > 0 {
		out.notef("cut short %s where the same taxi's next one starts", input.Count(overlapping, "trip"))
	}
}

// missingPoint keeps the place of a fix that a trip lacks.
var missingPoint = motion.Point{X: -2 * maxCoordinate}

func parsePolyline(in *source, cell string) (points []motion.Point, err error) {
	if tabular.IsMissing(cell) {
		return nil, nil
	}
	words := strings.FieldsFunc(cell, func(c rune) bool { return c == '[' || c == ']' || c == ',' || c == ' ' })
	if opened := strings.Count(cell, "["); len(words) != 2*(opened-1) || opened != strings.Count(cell, "]") {
		return nil, errors.New("this is no list of points; write it as in [[-8.61,41.14],[-8.62,41.15]]")
	}
	for pair := range slices.Chunk(words, 2) {
		at := missingPoint
		if !slices.ContainsFunc(pair, tabular.IsMissing) {
			if at.X, err = in.numbers.Parse(pair[0]); err != nil {
				return nil, err
			}
			if at.Y, err = in.numbers.Parse(pair[1]); err != nil {
				return nil, err
			}
		}
		points = append(points, at)
	}
	return points, nil
}
