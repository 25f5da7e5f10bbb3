package schemes

import (
	"time"

	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// lookup is an open request of this node's user.
type lookup struct {
	request  protocol.RequestID
	item     int
	attempts int
	// silence ends the attempt if nothing is heard of the request in time.
	silence protocol.TimerID
	// chosen is set once a holder has answered this attempt's flood and was asked for the item.
	chosen bool
	// counted is set once a holder has put the request to its load, so that no other counts it again.
	counted bool
	// onCellular is set once the attempts are used up. Answers from peers are ignored from then on.
	onCellular bool
	// refreshes marks the request by which a node without a cellular link renews its copy.
	refreshes bool
}

// query is the body of the broadcast that looks for an item.
type query struct {
	// target is the one node that may answer, unless anyHolder is set.
	target    protocol.NodeID
	anyHolder bool
	askedAt   time.Duration
	counted   bool
}

func (p *peer) lookupOf(request protocol.RequestID) *lookup {
	for i := range p.lookups {
		if l := &p.lookups[i]; l.request == request && !l.onCellular {
			return l
		}
	}
	return nil
}

func (p *peer) ask(n protocol.Node, request protocol.RequestID, item int) {
	p.lookups = append(p.lookups, lookup{request: request, item: item})
	p.attempt(n, &p.lookups[len(p.lookups)-1])
}

func (p *peer) attempt(n protocol.Node, l *lookup) {
	l.attempts++
	l.chosen = false
	if l.refreshes || !p.search.floods(l.attempts) {
		p.sendRequest(n, *l)
		p.restartTimeout(n, l)
		return
	}
	q := &query{target: protocol.Nobody, askedAt: n.Now(), counted: l.counted}
	switch {
	case p.search.Discovery != byLocation:
		q.anyHolder = true
	case p.private:
		q.target = n.Origin(l.item)
	default:
		q.target = n.Nearest(l.item, p.search.TTL)
	}
	size := p.search.ControlSize
	n.Broadcast(protocol.Message{Kind: kindQuery, Size: size, Item: l.item, Request: l.request, Body: q})
	p.restartTimeout(n, l)
}

// restartTimeout restarts the timeout, which measures silence and not transfer time.
func (p *peer) restartTimeout(n protocol.Node, l *lookup) {
	n.CancelTimer(l.silence)
	l.silence = n.SetTimer(p.search.Timeout, protocol.Timer{Kind: silenceTimer, Value: event.TimerValue(l.request)})
}

func (p *peer) retry(n protocol.Node, request protocol.RequestID) {
	l := p.lookupOf(request)
	item, only := l.item, func(l *lookup) bool { return l.request == request }
	switch {
	case l.refreshes:
		p.attempt(n, l)
	case event.IsPrefetch(request):
		p.endLookups(n, unanswered, only)
		p.cache.tell(n, Event{Kind: FetchFailed, Item: item})
	case l.attempts < p.search.Attempts:
		n.Count("retries", 1)
		p.attempt(n, l)
	case n.HasCellular():
		l.onCellular = true
		p.download(n, item)
	default:
		p.endLookups(n, unanswered, only)
	}
}

func (p *peer) nextPrefetch(n protocol.Node) protocol.RequestID {
	p.prefetches++
	return event.PrefetchRequest(int32(n.ID()), p.prefetches)
}

// answer is how a lookup ends.
type answer struct {
	server        protocol.NodeID
	hops, version int
}

var unanswered = answer{server: protocol.Nobody}

func (p *peer) endLookups(n protocol.Node, a answer, ends func(*lookup) bool) {
	open := p.lookups[:0]
	for i := range p.lookups {
		if l := &p.lookups[i]; ends(l) {
			n.CancelTimer(l.silence)
			p.resolve(n, l.request, a)
		} else {
			open = append(open, *l)
		}
	}
	p.lookups = open
}

// resolve tells the node's user, if the request is one of theirs.
func (p *peer) resolve(n protocol.Node, request protocol.RequestID, a answer) {
	if event.IsPrefetch(request) {
		return
	}
	versions, knowsVersions := n.(demand.VersionKeeper)
	switch {
	case a == unanswered:
		n.GiveUp(request)
	case knowsVersions:
		versions.ResolveVersion(request, a.server, a.hops, a.version)
	default:
		n.Resolve(request, a.server, a.hops)
	}
	if p.listener != nil {
		p.listener.Answered(n, a.server, a.hops)
	}
}

func (p *peer) hearQuery(n protocol.Node, packet *protocol.Packet, q *query) {
	// The location service may have named a node that has since passed its copy on.
	addressed := q.target == n.ID()
	if addressed || q.anyHolder && p.mayAnswer(n, packet.Item, false) {
		path := &routed{route: append(packet.Route(), n.ID()), askedAt: q.askedAt, counted: q.counted}
		if addressed {
			p.serve(n, packet.Message, path)
		} else {
			p.forward(n, kindFound, packet.Message, path)
		}
		return
	}
	if packet.Hops < p.search.TTL && (!p.isCache || n.Item(packet.Item).Interested) {
		p.relay(n)
	}
}

// relay is Preferred Group Broadcast. Nodes at a good distance from the sender go first, then those
// near the edge of its range, then the close ones; who overhears enough relays stays silent.
func (p *peer) relay(n protocol.Node) {
	s := p.search
	holdOff := time.Duration(n.Rand().Int64N(int64(s.PGBWindow)))
	if s.Relay == "all" {
		n.Relay(holdOff, 0)
		return
	}
	reach, windows := n.Reach(), time.Duration(0)
	if reach > s.PGBOuter {
		windows = 1
	}
	if reach < s.PGBInner {
		windows = 2
	}
	n.Relay(windows*s.PGBWindow+holdOff, s.PGBEnough)
}

// hearAnswer handles a routed message that has reached the node that asked.
func (p *peer) hearAnswer(n protocol.Node, message *protocol.Message, path *routed) {
	l := p.lookupOf(message.Request)
	if l == nil {
		return
	}
	switch message.Kind {
	case kindFound:
		// Only the first holder to answer a flood is asked for the content.
		if !l.chosen {
			l.chosen = true
			p.restartTimeout(n, l)
			p.forward(n, kindFetch, message, &routed{route: path.route, askedAt: n.Now(), counted: l.counted})
		}
	case kindWait:
		l.counted = true
		p.restartTimeout(n, l)
	case kindReply, kindReplica:
		hops, refreshes := len(path.route)-1, l.refreshes
		p.endLookups(n, answer{path.route[hops], hops, path.version},
			func(l *lookup) bool { return l.request == message.Request })
		if refreshes {
			p.refreshed(n, message.Item, path.version)
			return
		}
		p.owner.obtained(n, message.Item, path.version, false)
		p.tellOfReply(n, Obtained, message.Item, path)
	}
}

// satisfy ends the searches for an item that the node has come to hold in another way.
func (p *peer) satisfy(n protocol.Node, item, version int, giver protocol.NodeID) {
	p.endLookups(n, answer{giver, 1, version},
		func(l *lookup) bool { return l.item == item && !l.onCellular && !l.refreshes })
}
