package scenario

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/workload"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/spatial"
)

// This file puts the files of requests, messages and flows on one clock with the trace.

// never is later than any time of a file.
const never = time.Duration(math.MaxInt64)

// timedFiles is a scenario's files while it is being resolved. One that it does not have is nil.
type timedFiles struct {
	requests *workload.Log[workload.Request]
	messages *workload.Log[workload.Message]
	flows    *workload.Log[workload.Flow]
	// placements is by the key that names the file.
	placements map[string]placement
}

// placement says how a file's times become the run's. It is the same for files that have the same kind of times.
type placement struct {
	// zero is the time on the file's clock at which the run starts.
	zero time.Duration
	// until is the time of the run from which rows are cut away, or never.
	until time.Duration
}

// holds tells whether an instant of the file is left after the cut.
func (p placement) holds(at time.Duration) bool { return at >= p.zero && at-p.zero < p.until }

// timedFile is one of them, with the key that names it.
type timedFile struct {
	key string
	*workload.Summary
}

func (d draft) logOptions(columns string) workload.Options {
	return workload.Options{Columns: columns, DateOrder: d.Mobility.DateOrder}
}

// openTimedFiles checks each file, and places it on the run's clock.
func (d draft) openTimedFiles(cache *requestCache) (err error) {
	t := &timedFiles{placements: map[string]placement{}}
	d.timed = t
	var files []timedFile
	if c := &d.Content; c.Requests != "" {
		options := d.logOptions(c.Columns)
		options.Gap = c.RequestGap
		if t.requests, err = cache.open(string(c.Requests), options); err != nil {
			return err
		}
		files = append(files, timedFile{"content.requests", &t.requests.Summary})
	}
	if m := &d.Messages; m.File != "" {
		if t.messages, err = workload.OpenMessages(string(m.File), d.logOptions(m.Columns)); err != nil {
			return err
		}
		files = append(files, timedFile{"messages.file", &t.messages.Summary})
	}
	if f := d.FlowTable(); f != nil && f.File != "" {
		if t.flows, err = workload.OpenFlows(string(f.File), d.logOptions(f.Columns)); err != nil {
			return err
		}
		files = append(files, timedFile{"protocol.flows", &t.flows.Summary})
	}
	return d.place(files)
}

// clock is the one that all files share: the trace's, or else that of the file which starts first.
type clock struct {
	// source is the key of that file, and span all of its times.
	source string
	span   input.Span
	// from is the run's start on this clock, and until is mobility.until, or never.
	from, until time.Duration
}

func (s *Scenario) hasTimedTrace() bool {
	return s.Trace != nil && (s.Trace.Duration() > 0 || s.OnContacts())
}

func (d draft) chooseClock(files []timedFile) (c clock, err error) {
	m := &d.Mobility
	if c.until = never; d.hasTimedTrace() {
		c.source, c.span = "mobility.file", spatial.SpanOf(sealed.Key{}, d.Trace)
		if c.from, _ = d.Trace.Start(); m.Until != "" && c.from+d.Trace.Duration() < c.span.Last {
			c.until = c.from + d.Trace.Duration()
			return c, nil
		}
	} else {
		for _, f := range files {
			if f.Span.Dated && (!c.span.Dated || f.Span.First < c.span.First) {
				c.source, c.span, c.from = f.key, f.Span, f.Span.First
			}
		}
		if m.From != "" {
			if c.from, err = input.ParseInstant("mobility.from", m.From, c.span.First, c.span.Dated); err != nil {
				return c, err
			}
		}
	}
	if m.Until != "" {
		c.until, err = input.ParseInstant("mobility.until", m.Until, c.span.First, c.span.Dated)
	}
	if err == nil && c.until <= c.from {
		err = d.errorf("mobility.until", "must be after the start, at %s", input.ShowClock(c.from, c.span.Dated))
	}
	return c, err
}

func (d draft) place(files []timedFile) error {
	if files == nil {
		return nil
	}
	c, err := d.chooseClock(files)
	if err != nil {
		return err
	}
	d.warnOfIdleStart(files, c)
	for _, f := range files {
		for _, note := range f.Notes {
			d.warn("%s: %s", filepath.Base(f.Path), note)
		}
		p := placement{until: never}
		if d.Mobility.Clock == "shared" {
			if p, err = d.onClock(f, c, len(files) > 1); err != nil {
				return err
			}
		} else if f.Span.Dated {
			p.zero = f.Span.First
		}
		d.timed.placements[f.key] = p
		d.clockMoved = d.clockMoved || f.HasDays || p != d.placementOfModel2(f)
	}
	return nil
}

