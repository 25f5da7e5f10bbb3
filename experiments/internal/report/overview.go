package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/results"
)

// NotesFile holds the Notes in the folder of a single run.
const NotesFile = "notes.json"

// Notes is what an Overview needs besides the result. It does without any of them, as for a folder of an earlier release.
type Notes struct {
	// Digest is that of the run which the notes are about.
	Digest string `json:"digest"`
	// Program is the name of the program that made the run.
	Program string `json:"program"`
	// Protocol is the protocol's own line about itself.
	Protocol string `json:"protocol"`
	Builtin  bool   `json:"builtin"`
	// Frameless is set if the channel carries whole messages, and no frames.
	Frameless bool `json:"frameless"`
	run.Ending
}

// readNotes leaves out notes that are absent, damaged or about another run.
func readNotes(dir string, result *results.Result) Notes {
	var notes Notes
	text, err := os.ReadFile(filepath.Join(dir, NotesFile))
	if err != nil || json.Unmarshal(text, &notes) != nil || notes.Digest != result.Digest {
		return Notes{}
	}
	noNode := func(node int32) bool { return node < 0 || int(node) >= len(result.Nodes.Label) }
	if slices.ContainsFunc(slices.Concat(notes.Optimal...), noNode) ||
		slices.ContainsFunc(notes.Links, func(link [2]int32) bool { return noNode(link[0]) || noNode(link[1]) }) {
		return Notes{}
	}
	return notes
}

// Overview tells of a run in plain sentences. The report and the terminal's summary both open with it.
type Overview struct {
	*results.Result
	Notes    Notes
	settings settings
	values   results.Values
}

// NewOverview returns the overview of a run.
func NewOverview(result *results.Result, notes Notes) Overview {
	values := result.Metrics.Values()
	if notes.Frameless {
		for _, name := range []string{"frames", "collisions", "broadcasts", "receptions", "missed"} {
			delete(values, "channel."+name)
		}
	}
	return Overview{result, notes, readSettings(result), values}
}

// Explained lists the run's metrics with their meanings.
func (o Overview) Explained() []metric.Explanation {
	return metric.Explained(o.values, o.Notes.Builtin)
}

// Setting is a paragraph on what was simulated.
func (o Overview) Setting() string {
	name := o.settings.text("protocol.name")
	protocol := "The protocol was " + name + "."
	if o.Notes.Protocol != "" {
		protocol = fmt.Sprintf("The protocol was %s: %s.", name, strings.TrimSuffix(o.Notes.Protocol, "."))
	}
	return paragraph(o.network(), o.demand(), protocol)
}

func paragraph(sentences ...string) string {
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

// HasPositions is false if the links come from a layout or a contact trace.
func (o Overview) HasPositions() bool { return !o.Nodes.Layout && o.layout() == "" }

func (o Overview) layout() string {
	if layout := o.settings.text("network.layout"); layout != "none" && layout != "" {
		return filepath.Base(layout)
	}
	return ""
}

func (o Overview) network() string {
	area := fmt.Sprintf("%s × %s m", Number(o.settings.number("network.width")), Number(o.settings.number("network.height")))
	did := "moved about " + area
	switch model := o.settings.text("mobility.model"); {
	case o.layout() != "":
		did = "were linked by the layout " + o.layout()
	case o.Nodes.Layout:
		did = "met as a contact trace says"
	case model == "trace":
		did = "were where a trace put them"
	case model == "static":
		did = "stood still on " + area
	case model == "map":
		did = "moved along streets"
	}
	span := ""
	if times := o.Series.Time; len(times) > 0 {
		span = " for " + duration(times[len(times)-1]-o.Series.Warmup)
	}
	if o.Series.Warmup > 0 {
		span += ", after a warm-up of " + duration(o.Series.Warmup)
	}
	if len(o.Nodes.Label) == 1 {
		return "One node ran" + span + "."
	}
	text := fmt.Sprintf("%d nodes %s%s.", len(o.Nodes.Label), did, span)
	if degree := o.Metrics.MeanDegree; !math.IsNaN(degree) {
		text += fmt.Sprintf(" A node's mean number of neighbours was %s.", Number(degree))
	}
	return text
}

func duration(seconds float64) string {
	return input.DescribeDuration(time.Duration(math.Round(seconds*1e6)) * time.Microsecond)
}

var clientsDid = map[string]string{
	"broadcast": "had messages broadcast to all",
	"mutex":     "asked for a lock, and released it",
	"register":  "read and wrote a shared register",
	"kv":        "read and wrote a shared store",
}

func (o Overview) demand() string {
	var content, clients string
	if o.Metrics.Queries+o.Metrics.LocalHits > 0 {
		content = fmt.Sprintf("Their users asked for %s of content.", input.Count(len(o.Metrics.Replicas), "item"))
	}
	if did := clientsDid[o.settings.text("clients.workload")]; did != "" {
		clients = "A client on each node " + did + "."
	}
	return paragraph(content, clients)
}

// program is the name by which to call the program that made the run.
func (o Overview) program() string { return cmp.Or(o.Notes.Program, "driftsim") }
