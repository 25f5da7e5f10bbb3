package viewer

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/replication"
	"github.com/driftsim/driftsim/results"
)

const (
	// smoothing is how many sampling intervals a rate or a mean is taken over.
	smoothing = 5
	// maxPoints ends a frame early, so that samples never pile up.
	maxPoints = 4000
	// maxItemLines is how many items get a line each.
	maxItemLines = 4
	maxCharts    = 5
	// maxSolvedItems bounds the catalogues whose optimum is worth waiting for.
	maxSolvedItems = 64
	allItems       = -1
)

// plot samples the panes for the charts. The page keeps the history.
type plot struct {
	sim           *simulation
	due, interval time.Duration // of the next sample, and between two
	readings      [][]reading   // by pane, the latest few
	names         []string      // of the charts
	charts        []chart
	sources       []source // by line
	points        []point

	ctx       context.Context
	stop      context.CancelFunc
	solved    chan []point // nil unless a snapshot is being solved
	nextSolve time.Duration
	replaying time.Duration // before this instant a replay solves nothing, since the page has those points
}

// source feeds a line from the samples, or from the solver if read is nil.
type source struct {
	line
	read reader
}

func newPlot(ctx context.Context, s *simulation) *plot {
	l := &plot{sim: s, interval: s.panes[0].Scenario.Metrics.Interval}
	l.ctx, l.stop = context.WithCancel(ctx)
	l.rewind()
	names := s.lesson.Charts
	if names == nil {
		names = s.panes[0].usualCharts()
	}
	for _, name := range names {
		if g, isBuiltIn := gauges[name]; isBuiltIn {
			l.addGauge(name, g)
		} else {
			l.addOwn(name)
		}
	}
	return l
}

// rewind starts the sampling over, for new panes.
func (l *plot) rewind() {
	l.replaying = l.due
	l.due, l.nextSolve, l.points, l.solved = 1, 0, nil, nil
	l.readings = make([][]reading, len(l.sim.panes))
}

// offer gives a protocol's own chart a place, unless the lesson has chosen the charts.
func (l *plot) offer(name string) {
	if l.sim.lesson.Charts == nil && len(l.charts) < maxCharts && !slices.Contains(l.names, name) {
		l.addOwn(name)
	}
}

func (l *plot) addOwn(name string) {
	l.names = append(l.names, name)
	l.addGauge("", gauge{name, func(p *pane, _, _ *reading) float64 { return p.plotted[name].value() }})
}

func (l *plot) addGauge(name string, g gauge) {
	l.charts = append(l.charts, chart{Title: g.title})
	panes := l.sim.panes
	items := []int{allItems}
	count := panes[0].Catalogue.Items()
	if name == "replicas" && len(panes) == 1 && count > 1 && count <= maxItemLines {
		items = nil
		for item := range count {
			items = append(items, item)
			l.addLine(line{Name: fmt.Sprintf("item %d", item+1), Series: item}, func(p *pane, _, _ *reading) float64 {
				return float64(p.copiesOf[item])
			})
		}
	} else {
		l.addPanes(g.read)
	}
	if name == "shares" {
		even := func(*pane, *reading, *reading) float64 { return 1 }
		l.addLine(line{Name: "even", Series: allItems, Dashed: true}, even)
	}
	// The optimum and the budget are those of the pane that has a budget.
	budgeted := slices.IndexFunc(panes, func(p *pane) bool { return p.budget() > 0 })
	switch {
	case budgeted < 0:
	case name == "workload":
		l.addLine(line{Name: "budget", Pane: budgeted, Series: allItems, Dashed: true}, readBudget)
	case name == "replicas" && panes[budgeted].hasOptimum():
		for _, item := range items {
			l.addLine(line{Name: "optimum", Pane: budgeted, Series: item, Dashed: true}, nil)
		}
	}
}

func (l *plot) addPanes(read reader) {
	for i, title := range l.sim.titles {
		if len(l.sim.titles) == 1 {
			title = ""
		}
		l.addLine(line{Name: title, Pane: i, Series: allItems}, read)
	}
}

