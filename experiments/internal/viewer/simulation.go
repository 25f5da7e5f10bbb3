package viewer

import (
	"context"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

const (
	nobody int32 = -1
	// workPerFrame is the wall-clock time after which a request is answered with what has been reached.
	workPerFrame = 25 * time.Millisecond
)

// simulation is one run, or two in lock step, as one tab sees them.
//
// Between requests all panes stand at the same instant, unless one has failed. Their state follows
// from the lesson, the instant and changes[:applied] alone, so the way back is to run them again.
type simulation struct {
	library *Library
	lesson  *lesson
	choice  choice
	titles  []string // by pane
	panes   []*pane
	end     time.Duration // of the pane that ends first
	plot    *plot
	legend

	stepper

	// At most one of these two is set: a search for an event, or a jump to an instant, is under way.
	goal        *goal
	destination time.Duration
	arrival     *goal   // where the jump stops within its last instant, if set
	plan        []stage // follows when those have ended

	// guideStep is the guided step that the page shows, or 0. It ended at guided, with so many changes.
	guideStep     int
	guided        moment
	guidedChanges int

	selected int32              // a node, or nobody
	message  messageID          // the selected one, or zero
	lanes    []int32            // the nodes in the space-time diagram
	followed protocol.RequestID // the query or message whose path is kept, or 0

	// changes are the user's, in order of time. Those from applied on lie ahead, after a step back.
	changes []change
	applied int

	// hasFailed says that the run has stopped early. If an invariant stopped it, violation is set,
	// and failedAt is its instant, which the world may have run a little beyond.
	hasFailed bool
	violation *violation
	failedAt  time.Duration
}

func newSimulation(ctx context.Context, library *Library, chosen *lesson, c choice) (*simulation, error) {
	s := &simulation{library: library, lesson: chosen, choice: c, selected: nobody, legend: newLegend(chosen.Hide)}
	if err := s.start(ctx); err != nil {
		return nil, err
	}
	s.lanes, _ = chosen.lanes(s.panes[0].Movement) // an address may have set fewer nodes
	s.plot = newPlot(ctx, s)
	return s, nil
}

// start replaces the panes by new ones at time 0.
func (s *simulation) start(ctx context.Context) error {
	// Resolving anew also undoes the keys that the user has set.
	scenarios, titles, err := s.library.resolve(s.lesson, s.choice)
	if err != nil {
		return err
	}
	var panes []*pane
	end := scenarios[0].End()
	for i, one := range scenarios {
		p, err := newPane(ctx, s, i, one)
		if err != nil {
			closePanes(panes)
			return err
		}
		panes = append(panes, p)
		end = min(end, one.End())
	}
	closePanes(s.panes)
	s.panes, s.titles, s.end = panes, titles, end
	s.applied, s.hasFailed, s.violation, s.stepper = 0, false, nil, stepper{}
	return nil
}

func closePanes(panes []*pane) {
	for _, p := range panes {
		p.Close()
	}
}

func (s *simulation) close() {
	s.plot.stop()
	closePanes(s.panes)
}

func (s *simulation) now() time.Duration { return s.panes[0].World.Now() }

func (s *simulation) ended() bool { return s.hasFailed || s.now() >= s.end && len(s.queue) == 0 }

func (s *simulation) isNode(node int32) bool { return node >= 0 && int(node) < len(s.panes[0].nodes) }

// moveTo brings all panes to an instant. On the way it samples, and makes the user's changes again.
func (s *simulation) moveTo(ctx context.Context, until time.Duration) error {
	if until > s.now() {
		if err := s.release(); err != nil {
			return err
		}
	}
	for until = min(until, s.end); s.now() < until && !s.hasFailed && len(s.queue) == 0; {
		if err := s.replayChanges(); err != nil {
			s.stopSeeking()
			return err
		}
		stop := min(until, s.plot.due, s.nextChange())
		for _, p := range s.panes {
			if err := p.advanceTo(ctx, stop); err != nil {
				s.failure, s.failing = err, p
				break
			}
		}
		if err := s.endInstant(); err != nil {
			return err
		}
	}
	return nil
}

// advance runs to an instant, or as far as fits in a frame.
func (s *simulation) advance(ctx context.Context, until time.Duration) error {
	began := time.Now()
	for stride := time.Millisecond; s.now() < until && !s.ended(); {
		before := time.Now()
		if err := s.moveTo(ctx, min(until, s.now()+stride, s.plot.due)); err != nil {
			return err
		}
		if s.isFrameFull(began) {
			break
		}
		if time.Since(before) < workPerFrame/8 {
			stride = min(2*stride, s.end)
		}
	}
	return nil
}

func (s *simulation) isFrameFull(began time.Time) bool {
	return time.Since(began) >= workPerFrame || s.plot.full()
}

func (s *simulation) frame() *frame {
	f := &frame{
		Time: s.now().Seconds(), Ended: s.ended(), Seeking: s.isSeeking(),
		Following: s.followed != 0, Crowd: s.panes[0].usual != nil, Touched: s.applied > 0, Decides: s.decides,
		Selected: s.selected, Lanes: s.lanes, Kinds: s.listKinds(), States: s.states, Knobs: s.knobs(),
		Charts: s.plot.charts, Points: s.plot.take(), Changes: s.annotations(), Violation: s.violation,
		Step: s.guideStep,
	}
	if !f.Seeking {
		f.Whereabouts = s.whereabouts()
	}
	if s.destination == 0 && len(s.plan) == 0 {
		f.Present, f.Message = s.plot.present(), s.readMessage()
		for _, p := range s.panes {
			f.Pictures = append(f.Pictures, p.picture())
		}
	}
	return f
}
