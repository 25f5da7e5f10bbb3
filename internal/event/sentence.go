package event

import (
	"cmp"
	"fmt"
)

// Sentence puts an event into words, with items counted from 1. Protocol authors' transcripts
// hold these words, so they must not change.
func (e *Event) Sentence(label func(node int) string) string {
	peer, item := "", fmt.Sprintf("item %d", e.Item+1)
	if e.Peer >= 0 {
		peer = label(int(e.Peer))
	}
	return label(int(e.Node)) + " " + e.predicate(peer, item)
}

var verbsOnItems = map[Kind]string{
	Demand: "wants", LocalHit: "already has", Abandon: "abandons its request for", Download: "downloads",
	Refresh: "refreshes", Downloaded: "has downloaded", Hold: "holds", Release: "releases",
}

func (e *Event) predicate(peer, item string) string {
	switch toOne := e.Peer >= 0; {
	case e.Kind == Join && e.Name == Recovery:
		return "recovers"
	case e.Kind == Leave && e.Name == Crash:
		return "crashes"
	case e.Kind == Join:
		return "joins"
	case e.Kind == Leave:
		return "leaves"
	case e.Kind == Resolve && !toOne:
		return "is served " + item + " by the cellular link"
	case e.Kind == Resolve && e.Hops == 1:
		return "is served " + item + " by " + peer + ", 1 hop away"
	case e.Kind == Resolve:
		return fmt.Sprintf("is served %s by %s, %d hops away", item, peer, e.Hops)
	case e.Kind == Send && toOne:
		return "sends " + e.Name + " to " + peer
	case e.Kind == Send && e.Hops > 1:
		return "relays " + e.Name
	case e.Kind == Send:
		return "broadcasts " + e.Name
	case e.Kind == Receive:
		return "receives " + e.Name + " from " + peer
	case e.Kind == Fail && toOne:
		return "fails to send " + e.Name + " to " + peer
	case e.Kind == Fail:
		return "fails to broadcast " + e.Name
	case e.Kind == Collision:
		return "loses a frame to " + peer
	case e.Kind == Decide && e.Item < 0:
		return "decides: " + e.Reason + ": " + e.Name
	case e.Kind == Decide:
		return "decides on " + item + ": " + e.Reason + ": " + e.Name
	case e.Kind == Count:
		return fmt.Sprintf("counts %s: %.6g", e.Name, e.Value)
	case e.Kind == Observe:
		return fmt.Sprintf("observes %s: %.6g", e.Name, e.Value)
	}
	if verb, isOnItem := verbsOnItems[e.Kind]; isOnItem {
		return verb + " " + item
	}
	return e.predicateWithoutItem(peer)
}

func (e *Event) predicateWithoutItem(peer string) string {
	message, _ := MessageNumber(e.Request)
	switch e.Kind {
	case LinkUp:
		return "gains its link to " + peer
	case LinkDown:
		return "loses its link to " + peer
	case Violation:
		return fmt.Sprintf("is part of a violation of %q", e.Name)
	case Lose:
		return "misses " + e.Name + " from " + peer
	case Partition:
		if e.Value == 0 {
			return "is no longer cut off"
		}
		return fmt.Sprintf("is cut off, on side %g", e.Value)
	case Create:
		return fmt.Sprintf("has message %d for %s", message+1, peer)
	case Deliver:
		return fmt.Sprintf("is delivered message %d from %s on hop %d", message+1, peer, e.Hops)
	case Carry:
		return fmt.Sprintf("takes message %d on hop %d", message+1, e.Hops)
	case State:
		return "is " + cmp.Or(e.Name, "in no state")
	case Label:
		return "is labelled " + cmp.Or(e.Name, "with nothing")
	case Detail:
		return "shows: " + cmp.Or(e.Name, "nothing")
	case Edge:
		return "has " + e.Name + " " + peer
	case EdgeGone:
		return "no longer has " + e.Name + " " + peer
	case Plot:
		return fmt.Sprintf("plots %s: %.6g", e.Name, e.Value)
	}
	return string(e.Kind)
}
