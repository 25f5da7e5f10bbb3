package cli

import (
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/experiments/internal/report"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/results"
)

const textWidth = 79

// printSummary tells of a run in plain words. The figures follow if the flags ask for them.
func (f *runFlags) printSummary(out io.Writer, args []string, s *scenario.Scenario, o report.Overview) error {
	w := summary{tabwriter.NewWriter(out, 0, 0, 2, ' ', 0), s, &o.Metrics}
	w.block(wrap(o.Setting(), textWidth))
	w.block(picture(o))
	for _, text := range o.Outcome() {
		w.block(wrap(text, textWidth))
	}
	if f.detail {
		w.details(o.Result)
	} else if !s.Protocol.Builtin || s.Content.Items == 0 && w.Messages == nil {
		// No sentence can tell what such a protocol counts, which may be all that it has to show.
		w.protocolMetrics()
	}
	for _, row := range o.Verdicts() {
		w.line("%s\t%s", row[0], row[1])
	}
	w.line("Digest\t%s\n", o.Digest)
	if f.explain {
		w.explanations(o.Explained())
	}
	w.nextSteps(f, args)
	return w.out.Flush()
}

func (w summary) block(lines []string) {
	if len(lines) > 0 {
		w.line("%s\n", strings.Join(lines, "\n"))
	}
}

// wrap breaks a text into lines, but never between a number and its unit.
func wrap(text string, width int) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		last := len(lines) - 1
		isUnit := slices.Contains([]string{"%", "s", "ms", "m", "min", "h", "J"}, strings.TrimRight(word, ".,)"))
		if last >= 0 && (isUnit || utf8.RuneCountInString(lines[last]+word) < width) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func (w summary) explanations(all []metric.Explanation) {
	values, group := w.Values(), ""
	for i, e := range all {
		if e.Group != group {
			group = e.Group
			w.line("%s", group)
		}
		label := metric.Describe(e.Name)
		value := figure(results.Number(values.Get(e.Name) * label.Scale))
		w.line("  %s = %s", e.Name, strings.TrimSpace(value+" "+label.Unit))
		if i+1 < len(all) && all[i+1].Meaning == e.Meaning {
			continue
		}
		const indent = "      "
		for _, line := range wrap(e.Meaning, textWidth-len(indent)) {
			w.line("%s%s", indent, line)
		}
	}
	w.line("Digest\n      A fingerprint of all events. Two runs with the same digest were the same.\n")
}

func (w summary) nextSteps(f *runFlags, args []string) {
	again := func(command string, more ...string) string {
		words := append([]string{command}, args...)
		for _, assignment := range slices.Concat(f.assignments, more) {
			words = append(words, "--set", assignment)
		}
		return commandLine(words...)
	}
	s := w.scenario
	// Another protocol might not have a key that the user has set.
	setsProtocol := slices.ContainsFunc(s.Assignments(), func(a string) bool { return strings.HasPrefix(a, "protocol.") })
	if s.Protocol.Builtin && s.Protocol.Name == "replication" && s.HasOwnOptimum() && !setsProtocol {
		w.line("Next, compare it with driftsim's own rule for placing copies:\n  %s", again("run", "protocol.name=steered"))
	} else {
		w.line("Next, watch it in a browser:\n  %s", again("demo"))
	}
	var flags []string
	for _, flag := range []struct {
		given bool
		text  string
	}{{f.detail, "--detail for figures"}, {f.explain, "--explain for their meanings"}, {f.out != "", "--out DIR for a report"}} {
		if !flag.given {
			flags = append(flags, flag.text)
		}
	}
	if len(flags) > 0 {
		w.line("Add %s.", strings.Join(flags, ", "))
	}
}
