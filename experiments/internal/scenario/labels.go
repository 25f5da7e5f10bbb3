package scenario

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/spatial"
)

// nodeFinder finds the nodes that a file or a key names.
type nodeFinder struct {
	byLabel map[string]int32
	// byNumber has the labels without their letters. The ONE writes one host as 7 or, with its group, as p7.
	byNumber map[string]int32
	example  string
	remedy   string
}

const ambiguous = -1

var (
	groupPrefix = regexp.MustCompile(`^\pL+(\d+)$`)
	// wholeFloat is an id as pandas writes it from a table that also has fractions.
	wholeFloat = regexp.MustCompile(`^(\d+)[.,]0+$`)
)

func (s *Scenario) newNodeFinder() *nodeFinder {
	f := &nodeFinder{byLabel: map[string]int32{}, byNumber: map[string]int32{}}
	label := strconv.Itoa
	if s.Trace != nil || s.Supplied != nil || s.HasLayout() {
		label = s.Movement().Label
	}
	f.example = label(0)
	f.remedy = remedyForMissingNode(s)
	for node := range int32(s.Network.Nodes) {
		name := label(int(node))
		f.byLabel[name] = node
		parts := groupPrefix.FindStringSubmatch(name)
		if parts == nil {
			parts = wholeFloat.FindStringSubmatch(name)
		}
		if parts != nil {
			_, taken := f.byNumber[parts[1]]
			f.byNumber[parts[1]] = node
			if taken {
				f.byNumber[parts[1]] = ambiguous
			}
		}
	}
	return f
}

func (f *nodeFinder) find(label string) (int32, error) {
	if node, found := f.byLabel[label]; found {
		return node, nil
	}
	// A table that has been through a data frame may write 7 as 7.0.
	if node, found := f.byLabel[strings.TrimSuffix(label, ".0")]; found {
		return node, nil
	}
	if node, found := f.byNumber[label]; found && node != ambiguous {
		return node, nil
	}
	for _, spelling := range []*regexp.Regexp{groupPrefix, wholeFloat} {
		if parts := spelling.FindStringSubmatch(label); parts != nil {
			if node, found := f.byLabel[parts[1]]; found {
				return node, nil
			}
		}
	}
	return 0, fmt.Errorf("there is no node %s among the %d of the network, whose first is %s; %s",
		input.Quote(label), len(f.byLabel), input.Quote(f.example), f.remedy)
}

// findPair finds the two ends of a row in a file. An empty destination is everyone.
func (f *nodeFinder) findPair(path string, line int, source, destination string) (from, to int32, err error) {
	from, err = f.find(source)
	if to = radio.Everyone; err == nil && destination != "" {
		to, err = f.find(destination)
	}
	switch {
	case err != nil:
		err = input.ErrorAt(path, line, "%v", err)
	case from == to:
		err = input.ErrorAt(path, line, "node %s sends to itself; name another destination", input.Quote(source))
	}
	return from, to, err
}

func remedyForMissingNode(s *Scenario) string {
	switch {
	case s.hasEdgeFile():
		return "check the file of network.layout, which gives the nodes"
	case s.Trace == nil:
		return "check network.nodes or mobility.file"
	case s.Mobility.MaxNodes > 0:
		return "check mobility.file, and whether mobility.max_nodes has left it out"
	case !s.OnContacts() && s.Mobility.From+s.Mobility.Until+s.Mobility.Box != "":
		return "check mobility.file, and whether mobility.from, until or box has left it out"
	case s.Trace.Format() == "one-contacts":
		return "if it meets nobody, set mobility.min_nodes = N, for the nodes 0 to N-1"
	}
	return "check mobility.file, which gives the nodes"
}

// FindNode returns the node that has exactly a label.
func FindNode(movement spatial.Movement, label string) (int32, error) {
	for node := range movement.Nodes() {
		if movement.Label(node) == label {
			return int32(node), nil
		}
	}
	return 0, fmt.Errorf("there is no node %s; the first is %s", input.Quote(label), input.Quote(movement.Label(0)))
}
