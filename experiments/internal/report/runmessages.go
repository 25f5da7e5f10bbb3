package report

import (
	"fmt"

	"github.com/driftsim/driftsim/experiments/internal/figure"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

func (r runReport) addMessages() {
	messages := r.Series.Messages
	if messages == nil {
		return
	}
	r.page.Heading("Messages")
	total := func(label string, colour int, counts []int64) figure.Series {
		return figure.Series{Label: label, Kind: figure.Line, X: r.Series.Time, Y: stats.Floats(counts), Colour: colour}
	}
	const caption = "Messages created and delivered so far, " +
		"and those that could have arrived had every link passed them on at once."
	r.addFigure("deliveries", caption, false,
		r.timePanel("Messages", total("Delivered", 1, messages.Delivered),
			total(earliestLabel, figure.Black, messages.Reachable), total("Created", figure.Grey, messages.Created)))
	m := r.Metrics.Messages
	if m.Delivered == 0 {
		return
	}
	// Both curves are shares of all messages, so the bound lies above the other everywhere.
	within := func(label string, colour int, quantiles []float64, share results.Number) figure.Series {
		curve := figure.Quantiles(label, quantiles)
		for i := range curve.Y {
			curve.Y[i] *= float64(share)
		}
		curve.Colour = colour
		return curve
	}
	// A logarithmic axis suits delays on a connected path, where the bound is 0.
	connected := m.EarliestLatency.P50 == 0
	latency := figure.Panel{X: figure.FromZero("Latency (s)"), Y: cumulative("Share of created messages")}
	latency.Series = []figure.Series{
		within("Delivered", 1, messages.LatencyQuantiles, m.DeliveryRatio),
		within(earliestLabel, figure.Black, messages.EarliestQuantiles, m.ReachableRatio),
	}
	if connected {
		latency.X, latency.Series = figure.Axis{Label: "Latency (s)", Log: true}, latency.Series[:1]
	}
	r.addFigure("latency", "The share of messages that arrived within a time from their creation.", false, latency)
	if !connected {
		r.addEachDelivery()
	}
}

const earliestLabel = "Earliest possible"

func (r runReport) addEachDelivery() {
	if len(r.Deliveries) == 0 {
		return
	}
	dots := figure.Series{Label: "Message", Kind: figure.Dots, Colour: 1}
	every := int(r.Metrics.Messages.Delivered-1)/mostDots + 1
	delivered, longest := 0, 0.0
	for _, d := range r.Deliveries {
		if !d.Delivered.Defined() || !d.Earliest.Defined() || d.Created < r.Series.Warmup {
			continue
		}
		if delivered++; delivered%every == 0 {
			least := float64(d.Earliest) - d.Created
			dots.X, dots.Y = append(dots.X, least), append(dots.Y, float64(d.Delivered)-d.Created)
			longest = max(longest, least)
		}
	}
	caption := "Each delivered message's latency against the least that it could have had."
	if every > 1 {
		caption += fmt.Sprintf(" One message in %d is drawn; deliveries.csv has all.", every)
	}
	ends := []float64{0, longest}
	diagonal := figure.Series{Label: earliestLabel, Kind: figure.Line, X: ends, Y: ends, Colour: figure.Black}
	r.addFigure("earliest", caption, false, figure.Panel{
		X: figure.FromZero("Least latency (s)"), Y: figure.FromZero("Latency (s)"),
		Series: []figure.Series{dots, diagonal},
	})
}
