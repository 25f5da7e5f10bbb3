package dispatch

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
)

// Violation is a broken invariant or a missed goal, which ends the run.
type Violation struct {
	Invariant, Detail string
	Seed              int64
	At                time.Duration
	// Nodes are those involved, and Labels their names.
	Nodes  []int32
	Labels []string
	// Liveness says that something did not come to hold in time. AtEnd says that this time was the run's end.
	Liveness, AtEnd bool
	// Since is when a violation of liveness began to be owed: the time of a call, or of the last fault.
	Since time.Duration
	// Notes are paragraphs that may explain it.
	Notes []string
	// History has the events that led to it, a line each, if the run was replayed to find them.
	History []string
	// Assignments are the --set arguments that give this very run.
	Assignments []string
}

// NewViolation completes what a check has found, in a run of some nodes. It leaves out those that do not exist.
func NewViolation(name string, found *protocol.Violation, at time.Duration, seed int64, nodes int, label func(int) string) *Violation {
	v := &Violation{Invariant: name, Detail: found.Detail, Seed: seed, At: at}
	for _, node := range found.Nodes {
		if node >= 0 && int(node) < nodes && !slices.Contains(v.Nodes, int32(node)) {
			v.Nodes, v.Labels = append(v.Nodes, int32(node)), append(v.Labels, label(int(node)))
		}
	}
	return v
}

// Summary is the violation in one line.
func (v *Violation) Summary() string {
	who := ""
	switch last := len(v.Labels) - 1; {
	case last == 0:
		who = "node " + v.Labels[0] + " "
	case last > 0:
		who = "nodes " + strings.Join(v.Labels[:last], ", ") + " and " + v.Labels[last] + " "
	}
	return fmt.Sprintf("%q is violated at %s s with seed %d: %s%s", v.Invariant, input.FormatSeconds(v.At), v.Seed,
		who, v.Detail)
}

func (v *Violation) Error() string {
	text := v.Summary()
	if len(v.Notes) > 0 {
		text += "\n\n" + strings.Join(v.Notes, "\n")
	}
	if len(v.History) > 0 {
		text += "\n\nWhat led to it:\n  " + strings.Join(v.History, "\n  ")
	}
	return text
}

// TellsOfViolation recognises the text of a Violation, which is all that a sweep stores of one.
func TellsOfViolation(text string) bool {
	name, err := strconv.QuotedPrefix(text)
	return err == nil && strings.HasPrefix(text[len(name):], " is violated at ")
}