func (l *plot) addLine(one line, read reader) {
	one.ID = len(l.sources)
	last := &l.charts[len(l.charts)-1]
	last.Lines = append(last.Lines, one)
	l.sources = append(l.sources, source{one, read})
}

func readBudget(p *pane, _, _ *reading) float64 {
	if p.Scenario.Optimum.BudgetMode == "per-item" {
		return float64(p.budget()) / megabyte / float64(p.Catalogue.Items())
	}
	return float64(p.budget()) / megabyte
}

// hasOptimum tells whether the optimum is defined, for which all nodes must want the items alike.
func (p *pane) hasOptimum() bool {
	return p.Catalogue.Items() <= maxSolvedItems && p.Catalogue.Log == nil && p.Scenario.Content.Tastes == 1
}

func (l *plot) sample() {
	now := l.due
	l.due = (now/l.interval + 1) * l.interval
	for i, p := range l.sim.panes {
		past := l.readings[i]
		l.readings[i] = append(past[max(0, len(past)-smoothing):], l.read(p))
	}
	l.points = append(l.points, l.present()...)
	l.collect()
	isReplay := l.sim.destination != 0 && now < l.replaying
	if l.solved == nil && now >= l.nextSolve && !isReplay {
		l.solve(now)
	}
}

// sampleNow makes the charts end on the present values, for a run that stops between two samples.
func (l *plot) sampleNow() {
	l.due = l.sim.now()
	l.sample()
}

func (l *plot) read(p *pane) reading {
	r := reading{totals: p.totals, at: p.World.Now().Seconds()}
	if past := l.readings[p.index]; len(past) > 0 {
		last := past[len(past)-1]
		r.holderSeconds = last.holderSeconds + float64(p.holders)*(r.at-last.at)
	}
	return r
}

// present gives each line but the optimum's its value now, so that no chart lags behind the map.
func (l *plot) present() (points []point) {
	for _, s := range l.sources {
		if s.read != nil {
			value := l.presentValue(l.sim.panes[s.Pane], s.read)
			points = append(points, point{s.ID, l.sim.now().Seconds(), results.Number(math.Round(value*1e6) / 1e6)})
		}
	}
	return points
}

// presentValue is what a chart shows of a pane now. A mean or a rate goes back to the oldest sample that is kept.
func (l *plot) presentValue(p *pane, read reader) float64 {
	now := l.read(p)
	then := &now
	if past := l.readings[p.index]; len(past) > 0 {
		then = &past[0]
	}
	if value := read(p, then, &now); !math.IsInf(value, 0) {
		return value
	}
	return math.NaN()
}

// solve starts on a snapshot in the background.
func (l *plot) solve(now time.Duration) {
	lines := slices.DeleteFunc(slices.Clone(l.sources), func(s source) bool { return s.read != nil })
	if len(lines) == 0 || l.ctx.Err() != nil {
		return
	}
	p := l.sim.panes[lines[0].Pane]
	solver, snapshot := replication.NewSolver(sealed.Key{}, p.OptimumParams(), 1), p.Snapshot()
	snapshot.Positions = nil // which spares the placement test
	solved := make(chan []point, 1)
	l.solved, l.nextSolve = solved, now+p.Scenario.Optimum.Interval/2
	go func() {
		defer context.AfterFunc(l.ctx, solver.Abandon)()
		solver.Submit(snapshot)
		outcomes := solver.Finish()[0]
		var points []point
		for _, s := range lines {
			open := 0
			for item, outcome := range outcomes {
				if s.Series == allItems || s.Series == item {
					open += len(outcome.Open)
				}
			}
			points = append(points, point{s.ID, now.Seconds(), results.Number(open)})
		}
		solved <- points
	}()
}

func (l *plot) collect() {
	select {
	case points := <-l.solved:
		l.points, l.solved = append(l.points, points...), nil
	default:
	}
}

func (l *plot) full() bool { return len(l.points) >= maxPoints }

// take returns the points that the page has not yet had.
func (l *plot) take() []point {
	l.collect()
	points := l.points
	l.points = nil
	return points
}
