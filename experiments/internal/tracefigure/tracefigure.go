// Package tracefigure draws a trace, so that a person can see whether it was read rightly.
package tracefigure

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog/log"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial"
)

// A drawing has no more than these, so that a viewer can open it.
const (
	mostTracks, mostTrackPoints = 40, 1500
	mostDots, mostContacts      = 3000, 5000
	mostEdges, curvePoints      = 300, 400
)

// Save writes to a file of the kind that its name says, or both kinds into a folder.
func Save(t *spatial.Trace, contactTimes, interContactTimes []float64, out string) error {
	var f *figure.Figure
	if spatial.HasPositions(sealed.Key{}, t) {
		f = tracksFigure(t)
	} else {
		f = contactsFigure(t, contactTimes, interContactTimes)
	}
	paths := []string{out}
	switch strings.ToLower(filepath.Ext(out)) {
	case ".svg", ".pdf":
	case ".png", ".jpg", ".jpeg", ".html":
		return input.Errorf("--out %s: name an .svg or .pdf file, or a folder", out)
	default:
		paths = []string{filepath.Join(out, f.Name+".svg"), filepath.Join(out, f.Name+".pdf")}
	}
	for _, path := range paths {
		render := f.SVG
		if strings.EqualFold(filepath.Ext(path), ".pdf") {
			render = f.PDF
		}
		content, err := render()
		if err != nil {
			return err
		}
		if err := folder.WriteBytes(path, content); err != nil {
			return err
		}
		log.Info().Msgf("drew %s", path)
	}
	return nil
}

// timeAxis spans a trace in a unit that suits its length, and returns how to convert to that.
func timeAxis(t *spatial.Trace) (figure.Axis, func(time.Duration) float64) {
	unit, name := time.Second, "s"
	if t.Duration() > 3*time.Hour {
		unit, name = time.Hour, "h"
	}
	convert := func(d time.Duration) float64 { return float64(min(d, t.Duration())) / float64(unit) }
	return figure.Axis{Label: "Time (" + name + ")", Include: []float64{0, convert(t.Duration())}}, convert
}

func addPoint(s *figure.Series, x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

func addGap(s *figure.Series) { addPoint(s, math.NaN(), math.NaN()) }

func nodeDots(t *spatial.Trace) figure.Series {
	dots := figure.Series{Kind: figure.Dots, Colour: figure.Black}
	for node := 0; node < t.Nodes(); node += (t.Nodes()-1)/mostDots + 1 {
		at := t.Track(node).Next().From
		addPoint(&dots, at.X, at.Y)
	}
	return dots
}

// tracksFigure shows where nodes go, and when. A wrong column of nodes or times makes zigzags in both.
func tracksFigure(t *spatial.Trace) *figure.Figure {
	area := t.Area()
	x, y := "x (m)", "y (m)"
	if t.InDegrees() {
		corner := t.Original(area.Min)
		x, y = fmt.Sprintf("Metres east of longitude %.4f",
			corner.X), fmt.Sprintf("Metres north of latitude %.4f", corner.Y)
	}
	tracks := figure.Panel{
		Title: "Fixed nodes", Map: true,
		X: figure.Axis{Label: x, Include: []float64{area.Min.X, area.Max.X}},
		Y: figure.Axis{Label: y, Include: []float64{area.Min.Y, area.Max.Y}},
	}
	if t.Duration() == 0 {
		tracks.Series = []figure.Series{nodeDots(t)}
		return &figure.Figure{Name: "tracks", Panels: []figure.Panel{tracks}}
	}
	clock, toClock := timeAxis(t)
	eastward := figure.Panel{Title: "The same against time", X: clock, Y: tracks.X}
	shown := min(t.Nodes(), mostTracks)
	tracks.Title = fmt.Sprintf("Tracks of %d of the %d nodes", shown, t.Nodes())
	for i := range shown {
		node := i * t.Nodes() / shown
		way := figure.Series{Kind: figure.Line, Colour: i%(figure.Distinct-1) + 1, Dash: 1}
		if shown < figure.Distinct {
			way.Label = t.Label(node)
		}
		course := way
		for _, p := range outline(t, node) {
			addPoint(&way, p.at.X, p.at.Y)
			addPoint(&course, toClock(p.time), p.at.X)
		}
		tracks.Series, eastward.Series = append(tracks.Series, way), append(eastward.Series, course)
	}
	tracks.Series = append(tracks.Series, nodeDots(t))
	f := &figure.Figure{Name: "tracks", Panels: []figure.Panel{tracks, eastward}}
	if shown < figure.Distinct {
		f.LegendTitle = "Node"
	}
	return f
}

type trackPoint struct {
	time time.Duration
	at   spatial.Point // NaN while the node is absent
}

// outline is a node's way. Of each stretch of a long one it keeps the extremes, so that stray fixes show.
func outline(t *spatial.Trace, node int) []trackPoint {
	var all []trackPoint
	for track, now := t.Track(node), time.Duration(0); now <= t.Duration(); {
		leg := track.Next()
		now = leg.End
		if leg.Absent {
			all = append(all, trackPoint{leg.Start, spatial.Point{X: math.NaN(), Y: math.NaN()}})
			continue
		}
		if len(all) == 0 || all[len(all)-1].at != leg.From {
			all = append(all, trackPoint{leg.Start, leg.From})
		}
		all = append(all, trackPoint{leg.End, leg.To})
	}
	if len(all) <= mostTrackPoints {
		return all
	}
	var kept []trackPoint
	for stretch := range slices.Chunk(all, 5*len(all)/mostTrackPoints) {
		kept = append(kept, extremes(stretch)...)
	}
	return kept
}

// extremes picks the outermost points in all four directions, and one absence, in their order.
func extremes(stretch []trackPoint) (picked []trackPoint) {
	indexes := []int{slices.IndexFunc(stretch, func(p trackPoint) bool { return math.IsNaN(p.at.X) })}
	for _, direction := range []spatial.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
		best, farthest := -1, math.Inf(-1)
		for i, p := range stretch {
			if along := p.at.X*direction.X + p.at.Y*direction.Y; along > farthest {
				best, farthest = i, along
			}
		}
		indexes = append(indexes, best)
	}
	slices.Sort(indexes)
	for _, i := range slices.Compact(indexes) {
		if i >= 0 {
			picked = append(picked, stretch[i])
		}
	}
	return picked
}

