package world

import "time"

// Whether overlapping the two sides pays depends on the scenario, and on whether a second core is
// really free. So the world times both ways now and then, which it may since neither changes a result.
const (
	stretchWindows = 128
	stretchTime    = 20 * time.Millisecond
	// busySteps is the number of node events per lookahead below which overlapping is never tried.
	busySteps = 10
	// A way of running is kept for at most so many stretches before the other is timed again.
	longestStreak = 64
)

// pace is what the world knows of its own speed.
type pace struct {
	alternating, overlapping float64 // nanoseconds per node event, lately
	streak                   int     // stretches left to overlap
	rest                     int     // stretches left before overlapping is tried again
	penalty                  int     // the last rest; it doubles each time overlapping loses
}

// newPace begins with enough alternating to know its cost.
func newPace() pace { return pace{rest: 8} }

// runStretch runs for a few milliseconds on the wall clock, in the way that has lately been faster.
func (w *World) runStretch(until time.Duration) error {
	config, p := w.config, &w.pace
	switch {
	case config.Watch != nil || config.Split == SplitNever || config.Split == SplitLarge && config.Workers < 2:
		return w.alternate(until, stretchWindows)
	case config.Split == SplitAlways:
		if err := w.alternate(until, 1); err != nil {
			return err
		}
		return w.overlap(min(until, w.now+8*config.Lookahead), time.Now().Add(stretchTime))
	}

	began, from, steps := time.Now(), w.now, w.crowd.load.Steps
	var err error
	if p.streak > 0 {
		err = w.overlap(until, began.Add(stretchTime))
	} else {
		err = w.alternate(until, stretchWindows)
	}
	steps = w.crowd.load.Steps - steps
	busy := float64(steps)*float64(config.Lookahead) >= busySteps*float64(w.now-from)
	p.learn(float64(time.Since(began))/float64(max(steps, 1)), busy)
	return err
}

// learn takes the cost of the stretch just run, and decides on the next.
func (p *pace) learn(cost float64, busy bool) {
	const memory = 0.75
	if p.streak == 0 {
		p.alternating = memory*p.alternating + (1-memory)*cost
		if p.rest = max(p.rest-1, 0); !busy {
			p.rest = max(p.rest, 4)
		}
		if p.rest == 0 {
			p.streak, p.overlapping = longestStreak, 0
		}
		return
	}
	if p.overlapping == 0 {
		p.overlapping = cost
	}
	p.overlapping = memory*p.overlapping + (1-memory)*cost
	switch p.streak--; {
	case !busy || p.overlapping > p.alternating:
		p.penalty = min(2*p.penalty+4, 64*longestStreak)
		p.streak, p.rest = 0, p.penalty
	case p.streak == 0:
		p.penalty, p.rest = 0, 2
	}
}
