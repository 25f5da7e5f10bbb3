package trace

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

var connectionsFormat = format{
	name: "one-contacts", traits: traits{links: true, wholeNetwork: true, notTable: true},
	evidence: func(h *head) strength {
		marked := strings.Contains("\n"+h.text, "\n"+nodesComment)
		return certain.when(marked || h.shows(connectionEvent()) || h.shows(creationEvent()))
	},
	read: readConnections, write: (*exporter).writeConnections,
}

// nodesComment gives the number of nodes in an export, since one that meets nobody has no event.
const nodesComment = "# driftsim nodes:"

var (
	connectionEvent = input.Pattern(`(?im)^\s*"?[-+\d.,e]+"?[\s,;|]+"?CONN"?[\s,;|]`)
	creationEvent   = input.Pattern(`^\s*[\d.]+\s+C(\s+\S+){3}\s+\d`)
	// messageEvents are the other actions of The ONE's StandardEventsReader.
	messageEvents = []string{"C", "S", "DE", "A", "DR", "R"}
)

// readConnections reads The ONE's events "time CONN a b up".
func readConnections(in *source, out *builder) error {
	in.observeNumbers()
	var events eventList
	messages := 0
	for in.text.Next() {
		if err := readExportComment(in, out); err != nil {
			return err
		}
		words := eventFields(in)
		switch {
		case len(words) == 0, out.added == 0 && !tabular.IsNumber(words[0]) &&
			(len(words) > 6 || !slices.Contains(words, "CONN")):
		case len(words) > 2 && slices.Contains(messageEvents, words[1]):
			messages++
		default:
			event, err := readConnection(in, out, words)
			if err != nil {
				return err
			}
			events.add(out, event)
		}
	}
	if messages > 0 {
		out.notef("skipped %s; messages.file reads those that create one", input.Count(messages, "message event"))
	}
	out.playEvents(events.all())
	return in.text.Err()
}

// eventFields is fields, also for events that have been through a spreadsheet.
func eventFields(in *source) []string {
	words := in.fields()
	if len(words) == 0 || len(words) >= 5 && !strings.ContainsAny(words[1], `",;|`) {
		return words
	}
	separators := "\"; \t|"
	if !strings.ContainsAny(in.text.Line(), ";\t|") {
		separators += ","
	}
	return strings.FieldsFunc(in.text.Line(), func(c rune) bool { return strings.ContainsRune(separators, c) })
}

func readConnection(in *source, out *builder, words []string) (event linkEvent, err error) {
	if len(words) != 5 && len(words) != 6 || !strings.EqualFold(words[1], "CONN") {
		return event, in.text.Errorf("this is no connection event; write it as in 12.5 CONN 0 1 up")
	}
	var known bool
	if event.up, known = tabular.LinkState(words[4]); !known {
		return event, in.text.Errorf("%s is neither up nor down; correct it", input.Quote(words[4]))
	}
	var when [1]float64
	if err := in.parse(words[:1], when[:]); err != nil {
		return event, err
	}
	if event.record, err = out.pair(words[2], words[3], in.text.LineNumber()); err != nil {
		return event, err
	}
	event.start, err = in.clock(when[0], in.text.LineNumber())
	return event, err
}

// readExportComment takes from the current line what an export could not say in events.
func readExportComment(in *source, out *builder) error {
	line := in.text.Line()
	if value, ok := strings.CutPrefix(line, durationComment); ok {
		end, err := input.ParseDuration(value)
		if err != nil {
			return in.text.Errorf("%v", err)
		}
		out.span = append(out.span, time.Duration(0), end)
	}
	if value, ok := strings.CutPrefix(line, nodesComment); ok {
		nodes, err := strconv.Atoi(strings.TrimSpace(value))
		if err != nil || nodes > input.MaxNodes {
			return in.text.Errorf("%s is no number of nodes; correct or remove the line", input.Quote(value))
		}
		for node := range nodes {
			if _, err := out.node(strconv.Itoa(node), in.text.LineNumber()); err != nil {
				return err
			}
		}
	}
	return nil
}

// writeConnections numbers the nodes, since The ONE takes the number for a host's address.
func (e *exporter) writeConnections() error {
	contacts, err := e.contacts()
	if err != nil {
		return err
	}
	e.printf("%s %d\n%s %s\n", nodesComment, e.movement.Nodes(), durationComment, seconds(e.Until))
	numbered := e.numberWithComments()
	for node := range e.movement.Nodes() {
		if !numbered {
			e.commentLabel(node)
		}
		_, always := e.stays(node)
		e.absence = e.absence || !always
	}
	ends := slices.SortedStableFunc(slices.Values(contacts), func(a, b motion.Contact) int {
		return cmp.Compare(a.End, b.End)
	})
	for len(ends) > 0 && !e.failed() {
		switch {
		// A contact that lasts no time comes up before it goes down too.
		case len(contacts) > 0 && (contacts[0].Start < ends[0].End || contacts[0].Start == ends[0].Start):
			e.printf("%s CONN %d %d up\n", seconds(contacts[0].Start), contacts[0].A, contacts[0].B)
			contacts = contacts[1:]
		case ends[0].End == motion.Forever:
			return nil
		default:
			e.printf("%s CONN %d %d down\n", seconds(ends[0].End), ends[0].A, ends[0].B)
			ends = ends[1:]
		}
	}
	return nil
}
