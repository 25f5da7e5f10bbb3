package event

import (
	"cmp"
	"fmt"
	"os"
	"strconv"

	"github.com/driftsim/driftsim/protocol"
)

// predicates says what an event's node does, in the usual case of each kind. Protocol authors'
// transcripts hold these words, so they must not change.
var predicates = map[Kind]string{
	Join: "joins", Leave: "leaves",
	Demand: "wants $item", LocalHit: "already has $item", Abandon: "abandons its request for $item",
	Download: "downloads $item", Refresh: "refreshes $item", Downloaded: "has downloaded $item",
	Hold: "holds $item", Release: "releases $item",
	GiveUp:    "gives up its request for $item",
	Resolve:   "is served $item by $peer, $hops hops away",
	Send:      "sends $name to $peer",
	Receive:   "receives $name from $peer",
	Fail:      "fails to send $name to $peer",
	Collision: "loses a frame to $peer",
	Decide:    "decides on $item: $reason: $name",
	Count:     "counts $name: $value",
	Observe:   "observes $name: $value",
	LinkUp:    "gains its link to $peer",
	LinkDown:  "loses its link to $peer",
	Violation: "is part of a violation of $quoted",
	Lose:      "misses $name from $peer",
	Partition: "is cut off, on side $value",
	OneWay:    "is no longer heard by the others",
	Pause:     "is paused",
	Resume:    "resumes",
	Clock:     "has a clock of rate $value",
	Create:    "has message $message for $peer",
	Deliver:   "is delivered message $message from $peer on hop $hops",
	Carry:     "takes message $message on hop $hops",
	State:     "is $name",
	Label:     "is labelled $name",
	Detail:    "shows: $name",
	Edge:      "has $name $peer",
	EdgeGone:  "no longer has $name $peer",
	Plot:      "plots $name: $value",
	Call:      "is asked to $reason",
	Reply:     "answers $reason",
	Accept:    "delivers $whole",
}

var predicatesWithoutName = map[Kind]string{
	State: "is in no state", Label: "is labelled with nothing", Detail: "shows: nothing",
}

// Sentence puts an event into words, with items counted from 1.
func (e *Event) Sentence(label func(node int) string) string {
	message, _ := MessageNumber(e.Request)
	words := map[string]string{
		"item": fmt.Sprint("item ", e.Item+1), "name": e.Name, "quoted": strconv.Quote(e.Name), "reason": e.Reason,
		"hops": strconv.Itoa(e.Hops), "value": fmt.Sprintf("%.6g", e.Value), "message": strconv.Itoa(message + 1),
		"whole": fmt.Sprintf("%.0f", e.Value),
	}
	if e.Peer >= 0 {
		words["peer"] = label(int(e.Peer))
	}
	predicate := cmp.Or(e.specialPredicate(), predicates[e.Kind], string(e.Kind))
	return label(int(e.Node)) + " " + os.Expand(predicate, func(name string) string { return words[name] })
}

// specialPredicate is empty in the usual case of a kind.
func (e *Event) specialPredicate() string {
	switch noPeer := e.Peer < 0; {
	case e.Kind == Join && e.Name == Recovery:
		return "recovers"
	case e.Kind == Leave && e.Name == Crash:
		return "crashes"
	case e.Kind == Resolve && noPeer:
		return "is served $item by the cellular link"
	case e.Kind == Resolve && e.Hops == 1:
		return "is served $item by $peer, 1 hop away"
	case e.Kind == Send && noPeer && e.Hops > 1:
		return "relays $name"
	case e.Kind == Send && noPeer:
		return "broadcasts $name"
	case e.Kind == Fail && noPeer:
		return "fails to broadcast $name"
	case e.Kind == Decide && e.Item < 0:
		return "decides: $reason: $name"
	case e.Kind == Partition && e.Value == 0:
		return "is no longer cut off"
	case e.Kind == OneWay && e.Name == Inward:
		return "no longer hears the others"
	case e.Kind == OneWay && e.Name == "":
		return "hears and is heard again"
	case e.Kind == Receive && e.Reason == Duplicate:
		return "receives $name from $peer again"
	case e.Kind == Reply && (e.Name == string(protocol.OpGet) || e.Name == string(protocol.OpCAS)):
		return "answers $reason with $whole"
	case e.Name == "":
		return predicatesWithoutName[e.Kind]
	}
	return ""
}
