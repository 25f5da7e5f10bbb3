package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/results"
)

// findBaseline reads report.baseline, which is a value under [vary], or KEY=VALUE.
func (s *Sweep) findBaseline() error {
	const key = "report.baseline"
	asked := s.file.Report.Baseline
	if asked == "" {
		return nil
	}
	axes := s.Axes()
	var found []results.Baseline
	var known []string
	for i, point := range s.Points {
		for c, column := range s.Columns {
			text := point.Values[c].Text
			axis := slices.IndexFunc(axes, func(a results.Axis) bool { return a.Axis == column.Axis })
			match := results.Baseline{Axis: axis, Step: axes[axis].Step[i]}
			if (sameWords(asked, text) || sameWords(asked, column.Name+"="+text)) && !slices.Contains(found, match) {
				found = append(found, match)
			}
			if text != "" && len(known) < mostSuggestions && !slices.Contains(known, text) {
				known = append(known, text)
			}
		}
	}
	// A case's label counts before a value that several cases share.
	named := slices.DeleteFunc(slices.Clone(found), func(b results.Baseline) bool {
		return !sameWords(asked, axes[b.Axis].Values[b.Step].Text)
	})
	if len(named) == 1 {
		found = named
	}
	setting, _ := s.file.own.Last(key)
	switch {
	case len(found) == 1 && s.Design != nil && axes[found[0].Axis].Axis == s.Design.Axis:
		return setting.Errorf("%s was drawn by the design; name a value of a list under [vary]", input.Quote(asked))
	case len(found) == 1 && len(axes[found[0].Axis].Values) == 1:
		s.warn("nothing is compared with the baseline, which is the only value of its key")
	case len(found) == 1:
		s.Presentation.Baseline = &found[0]
	case len(found) > 1:
		return setting.Errorf("%s fits several values under [vary]; write KEY=VALUE, or a case's label",
			input.Quote(asked))
	case setting.File != "" && slices.ContainsFunc(s.Source.Set, isVary) || s.file.pinned:
		s.Warnings = append(s.Warnings,
			fmt.Sprintf("--set leaves out the baseline %s, so nothing is compared", input.Quote(asked)))
	default:
		return setting.Errorf("%s is not a value under [vary]%s", input.Quote(asked), keys.Suggestion(asked, known))
	}
	return nil
}

const mostSuggestions = 200

func isVary(assignment string) bool { return strings.HasPrefix(assignment, varyPrefix) }

func sameWords(a, b string) bool {
	return strings.EqualFold(strings.ReplaceAll(a, " ", ""), strings.ReplaceAll(b, " ", ""))
}
