package trace

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// This file judges what was read: its unit, its stray fixes and its speeds.

const (
	// smallestMap is the diagonal below which x and y are more likely degrees than metres.
	smallestMap = 3
	// smallestRoom is that diagonal for round numbers, which someone may have measured in metres.
	smallestRoom = 0.5
	// slowestWalk, in units a second, is below anything that moves in metres, and above an airliner in degrees.
	slowestWalk = 0.003
	// fastestGround, in m/s, is beyond any road vehicle or train.
	fastestGround = 100
	judgedSamples = 20_000
)

// mayBeDegrees holds for x and y that would make a town in degrees, and a tabletop in metres; or that
// change as slowly as degrees do. It goes by most samples, so that stray ones make no difference.
func mayBeDegrees(nodes []*node) bool {
	places, speeds := someSamples(nodes)
	if len(places) < 2 {
		return false
	}
	middle := motion.Point{X: median(places, func(p motion.Point) float64 { return p.X }),
		Y: median(places, func(p motion.Point) float64 { return p.Y })}
	near, tight, possible, fine := 0, 0, 0, false
	for _, p := range places {
		if math.Abs(p.X) > 180 || math.Abs(p.Y) > 180 {
			continue
		}
		possible++
		if p.Distance(middle) <= smallestRoom/2 {
			tight++
		}
		if p.Distance(middle) <= smallestMap/2.0 {
			near++
			fine = fine || math.Abs(math.Remainder(p.X, 0.01)) > 1e-9 || math.Abs(math.Remainder(p.Y, 0.01)) > 1e-9
		}
	}
	most := func(some int) bool { return 3*some >= 2*len(places) }
	slow := len(speeds) >= 2 && median(speeds, math.Abs) < slowestWalk
	small := most(tight) || fine && (most(near) || slow)
	return small && most(possible) && middle.Distance(motion.Point{}) > smallestMap
}

func median[Item any](items []Item, key func(Item) float64) float64 {
	slices.SortFunc(items, func(a, b Item) int { return cmp.Compare(key(a), key(b)) })
	return key(items[len(items)/2])
}

// someSamples picks distinct places other than the origin, and speeds other than 0, evenly from the trace.
func someSamples(nodes []*node) (places []motion.Point, speeds []float64) {
	all := 0
	for _, n := range nodes {
		all += len(n.samples)
	}
	seen := map[motion.Point]bool{{}: true}
	stride, i := all/judgedSamples+1, 0
	for _, n := range nodes {
		for ; i < len(n.samples); i += stride {
			s := n.samples[i]
			if !seen[s.at] {
				seen[s.at] = true
				places = append(places, s.at)
			}
			if i > 0 && s.at != n.samples[i-1].at && s.time != n.samples[i-1].time && !n.samples[i-1].away() {
				speeds = append(speeds, s.at.Distance(n.samples[i-1].at)/(s.time-n.samples[i-1].time).Seconds())
			}
		}
		i -= len(n.samples)
	}
	return places, speeds
}

func (d positionDraft) checkUnit() error {
	if d.unit != unstated || !mayBeDegrees(d.nodes) {
		return nil
	}
	swapped := ""
	if d.columns != nil {
		swapped = "; if the latitude comes first, name the two lat and lon with mobility.columns"
	}
	return d.errorAt(0, "x and y change so little that they may be longitude and latitude; "+
		"set mobility.coordinates to degrees or metres%s", swapped)
}

// drop removes the samples at some indexes, as dropSamples does.
func (n *node) drop(unwanted func(index int) bool) (dropped int) {
	kept := n.samples[:0]
	for i, s := range n.samples {
		if !unwanted(i) {
			kept = append(kept, s)
		} else if last := len(kept) - 1; last >= 0 && s.away() {
			kept[last].leaves = true
		}
	}
	dropped = len(n.samples) - len(kept)
	n.samples = kept
	return dropped
}

