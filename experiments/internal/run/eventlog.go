package run

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// EventLog writes events as JSON Lines.
type EventLog struct {
	movement spatial.Movement
	nodes    map[int32]bool
	kinds    []string
	out      *bufio.Writer
	encoder  *json.Encoder
}

// line is one event, with nodes under their labels and items counted from 1.
type line struct {
	Time    float64    `json:"time"`
	Kind    event.Kind `json:"kind"`
	Node    string     `json:"node"`
	Peer    string     `json:"peer,omitempty"`
	Item    int        `json:"item,omitempty"`
	Request string     `json:"request,omitempty"`
	Message int        `json:"message,omitempty"`
	Name    string     `json:"name,omitempty"`
	Reason  string     `json:"reason,omitempty"`
	Bytes   int64      `json:"bytes,omitempty"`
	Hops    int        `json:"hops,omitempty"`
	Value   *float64   `json:"value,omitempty"`
}

// NewEventLog keeps the events of some kinds that involve some nodes; an empty list keeps all.
func NewEventLog(movement spatial.Movement, labels, kinds []string) (*EventLog, error) {
	log := &EventLog{movement: movement, nodes: map[int32]bool{}, kinds: kinds}
	var known []string
	for _, kind := range event.Kinds {
		known = append(known, string(kind))
	}
	for _, kind := range kinds {
		if !slices.Contains(known, kind) {
			return nil, input.Errorf("--event-kinds: %s is not one of %s%s", input.Quote(kind), strings.Join(known, ", "), keys.Suggestion(kind, known))
		}
	}
	for _, label := range labels {
		node, err := scenario.FindNode(movement, label)
		if err != nil {
			return nil, input.Errorf("--event-nodes: %v", err)
		}
		log.nodes[node] = true
	}
	return log, nil
}

// To starts writing, and returns the function for Options.Watch.
func (l *EventLog) To(out io.Writer) func(event.Event) {
	l.out = bufio.NewWriter(out)
	l.encoder = json.NewEncoder(l.out)
	return l.write
}

func (l *EventLog) write(h event.Event) {
	if len(l.nodes) > 0 && !l.nodes[h.Node] && !l.nodes[h.Peer] || len(l.kinds) > 0 && !slices.Contains(l.kinds, string(h.Kind)) {
		return
	}
	entry := line{Time: h.At.Seconds(), Kind: h.Kind, Node: l.movement.Label(int(h.Node)), Item: h.Item + 1, Name: h.Name, Reason: h.Reason, Bytes: h.Bytes, Hops: h.Hops}
	if h.Peer >= 0 {
		entry.Peer = l.movement.Label(int(h.Peer))
	} else if h.Peer == int32(protocol.Cellular) {
		entry.Name = "cellular"
	}
	if number, isMessage := event.MessageNumber(h.Request); isMessage {
		entry.Message = number + 1
	} else if asker, number := event.SplitRequest(h.Request); asker >= 0 && int(asker) < l.movement.Nodes() {
		format := "%s/%d"
		if event.IsPrefetch(h.Request) {
			format = "%s/prefetch-%d"
		}
		entry.Request = fmt.Sprintf(format, l.movement.Label(int(asker)), number)
	}
	switch h.Kind {
	case event.Resolve, event.Count, event.Observe, event.Plot, event.Partition, event.Clock, event.Violation, event.Deliver, event.Carry,
		event.Reply, event.Accept:
		entry.Value = &h.Value
	}
	_ = l.encoder.Encode(entry) // the writer keeps its first error for Flush
}

// Flush ends the log, and reports any failure to write it.
func (l *EventLog) Flush() error { return l.out.Flush() }
