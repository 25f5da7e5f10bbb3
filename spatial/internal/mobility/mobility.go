// Package mobility generates synthetic movement from a seed.
package mobility

import (
	"math"
	"strconv"
	"time"

	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// field is what every model shares: numbered nodes in a rectangle with a corner at the origin.
type field struct {
	seed          int64
	nodes         int
	width, height float64
}

func (f field) Nodes() int          { return f.nodes }
func (field) Label(node int) string { return strconv.Itoa(node) }
func (f field) Area() motion.Box {
	return motion.Box{Max: motion.Point{X: f.width, Y: f.height}}
}

func (f field) stream(node int) random.Stream {
	return random.NewStream(f.seed, random.Mobility, node)
}

func (f field) anywhere(stream *random.Stream) motion.Point {
	return motion.Point{X: stream.Float64() * f.width, Y: stream.Float64() * f.height}
}

// Uniform scatters nodes that never move.
func Uniform(seed int64, nodes int, width, height float64) motion.Movement {
	return uniform{field{seed, nodes, width, height}}
}

type uniform struct{ field }

func (u uniform) Track(node int) motion.Track {
	stream := u.stream(node)
	return still(u.anywhere(&stream))
}

type still motion.Point

func (s still) Next() motion.Leg {
	return motion.Leg{End: motion.Forever, From: motion.Point(s), To: motion.Point(s)}
}

const (
	// horizon lies beyond the longest run. Walkers stop there, so that time cannot overflow.
	horizon = motion.Forever / 2
	// shortestLeg keeps time advancing on a map too small to walk on.
	shortestLeg = time.Millisecond
)

// legChain chains legs, each starting where and when the one before ended.
type legChain struct {
	now time.Duration
	at  motion.Point
}

func (w *legChain) walk(to motion.Point, speed float64) motion.Leg {
	return w.advance(to, w.at.Distance(to)/speed)
}

func (w *legChain) pause(seconds float64) motion.Leg { return w.advance(w.at, seconds) }

func (w *legChain) advance(to motion.Point, seconds float64) motion.Leg {
	leg := motion.Leg{Start: w.now, End: motion.Forever, From: w.at, To: w.at}
	if w.now >= horizon {
		return leg
	}
	if left := (horizon - w.now).Seconds(); seconds < left {
		leg.End, leg.To = w.now+max(shortestLeg, time.Duration(math.Round(seconds*1e9))), to
	} else {
		leg.End, leg.To = horizon, between(w.at, to, left/seconds)
	}
	w.now, w.at = leg.End, leg.To
	return leg
}

func between(a, b motion.Point, share float64) motion.Point {
	return motion.Point{X: a.X + (b.X-a.X)*share, Y: a.Y + (b.Y-a.Y)*share}
}

// fromTimeZero gives the next leg of a node that may have set out before time 0.
func fromTimeZero(step func() motion.Leg) motion.Leg {
	leg := step()
	for leg.End <= 0 {
		leg = step()
	}
	if leg.Start < 0 {
		leg.Start, leg.From = 0, leg.At(0)
	}
	return leg
}
