package queue

import (
	"math"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
)

// RadioFor is the radio on which a unicast that starts now goes.
func (q *Queues) RadioFor(at time.Duration, from, to int32) *radio.Params {
	if q.Radio.Mix == nil {
		return &q.Radio
	}
	return q.LinkFor(at, from, to).Params
}

// LinkFor is the fastest radio of two nodes that is in range. The last that they share is always
// taken to be, so its Range is infinite: the index tells when their link ends.
func (q *Queues) LinkFor(at time.Duration, from, to int32) radio.Link {
	last := radio.Link{Range: math.Inf(1), Params: &q.Radio}
	if q.Radio.Mix == nil {
		return last
	}
	links := q.Radio.Mix.Of(from, to)
	for i, link := range links {
		if i == len(links)-1 {
			last.Params = link.Params
		} else if q.Distance(at, from, to) <= link.Range {
			return link
		}
	}
	return last
}

// Distance is the metres between two nodes.
func (q *Queues) Distance(at time.Duration, a, b int32) float64 {
	epoch := q.View.Epoch(at)
	return epoch.Position(a, at).Distance(epoch.Position(b, at))
}