// dropLostFixes removes the (0, 0) that receivers log without a fix, unless the trace is near there.
func (d positionDraft) dropLostFixes() {
	elsewhere := false
	for _, n := range d.nodes {
		for _, s := range n.samples {
			if s.at == (motion.Point{}) {
				continue
			}
			if math.Abs(s.at.X) < 2 && math.Abs(s.at.Y) < 2 {
				return
			}
			elsewhere = true
		}
	}
	if lost := d.dropSamples(func(s sample) bool { return elsewhere && s.at == motion.Point{} }); lost > 0 {
		d.notef("left out %s at latitude 0, longitude 0, which receivers log when they have no fix",
			input.Count(lost, "sample"))
	}
}

// dropFastFixes removes the fixes that a node could reach only above mobility.max_speed. It trusts
// the node's longest run of sound steps, and works outwards from there, since the first fix may be the stray one.
func (d positionDraft) dropFastFixes() {
	reachable := func(a, b sample) bool {
		return d.unit.distance(a.at, b.at) <= d.options.MaxSpeed*(b.time-a.time).Abs().Seconds()
	}
	dropped := 0
	for _, n := range d.nodes {
		anchor, longest, run := 0, 0, 0
		for i := 1; i < len(n.samples); i++ {
			run++
			if !reachable(n.samples[i-1], n.samples[i]) {
				run = 0
			}
			if run > longest {
				anchor, longest = i, run
			}
		}
		stray := make([]bool, len(n.samples))
		for _, direction := range []int{-1, 1} {
			trusted := anchor
			for i := anchor + direction; i >= 0 && i < len(n.samples); i += direction {
				stray[i] = !reachable(n.samples[trusted], n.samples[i])
				if !stray[i] {
					trusted = i
				}
			}
		}
		dropped += n.drop(func(i int) bool { return stray[i] })
	}
	if dropped > 0 {
		d.notef("left out %s that would take more than mobility.max_speed, %g m/s",
			input.Count(dropped, "fix"), d.options.MaxSpeed)
	}
}

// judgeSteps warns of what is odd in the way from sample to sample, once that is in metres.
func (d positionDraft) judgeSteps() {
	const (
		jump   = time.Millisecond // formats without jumps write them as very short moves
		jitter = 10               // metres
	)
	var (
		steps, fast, conflicts int
		fastest                float64
		fastestAt, conflictAt  string
		longestGap             time.Duration
	)
	for _, n := range d.nodes {
		for i := 1; i < len(n.samples); i++ {
			a, b := &n.samples[i-1], &n.samples[i]
			if a.away() || a.at == b.at {
				continue
			}
			steps++
			gap, length := b.time-a.time, a.at.Distance(b.at)
			longestGap = max(longestGap, gap)
			if gap == 0 && d.transient {
				if conflicts++; conflicts == 1 {
					conflictAt = n.place(b)
				}
			}
			if speed := length / gap.Seconds(); gap > jump && length > jitter && speed > fastestGround {
				fast++
				if speed > fastest {
					fastest, fastestAt = speed, n.place(b)
				}
			}
		}
	}
	if conflicts > 0 {
		d.notef("%s (%s) put a node in a second place at the same time; it jumps to the later one",
			input.Count(conflicts, "sample"), conflictAt)
	}
	remedy := "set mobility.max_speed to leave out stray fixes"
	if 2*fast > steps || !d.transient && !d.fixes {
		remedy = "check the units of time and position, and what names the node"
	}
	if fast > 0 && d.options.MaxSpeed == 0 {
		d.notef("%d of %s are faster than %d m/s, up to a speed of %.0f m/s (%s); %s",
			fast, input.Count(steps, "step"), fastestGround, fastest, fastestAt, remedy)
	}
	if d.unit == inDegrees && d.transient && d.options.MaxGap == 0 && longestGap > 10*time.Minute {
		d.notef("nodes cross gaps of up to %s between samples in a straight line; "+
			"set mobility.max_gap to make them absent instead", input.DescribeDuration(longestGap))
	}
}
