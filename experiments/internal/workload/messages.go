package workload

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// Message is one line of a file of messages between pairs of nodes.
type Message struct {
	Name                string // empty if the file gives none
	At                  time.Duration
	Source, Destination string        // node labels
	Bytes               int64         // 0 if the file gives none
	TTL                 time.Duration // the same
	Line                int
}

const (
	// MaxMessages bounds the messages of one run, since each is remembered.
	MaxMessages     = 20_000_000
	maxMessageBytes = 100e9
	messageFormats  = `a table with the columns time,from,to and perhaps id, size and ttl, or The ONE's lines "time ` +
		`C id from to size"`
)

// oneEvent matches the start of a line of The ONE's external events.
var oneEvent = regexp.MustCompile(`(?m)^[ \t]*[\d.][\d.eE+-]*[ \t]+(?i:C|CONN|S|DE|A|DR|R)[ \t]+\S+[ \t]+\S`)

var messageFiles = kind[Message]{
	key: "messages.columns", form: messageFormats, fromLeft: "time,from,to", byHeading: "time=sent,from=author",
	newTable: func() tableReader[Message] { return &messageFields{} },
	formats:  []format[Message]{{name: "The ONE's events", evidence: showsONEEvents, read: readONEMessages}},
}

// OpenMessages checks a table of messages, or the creations among The ONE's external events.
func OpenMessages(path string, o Options) (*Log[Message], error) { return messageFiles.open(path, o) }

func (m Message) during() (start, end time.Duration) { return m.At, m.At }

// showsONEEvents allows for a comment that names the events' fields, and for a table that has a node C.
func showsONEEvents(head string) bool {
	var f messageFields
	if header, isTable := f.columns().findHeader(head); isTable {
		if _, missing := f.columns().locate(header); missing == nil && f.source.Index == 1 {
			return false
		}
	}
	return oneEvent.MatchString(head)
}

func readONEMessages(p *pass, emit func(Message) error) error {
	text, others, responses := p.text, 0, 0
	for text.Next() {
		line, _, _ := strings.Cut(text.Line(), "#")
		words := strings.Fields(line)
		switch {
		case len(words) == 0:
			continue
		case !oneEvent.MatchString(line):
			return text.Errorf(`%s is none of The ONE's events; a message is "time C id from to size"`,
				input.Quote(line))
		case strings.EqualFold(words[1], "CONN"):
			continue
		case !strings.EqualFold(words[1], "C"):
			others++
			continue
		case len(words) < 6 || len(words) > 7:
			return text.Errorf(`the line has %d fields; a message is "time C id from to size"`, len(words))
		case len(words) == 7 && words[6] != "0":
			responses++
		}
		m, err := parseONEMessage(words)
		if err == nil {
			err = m.check()
		}
		if err != nil {
			return text.Errorf("%v", err)
		}
		m.Line = text.LineNumber()
		if err := emit(m); err != nil {
			return err
		}
	}
	if others > 0 {
		p.notef("%d events that send, abort or remove a message are left out: the protocol "+
			"decides that", others)
	}
	if responses > 0 {
		p.notef("%d messages ask for a response, which is not simulated", responses)
	}
	return nil
}

func parseONEMessage(words []string) (Message, error) {
	m := Message{Name: words[2], Source: input.Label(words[3]), Destination: input.Label(words[4])}
	seconds, err := strconv.ParseFloat(words[0], 64)
	if err == nil {
		m.At, err = input.ClockTime(seconds)
	}
	if err != nil {
		return m, fmt.Errorf("%s is no time; write seconds, or Unix time", input.Quote(words[0]))
	}
	if m.Bytes, err = strconv.ParseInt(words[5], 10, 64); err != nil {
		m.Bytes, err = input.ParseBytes(words[5])
	}
	if err == nil {
		err = checkMessageSize(float64(m.Bytes), words[5])
	}
	return m, err
}

func checkMessageSize(size float64, text string) error {
	if size < 1 || size > maxMessageBytes || math.Abs(size-math.Round(size)) > 1e-3 {
		return fmt.Errorf("%s is no size of a message; write whole bytes from 1 to 100GB", input.Quote(text))
	}
	return nil
}

func (m Message) check() error {
	switch {
	case m.Source == "" || m.Destination == "":
		return errors.New("a message needs a source and a destination; name both nodes")
	case m.Source == m.Destination:
		return fmt.Errorf("node %s sends to itself; name another destination", input.Quote(m.Source))
	}
	return nil
}

type messageFields struct{ at, source, destination, name, size, ttl tabular.Field }

func (f *messageFields) columns() columns {
	return columns{
		{&f.at, true, "time created creationtime createdat timestamp start starttime at t datetime", input.TimeUnits()},
		{&f.source, true, "from src source sender fromhost fromnode srcnode sourcenode origin", nil},
		{&f.destination, true, "to dst destination dest receiver tohost tonode dstnode destinationnode target", nil},
		{&f.name, false, "id message messageid msgid msg name", nil},
		{&f.size, false, "size bytes messagesize length", input.SizeUnits()},
		{&f.ttl, false, "ttl timetolive lifetime", input.TimeUnits()},
	}
}

func (*messageFields) begin(*table) error { return nil }

func (f *messageFields) readRow(t *table) (Message, bool, error) {
	m, err := f.read(t)
	if problem := m.check(); err == nil && problem != nil {
		err = t.Errorf("%v", problem)
	}
	return m, true, err
}

func (f *messageFields) read(table *table) (m Message, err error) {
	m = Message{
		Name: input.Label(table.Cell(f.name)), Line: table.LineNumber(),
		Source: input.Label(table.Cell(f.source)), Destination: input.Label(table.Cell(f.destination)),
	}
	if m.At, err = table.time(f.at); err != nil {
		return m, err
	}
	if cell := table.Cell(f.ttl); cell != "" {
		if m.TTL, err = table.Duration(f.ttl); err != nil {
			return m, err
		}
		if m.TTL == 0 {
			return m, table.CellError(f.ttl,
				errors.New("a time to live must be above 0; leave it empty for messages.ttl"))
		}
	}
	cell := table.Cell(f.size)
	if cell == "" {
		return m, nil
	}
	size, err := table.Bytes(f.size)
	if err != nil {
		return m, err
	}
	if err := checkMessageSize(size, cell); err != nil {
		return m, table.CellError(f.size, err)
	}
	m.Bytes = int64(math.Round(size))
	return m, nil
}
