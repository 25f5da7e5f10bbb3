package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/results"
)

// requests prints the figures that cover local hits too.
func (w summary) requests() {
	if w.AccessDelay == nil || w.AccessDelay.Count == 0 {
		return
	}
	h := w.HitRatio
	w.line("Requests\t%d; of the %d answered, %.1f %% local hits, %.1f %% from peers, %.1f %% over cellular",
		*w.Requests, w.AccessDelay.Count, 100*h.Local, 100*h.Peer, 100*h.Cellular)
	if w.OriginLoad != nil {
		w.line("Peers' answers\t%.1f %% of requests from copies, %.1f %% from origins, which serve %s a second",
			100**h.Cache, 100**h.Origin, figure(w.OriginLoad.Requests))
	}
	if w.Outcomes.Failed > 0 {
		w.line("Failed\t%d requests (%.1f %%)", w.Outcomes.Failed, 100**w.FailureRatio)
	}
	if w.StaleRatio != nil && *w.StaleRatio > 0 {
		w.line("Stale answers\t%.1f %%", 100**w.StaleRatio)
	}
	if w.BeladyBound != nil {
		w.line("Belady's bound\t%.1f %% local hits", 100**w.BeladyBound)
	}
	w.line("Access delay (s)\t%s", spread(*w.AccessDelay, 1))
}

func (w summary) air() {
	var kinds []string
	for _, kind := range slices.Sorted(maps.Keys(w.Air)) {
		traffic := w.Air[kind]
		if traffic.Count > 0 {
			label := metric.Label{Unit: "B", Scale: 1}.Fitted(float64(traffic.Bytes))
			size := figure(results.Number(float64(traffic.Bytes) * label.Scale))
			kinds = append(kinds, fmt.Sprintf("%s %d (%s %s)", kind, traffic.Count, size, label.Unit))
		}
	}
	if len(kinds) > 0 {
		w.line("Sent, by kind\t%s", strings.Join(kinds[:min(len(kinds), longestTable)], ", "))
	}
}
