package aodv

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// This file has the keys, the state and what the live view shows. The rules are in aodv.go.

type config struct {
	Lifetime time.Duration `key:"route_lifetime" default:"10s" range:"100ms.." doc:"a route ends after this long without use"`
	Wait     time.Duration `key:"route_wait" default:"1s" range:"10ms..1h" doc:"wait for a reply to a route request; it doubles with each retry"`
	Retries  int           `key:"route_retries" default:"2" range:"0..10" doc:"further requests before the waiting messages are dropped"`
}

// Protocol is the protocol aodv.
var Protocol = protocol.Define("aodv", "routes the messages of [messages] on demand",
	func(c *config) protocol.Machine { return &machine{config: c, searches: map[protocol.NodeID]*search{}} }).
	WithDefaults("content.items=0", "network.nodes=50", "messages.interval=1s", "messages.pairs=5",
		"messages.size=512B", "warmup=0", "duration=10m").
	Ignoring("storage").
	WithInvariants(protocol.NewInvariant("routes form no loop", noLoop))

const (
	mostHops     = 35 // the RFC's NET_DIAMETER
	headerSize   = 28 // IP and UDP
	mostPerError = 128
	// jitter keeps the neighbours that relay a request from doing so at once.
	jitter = 10 * time.Millisecond
)

// The kinds of timer. Their Value is a destination.
const (
	expiry = iota
	retry
)

// table is what survives a crash.
type table struct {
	sequence int                        // this node's own
	routes   map[protocol.NodeID]*route // by destination
}

// route is the way to one destination. Its sequence number never falls.
type route struct {
	next           protocol.NodeID // Nobody once the route has ended
	sequence, hops int
	used           bool             // set once the route has carried data
	timer          protocol.TimerID // ends the route when it has been idle
}

func (r *route) valid() bool { return r.next != protocol.Nobody }

// route is never nil: a destination that was never heard of has an ended route with the number 0.
func (t *table) route(to protocol.NodeID) *route {
	if r := t.routes[to]; r != nil {
		return r
	}
	return &route{next: protocol.Nobody}
}

func (m *machine) keepAlive(n protocol.Node, to protocol.NodeID) {
	r := m.routes[to]
	n.CancelTimer(r.timer)
	r.timer = n.SetTimer(m.Lifetime, protocol.Timer{Kind: expiry, Value: uint64(to)})
}

// search is a route discovery under way.
type search struct {
	waiting []data
	tries   int
	timer   protocol.TimerID
}

// The bodies of the four kinds of message.
type (
	data struct {
		*protocol.UserMessage
		hops int // the transfers that it has gone through
	}
	// request wants a route to target with at least the number sequence.
	request struct {
		origin, target           protocol.NodeID
		originSequence, sequence int
		targetOnly               bool // nobody else may reply
	}
	// reply offers origin a route to target.
	reply struct {
		origin, target protocol.NodeID
		sequence, hops int
	}
	// unreachable lists destinations that the sender has lost its routes to.
	unreachable []protocol.NodeID
)

func (m *machine) show(n protocol.Node) {
	if !n.Watched() {
		return
	}
	var used, idle []protocol.NodeID
	var lines []string
	for _, to := range slices.Sorted(maps.Keys(m.routes)) {
		r := m.routes[to]
		switch {
		case r.used:
			used = append(used, r.next)
		case r.valid():
			idle = append(idle, r.next)
		default:
			continue
		}
		lines = append(lines,
			fmt.Sprintf("to %s by %s (hops %d, number %d)", n.Label(to), n.Label(r.next), r.hops, r.sequence))
	}
	look := protocol.Look{State: "idle", Colour: "#999999", Detail: strings.Join(lines, "; ")}
	if len(m.searches) > 0 {
		look.State, look.Colour = "searching", "#d55e00"
	} else if len(used) > 0 {
		look.State, look.Colour = "on a route", "#0072b2"
	}
	n.Show(look)
	n.ShowEdges("next hop", used...)
	n.ShowEdges("unused route", idle...)
	n.Plot("Routes in all tables", protocol.Sum, float64(len(lines)))
}