// contactsFigure takes the contact and inter-contact times in ascending order.
func contactsFigure(t *spatial.Trace, lengths, gaps []float64) *figure.Figure {
	contacts := t.Contacts()
	clock, toClock := timeAxis(t)
	bars := figure.Series{Kind: figure.Line, Colour: 1, Dash: 1}
	starts := figure.Series{Kind: figure.Line, Colour: 1, Dash: 1}
	pairs, together := map[[2]int32]int{}, map[[2]int32]time.Duration{}
	every := len(contacts)/mostContacts + 1
	for i, c := range contacts {
		pair := [2]int32{c.A, c.B}
		pairs[pair] = cmp.Or(pairs[pair], len(pairs)+1)
		together[pair] += min(c.End, t.Duration()) - c.Start
		if i%every == 0 {
			const thinnest = 400 // of the axis, so that a brief contact shows
			addPoint(&bars, toClock(c.Start), float64(pairs[pair]))
			addPoint(&bars, toClock(max(c.End, c.Start+t.Duration()/thinnest)), float64(pairs[pair]))
			addGap(&bars)
			addPoint(&starts, toClock(c.Start), float64(i+1))
		}
	}
	title := "Contacts"
	if every > 1 {
		title = fmt.Sprintf("One contact in %d", every)
	}
	tails := figure.Panel{
		X: figure.Axis{Label: "Time (s), where above 0",
			Log: true}, Y: figure.Axis{Label: "Share that is as long or longer", Log: true},
		Series: []figure.Series{tail("Contact time", lengths), tail("Inter-contact time", gaps)},
	}
	return &figure.Figure{Name: "contacts", Panels: []figure.Panel{
		{Title: title, X: clock, Y: figure.FromZero("Pair, by its first contact"), Series: []figure.Series{bars}},
		graphPanel(t, together),
		{X: clock, Y: figure.FromZero("Contacts so far"), Series: []figure.Series{starts}},
		tails,
	}}
}

// graphPanel joins the pairs that spend most time together.
func graphPanel(t *spatial.Trace, together map[[2]int32]time.Duration) figure.Panel {
	pairs := slices.SortedFunc(maps.Keys(together), func(a, b [2]int32) int {
		return cmp.Or(cmp.Compare(together[b], together[a]), slices.Compare(a[:], b[:]))
	})
	title := "Who meets whom"
	if most := min(mostEdges, 2*t.Nodes()); len(pairs) > most {
		pairs, title = pairs[:most], fmt.Sprintf("The %d pairs with most time together", most)
	}
	edges := figure.Series{Kind: figure.Line, Colour: figure.Grey, Dash: 1}
	for _, pair := range pairs {
		for _, node := range pair {
			at := t.Track(int(node)).Next().From
			addPoint(&edges, at.X, at.Y)
		}
		addGap(&edges)
	}
	layout := figure.Axis{Label: "Layout, not a position"}
	return figure.Panel{Title: title, Map: true, X: layout, Series: []figure.Series{edges, nodeDots(t)}}
}

// tail is the complementary distribution, with more points the further out it gets.
func tail(label string, sorted []float64) figure.Series {
	s := figure.Series{Label: label, Kind: figure.Line}
	for i := 0; i < len(sorted); i += (len(sorted)-i)/curvePoints + 1 {
		if first, _ := slices.BinarySearch(sorted, sorted[i]); len(s.X) == 0 || s.X[len(s.X)-1] != sorted[i] {
			addPoint(&s, sorted[i], 1-float64(first)/float64(len(sorted)))
		}
	}
	return s
}
