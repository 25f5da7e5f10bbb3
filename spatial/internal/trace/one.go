package trace

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

var oneFormat = format{
	name: "one", traits: traits{wholeNetwork: true, notTable: true, fixes: true},
	evidence: func(h *head) strength { return likely.when(looksLikeONE(h.rows)) },
	read:     readONE, write: (*exporter).writeONE,
}

// looksLikeONE holds for a line of bounds followed by "time id x y".
func looksLikeONE(rows [][]string) bool {
	if len(rows) < 2 || len(rows[0]) != 6 && len(rows[0]) != 8 ||
		slices.ContainsFunc(rows[0], func(word string) bool { return !tabular.IsNumber(word) }) {
		return false
	}
	samples := 0
	for _, row := range rows[1:] {
		if len(row) == 4 || len(row) == 5 {
			samples++
		}
	}
	// A BonnMotion file cut short in its second line has the same shape, but rarely such bounds.
	return 2*samples >= len(rows)-1 && (samples > 1 || areBounds(rows[0]))
}

func areBounds(words []string) bool {
	for pair := range slices.Chunk(words, 2) {
		low, _ := input.ParseNumber(pair[0]) // the reader names what is no number
		if high, _ := input.ParseNumber(pair[1]); low > high {
			return false
		}
	}
	return true
}

// readONE reads the ExternalMovement of The ONE.
func readONE(in *source, out *builder) error {
	in.observeNumbers()
	minTime, err := readONEBounds(in)
	if err != nil {
		return err
	}
	var (
		first, now time.Duration
		width      int
		late       int
	)
	for in.text.Next() {
		words, line := in.fields(), in.text.LineNumber()
		if len(words) == 0 {
			continue
		}
		if len(words) != 4 && len(words) != 5 || len(words) < width {
			return in.text.Errorf("the line has %d values; write time, node, x and y", len(words))
		}
		if tabular.IsMissing(words[2]) || tabular.IsMissing(words[3]) {
			out.skipped.missing++
			continue
		}
		var values [3]float64
		if err := in.parse([]string{words[0], words[2], words[3]}, values[:]); err != nil {
			return err
		}
		t, err := in.clock(values[0], line)
		if err != nil {
			return err
		}
		if width == 0 {
			first, now, width = t, t, len(words)
		}
		if t < now {
			return in.text.Errorf("time runs backwards, from %s to %s; sort the lines by time, as The ONE requires",
				input.FormatSeconds(now), words[0])
		}
		now = t
		n, err := out.node(words[1], line)
		if err != nil {
			return err
		}
		if n.samples == nil && t > first {
			n.late = true
			late++
		}
		out.add(n, sample{time: t, at: motion.Point{X: values[1], Y: values[2]}, line: int32(line)})
	}
	if first-minTime < input.MaxTime {
		out.span = []time.Duration{minTime}
	}
	if late > 0 {
		out.notef("%d nodes are missing at the first timestamp, and appear at their first sample; "+
			"The ONE itself would ignore them", late)
	}
	return in.text.Err()
}

func readONEBounds(in *source) (minTime time.Duration, err error) {
	for in.text.Next() {
		words := in.fields()
		if len(words) == 0 || isTitle(words) {
			continue
		}
		if !slices.Contains([]int{6, 8}, len(words)) {
			return 0, in.text.Errorf("the first line has %d values; "+
				"The ONE's format starts with minTime maxTime minX maxX minY maxY", len(words))
		}
		var bounds [8]float64
		if err := in.parse(words, bounds[:]); err != nil {
			return 0, err
		}
		return in.clock(bounds[0], in.text.LineNumber())
	}
	return 0, in.text.Err()
}

// writeONE lists every node at every step, since The ONE needs one constant interval.
func (e *exporter) writeONE() error {
	interval := cmp.Or(e.Interval, time.Second)
	end := max(1, (e.Until+interval-1)/interval) * interval
	area := e.movement.Area()
	e.printf("0 %s %s %s %s %s\n", seconds(end), exact(area.Min.X), exact(area.Max.X), exact(area.Min.Y),
		exact(area.Max.Y))
	labels := make([]string, e.movement.Nodes())
	for node := range labels {
		labels[node] = e.movement.Label(node)
	}
	if slices.ContainsFunc(labels, func(label string) bool {
		return label[0] == '#' ||
			strings.ContainsFunc(label, unicode.IsSpace)
	}) {
		e.notes = append(e.notes, renumbered)
		for node := range labels {
			labels[node] = strconv.Itoa(node)
		}
	}
	cursors := follow(e.movement)
	for now := time.Duration(0); now <= end && !e.failed(); now += interval {
		stamp := seconds(now)
		for node, label := range labels {
			at, present := cursors[node].At(now)
			e.absence = e.absence || !present
			e.printf("%s %s %s %s\n", stamp, label, decimals(at.X, 6), decimals(at.Y, 6))
		}
	}
	return nil
}
