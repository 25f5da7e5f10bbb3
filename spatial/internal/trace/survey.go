package trace

import (
	"context"
	"math"
	"strconv"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/index"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Connectivity describes the radio graph of a trace, over evenly spaced instants. Shares and the
// degree are means over all present nodes at all those instants.
type Connectivity struct {
	Instants    int     `json:"instants"`
	MeanPresent float64 `json:"mean_present"`
	MeanDegree  float64 `json:"mean_degree"`
	// Isolated is the share of nodes with no neighbour.
	Isolated float64 `json:"isolated_share"`
	// Largest is the share of nodes in the largest connected component.
	Largest float64 `json:"largest_component_share"`
	// Connected is the share of instants at which there are nodes, and they form one component.
	Connected float64 `json:"connected_share"`
}

const (
	surveyInstants  = 200
	surveyPositions = 300_000 // a large trace gets fewer instants
	surveyMaxPairs  = 50_000_000
)

// survey measures a trace's connectivity. The radio range is in metres.
func survey(ctx context.Context, t *Trace, radioRange float64) (Connectivity, error) {
	c := Connectivity{Instants: min(max(surveyPositions/t.Nodes(), 3), surveyInstants)}
	if t.duration == 0 {
		c.Instants = 1
	}
	var recorded *index.Epoch
	if t.contactList != nil {
		recorded = index.NewIndex(t, index.Radii{})
	}
	cursors := follow(t)
	for i := range c.Instants {
		if err := ctx.Err(); err != nil {
			return c, err
		}
		now := time.Duration((float64(i) + 0.5) / float64(c.Instants) * float64(t.duration))
		if recorded != nil {
			recorded = recorded.At(now)
			c.add(recorded, now)
			continue
		}
		frozen := snapshot{area: t.area}
		for node := range cursors {
			if at, present := cursors[node].At(now); present {
				frozen.positions = append(frozen.positions, at)
			}
		}
		if frozen.closePairs(radioRange) > surveyMaxPairs {
			return c, input.ErrorAt(t.path, 0, "at a range of %g m the nodes have too many links to count; "+
				"check the file's units, or lower network.range", radioRange)
		}
		if frozen.positions != nil {
			c.add(index.NewIndex(frozen, index.Radii{Decode: radioRange, Sense: radioRange}), 0)
		}
	}
	nodes := max(c.MeanPresent, 1)
	c.MeanPresent, c.Connected = c.MeanPresent/float64(c.Instants), c.Connected/float64(c.Instants)
	c.MeanDegree, c.Isolated, c.Largest = c.MeanDegree/nodes, c.Isolated/nodes, c.Largest/nodes
	if recorded != nil && t.duration > 0 {
		c.MeanDegree = exactDegree(t)
	}
	return c, nil
}

// exactDegree needs no sampling, which short contacts would slip through.
func exactDegree(t *Trace) float64 {
	present, linked := 0.0, 0.0
	for _, n := range t.nodes {
		present += n.presence(t.duration).Seconds()
	}
	for _, c := range t.contactList {
		linked += 2 * (min(c.End, t.duration) - c.Start).Seconds()
	}
	return linked / max(present, time.Nanosecond.Seconds())
}

// add sums up one instant by a breadth-first search of each component.
func (c *Connectivity) add(graph *index.Epoch, now time.Duration) {
	seen, largest, present := make([]bool, graph.Nodes()), 0, 0
	var component, neighbours []int32
	for first := range seen {
		if seen[first] || !graph.Present(int32(first), now) {
			continue
		}
		seen[first], component = true, append(component[:0], int32(first))
		for i := 0; i < len(component); i++ {
			neighbours = graph.AppendNeighbours(neighbours[:0], component[i], now)
			c.MeanDegree += float64(len(neighbours))
			for _, neighbour := range neighbours {
				if !seen[neighbour] {
					seen[neighbour], component = true, append(component, neighbour)
				}
			}
		}
		largest = max(largest, len(component))
		present += len(component)
		if len(component) == 1 {
			c.Isolated++
		}
	}
	c.Largest += float64(largest)
	c.MeanPresent += float64(present)
	if largest == present && present > 0 {
		c.Connected++
	}
}

// snapshot is the present nodes, standing still. Indexing one costs the same however long the
// trace is, unlike following every link through time.
type snapshot struct {
	positions []motion.Point
	area      motion.Box
}

func (s snapshot) Nodes() int          { return len(s.positions) }
func (snapshot) Label(node int) string { return strconv.Itoa(node) }
func (s snapshot) Area() motion.Box    { return s.area }
func (s snapshot) Track(node int) motion.Track {
	return &track{samples: []sample{{at: s.positions[node]}}}
}

// closePairs counts the pairs that share a square of the given side: roughly the links.
func (s snapshot) closePairs(side float64) (pairs int64) {
	squares := map[motion.Point]int64{}
	for _, at := range s.positions {
		square := motion.Point{X: math.Floor(at.X / side), Y: math.Floor(at.Y / side)}
		pairs += squares[square]
		squares[square]++
	}
	return pairs
}
