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

// ReadMessages reads a table of messages, or the creations among The ONE's external events, in the
// file's order. The notes say what was left out.
func ReadMessages(path string) (messages []Message, notes []string, err error) {
	text, err := input.Open(path, "")
	if err != nil {
		return nil, nil, err
	}
	defer text.Close()
	var f messageFields
	// The ONE's events may stand below a comment that names their fields, and a table may have a node C.
	header, isTable := f.columns().findHeader(text)
	sourceIsSecond := isTable && f.columns().locate(header) == nil && f.source.Index == 1
	if oneEvent.MatchString(text.Head()) && !sourceIsSecond {
		messages, notes, err = readONEMessages(text)
	} else {
		messages, err = f.readTable(text)
	}
	if err == nil && len(messages) == 0 {
		err = input.ErrorAt(path, 0, "the file creates no message; write %s", messageFormats)
	}
	return messages, notes, err
}

func readONEMessages(text *input.Text) (messages []Message, notes []string, err error) {
	others, responses := 0, 0
	for text.Next() {
		line, _, _ := strings.Cut(text.Line(), "#")
		words := strings.Fields(line)
		switch {
		case len(words) == 0:
			continue
		case !oneEvent.MatchString(line):
			return nil, nil, text.Errorf(`%s is none of The ONE's events; a message is "time C id from to size"`,
				input.Quote(line))
		case strings.EqualFold(words[1], "CONN"):
			continue
		case !strings.EqualFold(words[1], "C"):
			others++
			continue
		case len(words) < 6 || len(words) > 7:
			return nil, nil, text.Errorf(`the line has %d fields; a message is "time C id from to size"`, len(words))
		case len(words) == 7 && words[6] != "0":
			responses++
		}
		m, err := parseONEMessage(words)
		if err == nil {
			err = m.check(len(messages))
		}
		if err != nil {
			return nil, nil, text.Errorf("%v", err)
		}
		m.Line = text.LineNumber()
		messages = append(messages, m)
	}
	if others > 0 {
		notes = append(notes, fmt.Sprintf("%d events that send, abort or remove a message are left out: the protocol "+
			"decides that", others))
	}
	if responses > 0 {
		notes = append(notes, fmt.Sprintf("%d messages ask for a response, which is not simulated", responses))
	}
	return messages, notes, text.Err()
}

func parseONEMessage(words []string) (Message, error) {
	m := Message{Name: words[2], Source: input.Label(words[3]), Destination: input.Label(words[4])}
	seconds, err := strconv.ParseFloat(words[0], 64)
	if err != nil || seconds > input.MaxTime.Seconds() {
		return m, fmt.Errorf("%s is no time; write seconds from 0 to ten years", input.Quote(words[0]))
	}
	m.At = input.Seconds(seconds)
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

func (m *Message) check(before int) error {
	switch {
	case before == MaxMessages:
		return fmt.Errorf("more than the limit of %d messages; list fewer", MaxMessages)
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
		{&f.at, true, "time created creationtime createdat timestamp start starttime at t", input.TimeUnits()},
		{&f.source, true, "from src source sender fromhost fromnode srcnode sourcenode origin", nil},
		{&f.destination, true, "to dst destination dest receiver tohost tonode dstnode destinationnode target", nil},
		{&f.name, false, "id message messageid msgid msg name", nil},
		{&f.size, false, "size bytes messagesize length", input.SizeUnits()},
		{&f.ttl, false, "ttl timetolive lifetime", input.TimeUnits()},
	}
}

func (f *messageFields) readTable(text *input.Text) (messages []Message, err error) {
	table, err := f.columns().open(text, messageFormats)
	if err != nil {
		return nil, err
	}
	for table.Next() {
		m, err := f.read(table)
		if err != nil {
			return nil, err
		}
		if err := m.check(len(messages)); err != nil {
			return nil, table.Errorf("%v", err)
		}
		messages = append(messages, m)
	}
	return messages, table.Err()
}

func (f *messageFields) read(table *tabular.Table) (m Message, err error) {
	m = Message{
		Name: input.Label(table.Cell(f.name)), Line: table.LineNumber(),
		Source: input.Label(table.Cell(f.source)), Destination: input.Label(table.Cell(f.destination)),
	}
	if m.At, err = table.Duration(f.at); err != nil {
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
	size, err := table.Number(f.size)
	if err != nil {
		return m, err
	}
	if err := checkMessageSize(size, cell); err != nil {
		return m, table.CellError(f.size, err)
	}
	m.Bytes = int64(math.Round(size))
	return m, nil
}
