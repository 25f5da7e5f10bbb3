package check

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/random"
)

// draw makes one seed's faults, which all but those of the kind stop have ended by an instant.
//
// Seeds differ in their kinds, as in swarm testing (Groce et al., ISSTA 2012), and in their time scale.
// One has three long partitions, and the next ten quick crashes within a second. A bug that needs one
// mix is then not hidden by another.
func draw(seed int64, kinds []string, nodes, most int, until time.Duration) []fault {
	r := random.New(seed, random.DrawnFaults, 0)
	chosen := slices.DeleteFunc(slices.Clone(kinds), func(string) bool { return r.IntN(2) == 0 })
	if len(chosen) == 0 {
		chosen = []string{kinds[r.IntN(len(kinds))]}
	}
	span := logUniform(r, until/30, until)
	start := time.Duration(r.Float64() * r.Float64() * float64(until-span))
	longest := logUniform(r, until/300, until/2)

	var faults []fault
	for range 1 + r.IntN(most) {
		f := fault{kind: chosen[r.IntN(len(chosen))], from: (start + time.Duration(r.Float64()*float64(span))).Truncate(grain)}
		f.until = min(f.from+max(grain, logUniform(r, longest/10, longest).Truncate(grain)), until)
		f.drawTargets(r, nodes)
		if f.until > f.from && f.fitsAmong(faults, nodes) {
			faults = append(faults, f)
		}
	}
	return faults
}

// grain keeps drawn times short to read.
const grain = time.Millisecond

func logUniform(r *rand.Rand, least, most time.Duration) time.Duration {
	least = max(least, 1)
	return time.Duration(float64(least) * math.Pow(float64(max(most, least))/float64(least), r.Float64()))
}

func (f *fault) drawTargets(r *rand.Rand, nodes int) {
	switch f.kind {
	case partition, oneWay:
		f.nodes = r.Perm(nodes)[:1+r.IntN(max(nodes/2, 1))]
		slices.Sort(f.nodes)
		f.direction = []string{"in", "out"}[r.IntN(2)]
	case loss, duplicate:
		f.value = float64(1+r.IntN(6)) / 10
	case drift:
		f.nodes, f.value = []int{r.IntN(nodes)}, []float64{0.5, 0.8, 1.25, 2}[r.IntN(4)]
	case stop:
		f.kind, f.nodes, f.until = crash, []int{r.IntN(nodes)}, never
	default:
		f.nodes = []int{r.IntN(nodes)}
	}
}

// fitsAmong keeps a fault from ending another, and leaves a majority of the nodes that never stop.
func (f *fault) fitsAmong(faults []fault, nodes int) bool {
	splits := func(f *fault) bool { return f.kind == partition || f.kind == oneWay }
	for i := range faults {
		other := &faults[i]
		sameTarget := splits(f) && splits(other) || f.kind == other.kind && slices.Equal(f.nodes, other.nodes)
		if sameTarget && f.from <= other.until && other.from <= f.until {
			return false
		}
	}
	return keepsMajority(append(slices.Clip(faults), *f), nodes) && (nodes > 1 || !splits(f))
}

func keepsMajority(faults []fault, nodes int) bool {
	stopped := 0
	for _, f := range faults {
		if f.kind == crash && f.until == never {
			stopped++
		}
	}
	return 2*stopped < nodes
}
