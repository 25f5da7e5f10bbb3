package report

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/slurm"
	"github.com/driftsim/driftsim/experiments/internal/table"
	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/results"
)

// RepeatFile says how a folder's runs were made, and how to make them again.
const RepeatFile = "repeat.md"

// Method describes a sweep in a paragraph for a paper.
func Method(st *results.Store, plan *results.Plan, sweep *results.Sweep, summary *table.Summary) string {
	r := newSweepReport(sweep, summary)
	s := commonSettings(st, sweep)
	said := map[string]bool{"seed": true}
	// say is empty unless all runs agree on the keys.
	say := func(format string, names ...string) string {
		var values []any
		for _, name := range names {
			if _, common := s[name]; !common {
				return ""
			}
			values = append(values, s.text(name))
		}
		for _, name := range names {
			said[name] = true
		}
		return fmt.Sprintf(format, values...)
	}
	builds := summary.Builds
	if len(builds) == 0 {
		builds = []string{plan.Build}
	}
	sentences := []string{
		fmt.Sprintf("We used driftsim %s (model %d).", strings.Join(builds, " and "), plan.Model),
		say("The protocol was %s.", "protocol.name"), say("The network had %s nodes.", "network.nodes"),
	}
	sentences = append(sentences, describeScenario(s, say)...)
	sentences = append(sentences, say("Each run measured %s after a warm-up of %s.", "duration", "warmup"))
	sentences = append(sentences, r.describeVariation()...)
	sentences = append(sentences, describeOtherSettings(sweep, said), r.describeRuns())
	return strings.Join(slices.DeleteFunc(sentences, func(sentence string) bool { return sentence == "" }), " ")
}

// commonSettings has the keys on which the runs agree, judging by the first two of each point.
func commonSettings(st *results.Store, sweep *results.Sweep) (common settings) {
	for _, point := range sweep.Points {
		runs := 0
		for _, result := range st.Results(point, results.WithMetrics) {
			own := readSettings(result)
			if common == nil {
				common = own
			}
			maps.DeleteFunc(common, func(key, value string) bool {
				other, has := own[key]
				return has && other != value
			})
			if runs++; runs == 2 || len(point.Hashes) == 0 {
				break
			}
		}
	}
	for _, key := range []string{"network.width", "network.height", "network.density"} {
		if number, err := input.ParseNumber(common[key]); err == nil {
			common[key] = Number(number)
		}
	}
	return common
}

func describeScenario(s settings, say func(format string, names ...string) string) (sentences []string) {
	if file, common := s["mobility.file"]; !common || file != `""` {
		sentences = append(sentences, cmp.Or(say("Their movement or contacts came from the trace %s.", "mobility.file"),
			"Their movement or contacts came from traces."))
	} else {
		area := say("The area was %s m × %s m.", "network.width", "network.height")
		if area == "" {
			area = say("The density was %s nodes per km².", "network.density")
		}
		sentences = append(sentences, area, say("The mobility model was %s.", "mobility.model"))
		if s.text("mobility.model") != "static" && s["network.groups"] == "[]" {
			sentences = append(sentences, say("The mean speed was %s m/s.", "mobility.speed"))
		}
		sentences = append(sentences, say("The radio range was %s m.", "network.range"))
	}
	sentences = append(sentences, say("The channel model was %s.", "channel.model"))
	if items := s.text("content.items"); items == "1" {
		sentences = append(sentences, say("The catalogue had %s item.", "content.items"))
	} else if items != "0" {
		sentences = append(sentences, say("The catalogue had %s items.", "content.items"))
	}
	return sentences
}

func (r sweepReport) describeVariation() (sentences []string) {
	design := r.sweep.Design
	for _, a := range r.axes {
		if design != nil && a.Axis == design.Axis {
			kind := map[string]string{"latin": "by Latin hypercube sampling", "random": "at random"}[design.Kind]
			sentences = append(sentences, fmt.Sprintf("We drew %d points %s, with %s.", len(a.Values), kind, listed(r.describeRanges())))
			continue
		}
		values := mapped(a.Values, func(value results.Value) string { return value.Text })
		if strings.Contains(a.Name, ", ") {
			values = mapped(values, func(value string) string { return "(" + value + ")" })
		}
		sentences = append(sentences, fmt.Sprintf("We varied %s over %s.", a.Name, listed(values)))
	}
	return sentences
}

