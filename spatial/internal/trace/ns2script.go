package trace

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// untimed commands run while the file is loaded, before time 0.
const untimed = time.Duration(-1)

type ns2Kind uint8

// The kinds that set a coordinate double as its index.
const (
	setX ns2Kind = iota
	setY
	setZ
	setdest
	setdest3D
	switchOn
	switchOff
)

type ns2Move struct {
	time   time.Duration
	target [3]float64
	speed  float64
	line   int32
	kind   ns2Kind
}

func inOrderOfEffect(a, b ns2Move) int {
	return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.line, b.line), cmp.Compare(a.kind, b.kind))
}

// ns2Script is one node's commands.
type ns2Script struct {
	moves []ns2Move
	line  int // the first that names the node
	start [3]float64
	jumps int
	// unplacedAt has the times of the commands that set X_ or Y_ to NaN.
	unplacedAt map[time.Duration]bool
}

// skipPlacement leaves out the position that is set at some time, and counts it once for both coordinates.
func (s *ns2Script) skipPlacement(at time.Duration, counts *skipped) {
	if s.unplacedAt == nil {
		s.unplacedAt = map[time.Duration]bool{}
	}
	if !s.unplacedAt[at] {
		counts.missing++
	}
	s.unplacedAt[at] = true
}

// dropHalfPlacements removes the other coordinate of the positions that were skipped.
func (s *ns2Script) dropHalfPlacements() {
	s.moves = slices.DeleteFunc(s.moves, func(move ns2Move) bool {
		return move.kind <= setY && s.unplacedAt[move.time]
	})
}

const noStart = `has no starting position; add its "set X_" and "set Y_" lines, or check whether the file is truncated`

// check finds the starting position: the coordinates that are set before the node first moves.
func (s *ns2Script) check() (line int, problem string) {
	var known [3]bool
	moved := false
	for _, move := range s.moves {
		switch {
		case move.kind == setdest3D && !known[setZ]:
			return int(move.line), "has a setdest with four values but no \"set Z_\", so the third may be a height " +
				"or a speed; if BonnMotion wrote this, read its .movements.gz instead"
		case move.kind >= switchOn:
		case move.kind >= setdest:
			moved = true
		case !moved && (!known[move.kind] || move.time <= 0):
			s.start[move.kind], known[move.kind] = move.target[move.kind], true
		}
	}
	if !known[setX] || !known[setY] {
		return s.line, noStart
	}
	return 0, ""
}

func flat(p [3]float64) motion.Point { return motion.Point{X: p[0], Y: p[1]} }

// play follows the commands in order. Each one ends the leg under way at the point reached.
// Speeds are in m/s even if positions are degrees, so distance gives metres.
func (s *ns2Script) play(distance func(from, to motion.Point) float64) []sample {
	// A node whose first switch turns it on is off until then.
	first := slices.IndexFunc(s.moves, func(move ns2Move) bool { return move.kind >= switchOn })
	off := first >= 0 && s.moves[first].kind == switchOn
	samples := make([]sample, 1, len(s.moves)+1)
	samples[0] = sample{at: flat(s.start), line: int32(s.line), absent: off}
	at, leg := s.start, ns2Move{}
	record := func(t time.Duration) {
		if last := samples[len(samples)-1]; last.time != t || last.at != flat(at) || last.absent != off {
			samples = append(samples, sample{time: t, at: flat(at), line: leg.line, absent: off})
		}
	}
	endLeg := func(now time.Duration) {
		seconds := math.Hypot(distance(flat(at), flat(leg.target)), at[2]-leg.target[2]) / leg.speed
		if leg.speed == 0 || seconds == 0 {
			return
		}
		if available := (now - leg.time).Seconds(); seconds <= available+1e-9 {
			at, now = leg.target, min(now, leg.time+input.Seconds(seconds))
		} else {
			for axis := range at {
				at[axis] += (leg.target[axis] - at[axis]) * available / seconds
			}
		}
		record(now)
	}
	for _, move := range s.moves {
		if move.time == untimed || move.kind == setZ {
			continue
		}
		endLeg(move.time)
		if move.kind >= switchOn { // the leg goes on
			off, leg.time = move.kind == switchOff, move.time
			record(move.time)
			continue
		}
		record(move.time)
		leg = move
		switch move.kind {
		case setdest:
			leg.target[2] = at[2]
		case setX, setY:
			if at[move.kind] != move.target[move.kind] {
				s.jumps++
			}
			at[move.kind] = move.target[move.kind]
			record(move.time)
		}
	}
	endLeg(input.MaxTime)
	return samples
}

// skipAbsence drops what a node does while it is off. Files park such nodes in a far corner, which
// is no part of the area.
func (n *node) skipAbsence() {
	// Of several samples at time 0 only the last takes effect.
	begin := 0
	for i, s := range n.samples {
		if s.absent && (i == begin || s.time == 0) {
			begin = i + 1
		}
	}
	n.samples, n.late = n.samples[begin:], begin > 0
	n.samples = slices.CompactFunc(n.samples, func(a, b sample) bool { return a.absent && b.absent })
}

// play turns every node's commands into samples.
func (n *ns2Reader) play() error {
	end, jumps, neverOn, unplaced := n.lastCommand, 0, 0, 0
	for _, node := range n.nodes {
		script := n.scripts[node]
		slices.SortFunc(script.moves, inOrderOfEffect)
		script.dropHalfPlacements()
		line, problem := script.check()
		if problem == noStart && script.unplacedAt != nil {
			unplaced++
			continue
		}
		if problem != "" {
			return n.errorAt(line, "node %s %s", input.Quote(node.label), problem)
		}
		node.samples = script.play(n.unit.distance)
		node.skipAbsence()
		if len(node.samples) == 0 {
			neverOn++
		} else {
			end = max(end, node.samples[len(node.samples)-1].time)
		}
		jumps += script.jumps
		delete(n.scripts, node)
	}
	n.span = []time.Duration{0, n.lastCommand, n.statedEnd}
	if n.statedEnd == 0 && n.lastCommand > 0 && end > n.lastCommand+n.lastCommand/4 {
		n.notef("the last command is at %s and the last arrival at %s; in between, nodes only finish their legs",
			roughly(n.lastCommand), roughly(end))
	}
	if neverOn > 0 {
		n.notef("left out %s never switched on", input.Count(neverOn, "node"))
	}
	if unplaced > 0 {
		n.notef("left out %s whose starting position is missing", input.Count(unplaced, "node"))
	}
	if jumps > 0 {
		n.notef("%d timed \"set X_\" or \"set Y_\" commands were read as jumps that end the current leg", jumps)
	}
	if n.shift != [2]float64{} {
		n.movePositions(func(at motion.Point) motion.Point {
			return motion.Point{X: at.X - n.shift[0], Y: at.Y - n.shift[1]}
		})
		n.notef("took back the shift of (%g, %g) m that the export added for ns-2", n.shift[0], n.shift[1])
	}
	return nil
}

func roughly(d time.Duration) string { return fmt.Sprintf("%.1f s", d.Seconds()) }
