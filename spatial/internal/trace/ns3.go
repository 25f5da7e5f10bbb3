package trace

import (
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

var ns3Format = format{
	name: "ns3", alias: "ns-3", traits: traits{wholeNetwork: true, notTable: true},
	evidence: func(h *head) strength { return certain.when(h.shows(ns3Line())) },
	read:     readNS3,
}

var ns3Line = input.Pattern(`(?i)^\s*now=\S+\s+node=`)

// course is a line of ns-3's mobility trace: where a node is, and its velocity from then on.
type course struct {
	sample
	velocity motion.Point
}

func (c course) reaches(t time.Duration) sample {
	elapsed := (t - c.time).Seconds()
	return sample{time: t, at: motion.Point{X: c.at.X + c.velocity.X*elapsed, Y: c.at.Y + c.velocity.Y*elapsed},
		line: c.line}
}

// leadsTo tells whether a course explains the next position, given that ns-3 prints positions and
// velocities to a millimetre, and times to six digits.
func (c course) leadsTo(next sample) bool {
	rounding := 0.01 + 0.001*(next.time-c.time).Seconds() + 2e-5*next.time.Seconds()*c.velocity.Distance(motion.Point{})
	return c.reaches(next.time).at.Distance(next.at) <= rounding
}

// readNS3 reads what MobilityHelper::EnableAsciiAll writes: a line for each change of course.
func readNS3(in *source, out *builder) error {
	latest := map[*node]course{}
	var end time.Duration
	jumps := 0
	for in.text.Next() {
		words := in.fields()
		if len(words) == 0 || len(out.nodes) == 0 && !strings.HasPrefix(strings.ToLower(words[0]), "now=") {
			continue
		}
		n, c, err := readCourse(in, out, words)
		if err != nil {
			return err
		}
		if n == nil {
			out.skipped.missing++
			continue
		}
		before, known := latest[n]
		if known && c.time < before.time {
			return in.text.Errorf("time runs backwards for node %s; sort the lines by time", input.Quote(n.label))
		}
		if known && c.time == 0 {
			n.samples = n.samples[:0] // the position that a model has before it is set
		} else if known && !before.leadsTo(c.sample) {
			n.samples = append(n.samples, before.reaches(c.time))
			jumps++
		}
		out.add(n, c.sample)
		latest[n], end = c, max(end, c.time)
	}
	for n, c := range latest {
		if c.time < end && c.velocity != (motion.Point{}) {
			n.samples = append(n.samples, c.reaches(end))
		}
	}
	if jumps > 0 {
		out.notef("%s that the velocity before does not lead to: the node jumps there", input.Count(jumps, "position"))
	}
	out.span = []time.Duration{0}
	return in.text.Err()
}

// readCourse gives no node if the line's position is missing.
func readCourse(in *source, out *builder, words []string) (n *node, c course, err error) {
	var values [4]string
	valid := len(words) == len(values)
	for i, key := range []string{"now", "node", "pos", "vel"} {
		if valid {
			name, value, _ := strings.Cut(words[i], "=")
			values[i], valid = value, strings.EqualFold(name, key)
		}
	}
	position, velocity := strings.Split(values[2], ":"), strings.Split(values[3], ":")
	if !valid || len(position) != 3 || len(velocity) != 3 || velocity[2] == "" {
		return nil, c, in.text.Errorf("this is no change of course; " +
			"ns-3 writes them as in now=+2e+09ns node=0 pos=1:2:0 vel=3:4:0")
	}
	texts := []string{position[0], position[1], velocity[0], velocity[1]}
	if slices.ContainsFunc(texts, tabular.IsMissing) {
		return nil, c, nil
	}
	var numbers [4]float64
	if err := in.parse(texts, numbers[:]); err != nil {
		return nil, c, err
	}
	c.at, c.velocity = motion.Point{X: numbers[0], Y: numbers[1]}, motion.Point{X: numbers[2], Y: numbers[3]}
	c.line = int32(in.text.LineNumber())
	if c.time, err = input.ParseDuration(values[0]); err != nil {
		return nil, c, in.text.Errorf("%v", err)
	}
	n, err = out.node(values[1], in.text.LineNumber())
	return n, c, err
}
