package trace

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

const maxLabelBytes = 1000

// builder collects what a format reads, with times and positions as the file has them. A format gives
// its nodes either samples or records, in any order. Sorting, cutting and projecting are left to a draft.
type builder struct {
	path    string
	format  string // its name; the reader may find that the file is of a related one
	files   []string
	notes   []string
	columns []Column // nil unless the file is a table

	nodes   []*node // in the order in which the file names them
	byLabel map[string]*node
	records []record        // of a contact trace
	span    []time.Duration // instants that the trace covers, besides those of its samples and records
	skipped skipped

	wanted     window
	minContact time.Duration
	added      int             // samples or records that were offered, whether or not they were kept
	thinned    bool            // some were not
	outside    []time.Duration // nil, or the first and the last instant of the records that were not

	unit          unit
	dated         bool // the times were written as dates
	transient     bool // nodes exist only from their first sample to their last
	guessedColumn bool // a state or a kind was told from a column's cells
	labelled      bool // a column names the nodes
}

// skipped counts the fixes that were left out: without a position or a time, and off the globe.
type skipped struct{ missing, offGlobe int }

func (b *builder) errorAt(line int, format string, args ...any) error {
	return input.ErrorAt(b.path, line, format, args...)
}

func (b *builder) notef(format string, args ...any) {
	b.notes = append(b.notes, fmt.Sprintf(format, args...))
}

// node finds a node by its label, or adds it.
func (b *builder) node(label string, line int) (*node, error) {
	if known := b.byLabel[label]; known != nil {
		return known, nil
	}
	label = input.Label(label)
	switch known := b.byLabel[label]; {
	case known != nil:
		return known, nil
	case label == "":
		return nil, b.errorAt(line, "the node has no name; give it one")
	case len(label) > maxLabelBytes:
		return nil, b.errorAt(line, "the node's name is longer than the limit of %d bytes; shorten it", maxLabelBytes)
	case len(b.nodes) == input.MaxNodes:
		return nil, b.errorAt(line, "more than the limit of %d nodes; cut the trace down", input.MaxNodes)
	}
	added := &node{label: strings.Clone(label), number: len(b.nodes), line: line}
	b.nodes, b.byLabel[added.label] = append(b.nodes, added), added
	return added, nil
}

// traveller is node for SUMO, where a person may have the same id as a vehicle.
func (b *builder) traveller(kinds map[*node]string, kind, id string, line int) (*node, error) {
	n, err := b.node(id, line)
	if err == nil && kinds[n] != "" && kinds[n] != kind {
		n, err = b.node(kind+":"+id, line)
	}
	if err == nil && kinds[n] == "" {
		kinds[n] = kind
	}
	return n, err
}

// pair finds or adds the two nodes of a record.
func (b *builder) pair(one, other string, line int) (c record, err error) {
	c.line = int32(line)
	if c.a, err = b.node(one, line); err != nil {
		return c, err
	}
	c.b, err = b.node(other, line)
	return c, err
}

func (b *builder) dropEmptyNodes() {
	b.nodes = slices.DeleteFunc(b.nodes, func(n *node) bool { return len(n.samples) == 0 })
}

func (b *builder) bounds() motion.Box {
	far := math.Inf(1)
	box := motion.Box{Min: motion.Point{X: far, Y: far}, Max: motion.Point{X: -far, Y: -far}}
	for _, n := range b.nodes {
		for _, s := range n.samples {
			box = box.Extend(s.at)
		}
	}
	return box
}

func (b *builder) movePositions(move func(motion.Point) motion.Point) {
	for _, n := range b.nodes {
		for i := range n.samples {
			n.samples[i].at = move(n.samples[i].at)
		}
	}
}

// dropSamples removes some samples and counts them. An absence that began at one begins at the one before.
func (b *builder) dropSamples(drop func(sample) bool) (dropped int) {
	for _, n := range b.nodes {
		dropped += n.drop(func(i int) bool { return drop(n.samples[i]) })
	}
	return dropped
}
