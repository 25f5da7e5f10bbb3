package clients

import (
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/collect"
	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
	"github.com/driftsim/driftsim/spatial"
)

// rules is what one workload promises its clients.
type rules interface {
	// safety names what must hold at every instant, and liveness what must come to hold.
	safety() []string
	liveness() string
	// judge is given every Call, Reply, Accept, Join and Leave, in order of time.
	judge(e *event.Event) *dispatch.Violation
	// oldestDebt is since when the protocol has owed a client something, or spatial.Forever, and the
	// violation that this is once it is overdue.
	oldestDebt() (since time.Duration, owed *protocol.Violation)
	// finish judges what can be told only of a whole run. If it cannot tell, it says why.
	finish() (violation *dispatch.Violation, undecided string)
}

// history is what the clients have seen.
type history struct {
	rules
	seed   int64
	warmup time.Duration
	label  func(node int) string

	open      []openCall // by node
	served    bool       // some call has been answered, or some value delivered
	metrics   results.Clients
	latencies []float64
}

// openCall is a call that awaits its reply, if call is not nil.
type openCall struct {
	call  *protocol.Call
	since time.Duration
}

func (h *history) start(s *scenario.Scenario, label func(node int) string) {
	h.seed, h.warmup, h.label, h.open = s.Seed, s.Warmup, label, make([]openCall, s.Network.Nodes)
	switch s.Clients.Workload {
	case "broadcast":
		h.rules = newBroadcasts(h, s.Clients.Order)
	case "mutex":
		h.rules = &lock{answering: answering{h}, holder: protocol.Nobody}
	default:
		h.rules = &store{answering: answering{h}}
	}
}

// Judge implements dispatch.Clients.
func (h *history) Judge(e *event.Event) *dispatch.Violation {
	switch e.Kind {
	case event.Call:
		if e.At >= h.warmup {
			h.metrics.Calls++
		}
		if e.Call.Op != protocol.OpBroadcast && e.Call.Op != protocol.OpRelease {
			h.open[e.Node] = openCall{e.Call, e.At}
		}
	case event.Reply:
		h.serve(e.Since, e.At, &h.metrics.Answered)
		h.open[e.Node] = openCall{}
	case event.Leave:
		h.open[e.Node] = openCall{}
	case event.Accept, event.Join:
	default:
		return nil
	}
	return h.judge(e)
}

// serve counts a reply or a delivery.
func (h *history) serve(called, now time.Duration, count *int64) {
	h.served = true
	if called >= h.warmup {
		*count++
		h.latencies = append(h.latencies, (now - called).Seconds())
	}
}

func (h *history) violated(name string, at time.Duration, nodes []protocol.NodeID, format string, args ...any) *dispatch.Violation {
	return dispatch.NewViolation(name, protocol.Violated(nodes, format, args...), at, h.seed, len(h.open), h.label)
}

// LivenessRule names the promise that OldestDebt is about.
func (h *history) LivenessRule() string { return h.liveness() }

// OldestDebt is since when the protocol has owed a client something, or spatial.Forever, and what.
func (h *history) OldestDebt() (since time.Duration, owed *protocol.Violation) { return h.oldestDebt() }

// Finish judges the whole history when the run ends. Unless it finds a violation, it lists the rules of safety.
func (h *history) Finish() ([]results.Property, *dispatch.Violation) {
	violation, unchecked := h.finish()
	if !h.served {
		unchecked = "the protocol served no client"
	}
	var properties []results.Property
	for _, name := range h.safety() {
		properties = append(properties, results.Property{Name: name, Unchecked: unchecked})
	}
	return properties, violation
}

// Served tells whether any call has been answered, or any value delivered.
func (h *history) Served() bool { return h.served }

// Metrics are those of the run so far.
func (h *history) Metrics() *results.Clients {
	metrics := h.metrics
	metrics.Latency = collect.Summarize(h.latencies)
	for _, open := range h.open {
		if open.call != nil && open.since >= h.warmup {
			metrics.Open++
		}
	}
	return &metrics
}

// answering is the liveness of the workloads whose calls await replies.
type answering struct{ *history }

func (answering) liveness() string { return "every call is answered" }

func (a answering) oldestDebt() (time.Duration, *protocol.Violation) {
	oldest := openCall{since: spatial.Forever}
	for _, open := range a.open {
		if open.call != nil && open.since < oldest.since {
			oldest = open
		}
	}
	if oldest.call == nil {
		return spatial.Forever, nil
	}
	return oldest.since, protocol.Violated([]protocol.NodeID{oldest.call.Client},
		"has not answered %s, which its client called at %s", oldest.call, seconds(oldest.since))
}

func seconds(at time.Duration) string {
	return input.FormatSeconds(at.Round(time.Microsecond)) + " s"
}