// warnOfIdleStart is for logs whose seconds count from long before their first row, such as a server's start.
func (d draft) warnOfIdleStart(files []timedFile, c clock) {
	first := slices.MinFunc(files, func(a, b timedFile) int { return cmp.Compare(a.Span.First, b.Span.First) })
	if c.source == "" && d.Mobility.From == "" && d.Mobility.Clock == "shared" && first.Span.First > d.Warmup+time.Hour {
		d.warn("%s has no row in the first %s of the run; to start at its first, set mobility.from = %q",
			first.key, input.DescribeDuration(first.Span.First), input.ShowClock(first.Span.First, false))
	}
}

// onClock places a file on the shared clock. Dates go with dates and seconds with seconds; else the two starts coincide.
func (d draft) onClock(f timedFile, c clock, several bool) (placement, error) {
	p := placement{zero: c.from, until: never}
	if c.until != never {
		p.until = c.until - c.from
	}
	cut := d.Mobility.From+d.Mobility.Until != ""
	switch {
	case f.Doubt != nil && c.span.Dated && (c.source != f.key || several || cut):
		return p, f.Doubt
	case f.Span.Dated && !c.span.Dated:
		p.zero += f.Span.First - c.span.First
		d.warn("%s has dates and %s has none, so its first row is taken as the start of that", f.key, c.source)
	case !f.Span.Dated && c.span.Dated:
		p.zero -= c.span.First
		d.warn("%s has no dates, so its times count from the start of %s, at %s", f.key, c.source,
			input.ShowClock(c.span.First, true))
	case f.key == c.source && d.Mobility.From == "":
		d.warn("%s has calendar times, so its first row is taken as time 0", f.key)
	}
	// These are on the shared clock.
	first, last := f.Span.First-p.zero+c.from, f.Span.Last-p.zero+c.from
	if c.source != "" && (last < c.span.First || first > d.endOf(c)) {
		return p, d.errorf(f.key, "its times run from %s, and those of %s from %s, so they do not overlap; "+
			`give files of the same time, or set mobility.clock = "separate" to start each at the start of the run`,
			f.Span, c.source, c.span)
	}
	if last < c.from || first >= c.until {
		return p, d.errorf(f.key, "mobility.from and mobility.until leave none of its rows, which run from %s; "+
			`choose another part, or set mobility.clock = "separate" to play it uncut`, f.Span)
	}
	return p, nil
}

// endOf is the latest time at which another file may start. A run can be told to outlast its trace,
// and a short list of requests is no reason to refuse the messages of the same hour.
func (d draft) endOf(c clock) time.Duration {
	end := c.span.Last
	switch {
	case c.source != "mobility.file":
		end += time.Hour
	case d.Trace.Duration() == 0:
		return never
	}
	if d.given("duration") {
		end = max(end, c.from+d.End())
	}
	return end
}

// placementOfModel2 is where a file stood before the clock was shared.
func (d draft) placementOfModel2(f timedFile) placement {
	p := placement{until: never}
	if f.Span.Dated {
		p.zero = f.Span.First
	} else if f.key == "messages.file" && d.Trace != nil && d.OnContacts() {
		if start, dated := d.Trace.Start(); !dated {
			p.zero = start
		}
	}
	return p
}

// warnOfEarlyRows speaks of those that the user has not asked to cut away.
func (d draft) warnOfEarlyRows(key string, early, all int) {
	if early > 0 && d.Mobility.From == "" {
		d.warn("%d of the %d rows of %s come before the start of mobility.file, and are left out", early, all, key)
	}
}

// tooLong refuses a file that would make the run outlast the limit.
func (d draft) tooLong(key string, span input.Span) error {
	return d.errorf(key, "its times run from %s, longer than the limit of ten years; "+
		"set duration, or cut a part out with mobility.from and mobility.until", span)
}

// closeTimedFiles lets go of the rows, of which a sweep would else keep a copy for each point.
func (d draft) closeTimedFiles() error {
	d.timed = nil
	return nil
}
