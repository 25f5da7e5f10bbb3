package mobility

import (
	"cmp"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// SLAW is the model of human walks by Lee, Hong, Kim, Rhee and Chong (INFOCOM 2009). As in its
// authors' generator, a walker keeps its home clusters for life.
func SLAW(seed int64, nodes int, width, height float64, p synthetic.SLAWParams) motion.Movement {
	p.Waypoints, p.ClusterRatio, p.WaypointRatio = max(p.Waypoints, 1), max(p.ClusterRatio, 1), max(p.WaypointRatio, 1)
	points := fractalPoints(random.New(seed, random.Landscape, 0), p.Waypoints, p.Hurst, width, height)
	return &slaw{
		field:      field{seed, nodes, width, height},
		SLAWParams: p,
		points:     points,
		clusters:   findClusters(points, p.ClusterRange),
		pauses:     newPauseLaw(p.PauseExponent, p.MinPause.Seconds(), p.MaxPause.Seconds()),
	}
}

type slaw struct {
	field
	synthetic.SLAWParams
	points   []motion.Point
	clusters [][]int32 // each lists indexes of points
	pauses   pauseLaw
}

func (s *slaw) Track(node int) motion.Track {
	t := &slawTrack{model: s, stream: s.stream(node)}
	t.chooseHome()
	t.planTrip()
	t.at = t.visit(t.stream.IntN(len(t.unvisited)))
	if s.Speed <= 0 || len(s.points) == 1 {
		return still(t.at)
	}
	t.now = -s.Discard
	return t
}

type slawTrack struct {
	legChain
	model     *slaw
	stream    random.Stream
	home      []int32 // the clusters that the walker frequents
	unvisited []int32 // waypoints left on this trip
	arrived   bool    // the last leg was a walk, so a pause is next
}

func (t *slawTrack) Next() motion.Leg { return fromTimeZero(t.step) }

func (t *slawTrack) step() motion.Leg {
	m := t.model
	if t.arrived && m.MaxPause > 0 {
		t.arrived = false
		return t.pause(m.pauses.quantile(t.stream.Float64()))
	}
	t.arrived = true
	next := t.chooseStop()
	if next < 0 {
		t.planTrip()
		next = t.chooseStop()
	}
	if next < 0 { // the new trip leads only to where the walker stands
		return t.pause(1)
	}
	return t.walk(t.visit(next), m.Speed)
}

// chooseHome draws clusters in proportion to their size, without replacement: the winners of a
// race of exponential clocks.
func (t *slawTrack) chooseHome() {
	clusters := t.model.clusters
	order, finish := make([]int32, len(clusters)), make([]float64, len(clusters))
	for i, members := range clusters {
		order[i], finish[i] = int32(i), -math.Log(1-t.stream.Float64())/float64(len(members))
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(finish[a], finish[b]), cmp.Compare(a, b)) })
	t.home = slices.Clone(order[:1+(len(clusters)-1)/t.model.ClusterRatio])
}

// planTrip draws waypoints from the home clusters, one of which gives way to a foreign one.
func (t *slawTrack) planTrip() {
	m := t.model
	t.unvisited = t.unvisited[:0]
	swapped := t.stream.IntN(len(t.home))
	for i, cluster := range t.home {
		for i == swapped && len(t.home) < len(m.clusters) && slices.Contains(t.home, cluster) {
			cluster = int32(t.stream.IntN(len(m.clusters)))
		}
		members := m.clusters[cluster]
		wanted := max(1, int(float64(len(members))/float64(m.WaypointRatio)+t.stream.Float64()))
		for seen, waypoint := range members {
			if t.stream.IntN(len(members)-seen) < wanted {
				t.unvisited = append(t.unvisited, waypoint)
				wanted--
			}
		}
	}
}

// chooseStop picks an index of unvisited, favouring near waypoints; -1 if none leads anywhere.
func (t *slawTrack) chooseStop() int {
	m := t.model
	nearest := math.Inf(1) // weights are relative to it, so that they cannot overflow
	for _, waypoint := range t.unvisited {
		if distance := t.at.Distance(m.points[waypoint]); distance > 0 {
			nearest = min(nearest, distance)
		}
	}
	chosen, total := -1, 0.0
	for i, waypoint := range t.unvisited {
		if distance := t.at.Distance(m.points[waypoint]); distance > 0 {
			weight := math.Pow(nearest/distance, m.DistanceWeight)
			if total += weight; t.stream.Float64()*total < weight {
				chosen = i
			}
		}
	}
	return chosen
}

func (t *slawTrack) visit(index int) motion.Point {
	point, last := t.model.points[t.unvisited[index]], len(t.unvisited)-1
	t.unvisited[index] = t.unvisited[last]
	t.unvisited = t.unvisited[:last]
	return point
}
