// Package workload reads the files that list what nodes send and ask for: flows, messages and requests.
package workload

import (
	"cmp"
	"fmt"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// SmallLog is the most rows that a Log keeps. A longer file is read again for its rows, so that a
// short part of it costs little memory.
const SmallLog = 100_000

const day = 24 * time.Hour

// Options settle what a file leaves open.
type Options struct {
	// Columns is the value of the file's key of that name.
	Columns   string
	DateOrder string
	// Gap is the time between the rows of a request log that has no times; 0 if it is not set.
	Gap time.Duration
}

// row is a flow, a message or a request, with times on the file's own clock.
type row interface {
	during() (start, end time.Duration)
}

// Summary is what one reading of a whole file has shown.
type Summary struct {
	Path string
	// Span covers all rows, of which there is at least one.
	Span input.Span
	Rows int
	// Notes says what was guessed or left out.
	Notes []string
	// Doubt is not nil if all rows are of one day, and that may have its day or its month first.
	// This matters only beside other dates.
	Doubt error
	// Foreign tells that the labels are a data set's own, and were not chosen for a run.
	Foreign bool
	// HasDays tells that a column of days was joined to the times.
	HasDays bool
	// ToNameNodes is the remedy for a table of requests in which no column was taken for the nodes.
	ToNameNodes string
}

// Log is a file that has been checked, and whose rows can be visited any number of times.
type Log[Row row] struct {
	Summary
	kind    *kind[Row]
	options Options
	kept    []Row // all rows, or nil if they are too many
}

// kind describes the files of flows, of messages or of requests.
type kind[Row row] struct {
	// key names the columns, and form says what a file should be.
	key, form string
	// fromLeft and byHeading are examples of the key's value.
	fromLeft, byHeading string
	// newTable starts the reader of a table, which takes any file that has no other format.
	newTable func() tableReader[Row]
	formats  []format[Row]
}

// format describes a file that needs no header. It is a table whose columns are known, or else has a reader.
// A reader is not used if the user has named other columns than the format has.
type format[Row row] struct {
	name     string
	evidence func(head string) bool
	columns  string
	read     func(p *pass, emit func(Row) error) error
}

// pass is one reading of a file.
type pass struct {
	Summary
	text    *input.Text
	options Options
	times   *tabular.Times // nil unless the file is a table with times
}

func (p *pass) notef(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
}

// read reads a whole file once.
func (k *kind[Row]) read(path string, o Options, emit func(Row) error) (p *pass, err error) {
	p = &pass{Summary: Summary{Path: path}, options: o}
	count := func(r Row) error {
		start, end := r.during()
		if p.Rows++; p.Rows == 1 {
			p.Span.First, p.Span.Last = start, end
		}
		p.Span.First, p.Span.Last = min(p.Span.First, start), max(p.Span.Last, end)
		return emit(r)
	}
	err = input.Unpacked(path, func(local string) (err error) {
		if p.text, err = input.Open(local, ""); err != nil {
			return err
		}
		defer p.text.Close()
		for _, f := range k.formats {
			switch {
			case o.Columns != "" && (f.read == nil || o.Columns != f.columns) || !f.evidence(p.text.Head()):
			case f.read != nil:
				return cmp.Or(f.read(p, count), p.text.Err())
			default:
				p.notef("read as %s, with the columns %s; if they hold something else, name them with %s",
					f.name, f.columns, k.key)
				return k.readTable(p, f.columns, count)
			}
		}
		return k.readTable(p, o.Columns, count)
	})
	p.Span.Dated = p.Span.Dated || p.Span.First > input.MaxTime
	return p, err
}

// open checks a file, and finds its span and the order of its dates.
func (k *kind[Row]) open(path string, o Options) (*Log[Row], error) {
	l := &Log[Row]{kind: k, options: o}
	rereadable, rows := input.IsRegular(cmp.Or(input.ArchiveOf(path), path)), 0
	p, err := k.read(path, o, func(r Row) error {
		if rows++; rows > SmallLog && rereadable {
			l.kept = nil
		} else {
			l.kept = append(l.kept, r)
		}
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case p.Rows == 0:
		return nil, input.ErrorAt(path, 0, "the file lists nothing; write %s", k.form)
	}
	l.Summary = p.Summary
	if p.times == nil {
		return l, nil
	}
	switch order, doubt := p.times.Order(); {
	case doubt == nil:
	case order == input.MonthFirst && rereadable:
		o.DateOrder = order
		return k.open(path, o)
	case order == input.DayFirst:
	case order == "" && p.Span.First/day == p.Span.Last/day:
		l.Doubt = doubt
	default:
		return nil, doubt
	}
	return l, nil
}

// Each visits the rows in the order of the file.
func (l *Log[Row]) Each(visit func(Row) error) error {
	if l.kept == nil {
		_, err := l.kind.read(l.Path, l.options, visit)
		return err
	}
	for _, r := range l.kept {
		if err := visit(r); err != nil {
			return err
		}
	}
	return nil
}
