package engine

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/eventq"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/spatial"
)

// driftShare is how far, as a share of the channel's reach, a node may move before the regions are
// cut anew. More would widen the borders, and less would cut more often.
const driftShare = 0.1

// site is a node at the instant of a cut.
type site struct {
	at     spatial.Point
	weight float32
	node   int32
}

// divide cuts space into boxes of equal recent load, and moves each node to the region of its box.
func (w *World) divide(count int) {
	w.division.measure(w, count)
	places := make([]radio.Place, len(w.hosts))
	regions := make([]*region, count)
	for id := range regions {
		regions[id] = &region{world: w, id: id, cut: w.division.cuts}
		regions[id].loop.init(w)
	}
	if count > 1 {
		w.cut(regions, places)
	}
	w.timers.Divide(places, count)

	var reports []radio.Region
	var runners []dispatch.Region
	for id, r := range regions {
		r.stations = w.timers.Region(id)
		r.actions = eventq.NewCalendar[action](len(r.stations.Nodes))
		r.border.indexOf = make([]int32, len(r.stations.Nodes))
		reports = append(reports, radio.Region{Listener: r, Counters: &r.counters, Timers: r.stations, Tracer: r.tracer()})
		runners = append(runners, r)
	}
	for id, part := range w.channel.Divide(w.now, reports) {
		regions[id].part = part
	}
	earlier := w.regions
	w.regions, w.alone = regions, count == 1
	for _, r := range earlier {
		r.dissolve()
	}
	w.actors.SetRegions(append(runners, tickRegion{w}), min(count, w.cores()))
}

// dissolve hands a region's pending events to the regions that now own their nodes.
func (r *region) dissolve() {
	w := r.world
	w.counters.Add(&r.counters)
	r.loop.timers.Each(func(at time.Duration, rank uint64, slot int32) {
		w.regionOf(nodeOfRank(rank)).loop.timers.Push(at, rank, slot)
	})
	for r.actions.Next() < spatial.Forever {
		at, rank, a := r.actions.Pop()
		w.regionOf(a.node).actions.Push(w.now, at, rank, a)
	}
}

// cut gives the regions their boxes and the nodes their places.
func (w *World) cut(regions []*region, places []radio.Place) {
	sites := make([]site, len(w.hosts))
	for node := range sites {
		h := &w.hosts[node]
		sites[node] = site{w.epoch.Position(h.id, w.now), 1 + float32(h.recentSteps), h.id}
		h.recentSteps /= 2
	}
	inf := math.Inf(1)
	plane := spatial.Box{Min: spatial.Point{X: -inf, Y: -inf}, Max: spatial.Point{X: inf, Y: inf}}
	margin := w.division.margin
	bisect(sites, plane, regions, func(r *region, own []site) {
		for _, s := range own {
			inside := min(s.at.X-r.box.Min.X, r.box.Max.X-s.at.X, s.at.Y-r.box.Min.Y, r.box.Max.Y-s.at.Y)
			places[s.node] = radio.Place{Region: uint16(r.id), Border: inside <= margin}
		}
	})
	for _, r := range regions {
		for _, other := range regions {
			if other != r && gap(r.box, other.box) <= margin {
				r.border.adjacent = append(r.border.adjacent, other)
			}
		}
	}
}

// bisect is a k-d split: across the longer side of the sites, where their weight divides as the regions do.
func bisect(sites []site, box spatial.Box, regions []*region, place func(*region, []site)) {
	if len(regions) == 1 {
		regions[0].box = box
		place(regions[0], sites)
		return
	}
	axis := longerAxis(sites)
	half := len(regions) / 2
	middle := quantile(sites, axis, float64(half)/float64(len(regions)))
	middle = min(max(middle, *axis(&box.Min)), *axis(&box.Max))
	below := 0
	for i := range sites {
		if *axis(&sites[i].at) < middle {
			sites[i], sites[below] = sites[below], sites[i]
			below++
		}
	}
	lower, upper := box, box
	*axis(&lower.Max) = middle
	*axis(&upper.Min) = middle
	bisect(sites[:below], lower, regions[:half], place)
	bisect(sites[below:], upper, regions[half:], place)
}

// axis picks a coordinate of a point.
type axis func(*spatial.Point) *float64

func bounds(sites []site) spatial.Box {
	if len(sites) == 0 {
		return spatial.Box{}
	}
	box := spatial.Box{Min: sites[0].at, Max: sites[0].at}
	for i := range sites {
		box = box.Extend(sites[i].at)
	}
	return box
}

func longerAxis(sites []site) axis {
	if box := bounds(sites); box.Max.X-box.Min.X < box.Max.Y-box.Min.Y {
		return func(p *spatial.Point) *float64 { return &p.Y }
	}
	return func(p *spatial.Point) *float64 { return &p.X }
}

// quantile is a coordinate below which about a share of the weight lies. A histogram finds it
// without sorting.
func quantile(sites []site, axis axis, share float64) float64 {
	const bins = 1024
	box := bounds(sites)
	low := *axis(&box.Min)
	width := (*axis(&box.Max) - low) / bins
	if width == 0 {
		return low
	}
	var weights [bins + 1]float64
	total := 0.0
	for i := range sites {
		s := &sites[i]
		weights[int((*axis(&s.at)-low)/width)] += float64(s.weight)
		total += float64(s.weight)
	}
	bin := 0
	for left := share * total; bin < bins && left > weights[bin]/2; bin++ {
		left -= weights[bin]
	}
	return low + float64(bin)*width
}
