package paper

import (
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

func scored(id string, v verdict) score {
	return score{claim: claim{id: id}, worst: finding{verdict: v}}
}

func TestClaimsAreCountedByWhereTheyHold(t *testing.T) {
	var stated, fitted scorecard
	for id, verdicts := range map[string][2]verdict{
		"a": {holds, holds}, "b": {holds, doesNotHold}, "c": {holds, undecided}, "d": {doesNotHold, holds}, "e": {undecided, holds},
		"f": {doesNotHold, holds}, "g": {doesNotHold, doesNotHold}, "h": {doesNotHold, undecided}, "table-1": {doesNotHold, holds},
	} {
		stated.scores = append(stated.scores, scored(id, verdicts[0]))
		fitted.scores = append(fitted.scores, scored(id, verdicts[1]))
	}
	stated.scores = append(stated.scores, scored("only tested once", holds))
	got := pairReadings(stated, fitted).count(func(bothScores) bool { return true })
	if want := [standings]int{underBoth: 1, statedOnly: 2, fittedOnly: 3, underNeither: 1, open: 1}; got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestClaimsUsedForTheFitAreMarkedAndNotCounted(t *testing.T) {
	card := scorecard{scores: []score{scored("table-1", holds), scored("other", holds)}}
	card.scores[0].fittedTo = true
	if text := card.markdown(); !strings.Contains(text, "1 hold, 0 do not") || strings.Count(text, fitMark) != 1 {
		t.Error(text)
	}
}

func TestEveryClaimOfThePaperHasATopicAndIsInTheFittedStudy(t *testing.T) {
	var inTopics []string
	for _, topic := range topics {
		inTopics = append(inTopics, topic.experiments...)
	}
	for _, e := range Experiments() {
		papers := slices.ContainsFunc(e.claims, func(c claim) bool { return c.source != ours })
		if papers != slices.Contains(inTopics, e.Name) || papers && !(Options{Reading: Fitted}).includes(e) {
			t.Errorf("%s: has claims of the paper: %t", e.Name, papers)
		}
	}
}

func TestTheFittedCrowdIsFourTimesTheFittedRate(t *testing.T) {
	crowd, err := Find("flash-crowd")
	check(t, err)
	resolver, err := scenario.NewResolver()
	check(t, err)
	s, err := resolver.Load("", Options{Reading: Fitted}.settings(crowd, nil)...)
	check(t, err)
	rate, changes := s.Content.Rate[0], s.Content.Schedule
	if *changes[0].Rate != 4*rate || *changes[1].Rate != rate || rate == 0.01 {
		t.Errorf("from %g to %g and back to %g", rate, *changes[0].Rate, *changes[1].Rate)
	}
}

func TestTheFittedCrowdOfSteeredIsScaledToo(t *testing.T) {
	resolver, err := scenario.NewResolver()
	check(t, err)
	study, err := Study(t.Context(), resolver, Options{Reading: Fitted, Only: []string{"steered"}})
	check(t, err)
	text := study.Plan.Sweeps[0].Source.Text
	if !strings.Contains(text, "rate = 0.2 }") || !strings.Contains(text, "rate = 0.05 }") {
		t.Error(text)
	}
}