func (r sweepReport) describeRanges() (parts []string) {
	for key, drawn := range r.sweep.Design.Ranges {
		label := axisLabel(r.sweep, r.drawnKey(key))
		text := fmt.Sprintf("%s from %.10g to %.10g %s", drawn.Key, drawn.From*label.Scale, drawn.To*label.Scale, label.Unit)
		if text = strings.TrimSpace(text); drawn.Log {
			text += " on a logarithmic scale"
		}
		parts = append(parts, text)
	}
	return parts
}

// listed joins words as "a, b and c".
func listed(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

// describeOtherSettings lists what the sweep sets, and the paragraph has not said.
func describeOtherSettings(sweep *results.Sweep, said map[string]bool) string {
	given, err := scenario.Parse(sweep.Source.Path, []byte(sweep.Source.Text))
	if err == nil {
		given, err = given.With(sweep.Source.Set...)
	}
	var parts []string
	for _, setting := range given {
		table, _, _ := strings.Cut(setting.Key, ".")
		ofSweep := slices.Contains([]string{"runs", "code_version", "vary", "until", "report", "design", "expect"}, table)
		varies := slices.ContainsFunc(sweep.Columns, func(c results.Column) bool { return c.Name == setting.Key })
		if last, _ := given.Last(setting.Key); !ofSweep && !said[setting.Key] && !varies {
			parts, said[setting.Key] = append(parts, setting.Key+" = "+keys.TOML(last.Value)), true
		}
	}
	switch {
	case err != nil:
		return ""
	case len(parts) == 0:
		return "All other settings had their defaults."
	}
	return "We set " + listed(parts) + ", and left all other settings at their defaults."
}

func (r sweepReport) describeRuns() string {
	text := fmt.Sprintf("Each point had %s, with the same seeds from %d on.", runsPerPoint(r.summary), r.sweep.Seed)
	if until := r.sweep.Until; until != nil {
		of, whose := "", "the mean"
		if until.Paired && r.sweep.Presentation.Baseline != nil {
			of, whose = "the difference from the baseline in ", "the baseline's mean"
		}
		text += fmt.Sprintf(" Seeds were added, from %d up to %d, until the interval of %s%s was narrower than %.4g %% of %s.",
			r.sweep.Runs, until.MaxRuns, of, listed(append([]string{until.Metric}, r.sweep.UntilAlso...)), 100*until.Width, whose)
	}
	return text + " Intervals are Student's t at 95 %."
}

// indented is a block of code, which no text can break out of.
func indented(text string) string {
	text = strings.ReplaceAll(strings.ReplaceAll(strings.TrimRight(text, "\r\n"), "\r\n", "\n"), "\r", "\n")
	return "    " + strings.ReplaceAll(text, "\n", "\n    ") + "\n\n"
}

// WriteRepeat writes RepeatFile. The methods are by sweep, from Method.
func WriteRepeat(dir string, plan *results.Plan, methods []string) error {
	command := plan.Command
	if len(command) == 0 && plan.Kind == "sweep" {
		command = []string{"sweep", plan.Sweeps[0].Source.Path}
		for _, assignment := range plan.Sweeps[0].Source.Set {
			command = append(command, "--set", assignment)
		}
	}
	text := "# How to repeat these runs\n\n"
	if len(command) > 0 {
		text += "Run this in the folder where it was first run:\n\n" + indented("driftsim "+slurm.Quote(command...)+" --out again")
	}
	text += markdownText(fmt.Sprintf("The sweep was last run by driftsim %s, model %d, on %s.", plan.Build, plan.Model,
		cmp.Or(plan.Platform, "an unrecorded platform"))) + " The same model gives the same runs.csv, whose digests show it.\n\n"
	for i, sweep := range plan.Sweeps {
		text += "## " + markdownText(sweep.Name) + "\n\n" + markdownText(methods[i]) + "\n\n"
		if sweep.Program != "" {
			text += "Its protocol is not built in, so it needs the same program: " + markdownText(sweep.Program) + ".\n\n"
		}
		text += "The sweep file, " + markdownText(sweep.Source.Path) + ":\n\n" + indented(sweep.Source.Text)
		if len(sweep.Inputs) > 0 {
			sums := mapped(sweep.Inputs, func(file results.Input) string { return file.SHA256 + "  " + file.Path })
			text += "Its input files, as `sha256sum` prints them:\n\n" + indented(strings.Join(sums, "\n"))
		}
	}
	return folder.WriteBytes(filepath.Join(dir, RepeatFile), []byte(strings.TrimSuffix(text, "\n")))
}
