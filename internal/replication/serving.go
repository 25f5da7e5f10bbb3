package replication

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// parcel is the body of every message that travels along a query's path, hop by hop.
type parcel struct {
	route   []protocol.NodeID // from the node that asked to the holder
	askedAt time.Duration
	counted bool
	version int // of a reply
}

// duty is a reply that this node owes to the next one on the route. While it has one, it tells the
// requester to wait, twice per timeout.
type duty struct {
	about   protocol.Message
	way     *parcel
	notice  protocol.TimerID
	waiting bool // for a refresh
}

// forward sends a parcel one hop: a fetch towards the holder, anything else towards the requester.
func (p *peer) forward(n protocol.Node, kind string, about *protocol.Message, way *parcel) {
	next, size := slices.Index(way.route, n.ID())-1, p.search.ControlSize
	switch kind {
	case kindFetch:
		next += 2
	case kindReply:
		size = n.Item(about.Item).AirSize
	}
	n.Send(way.route[next], protocol.Message{Kind: kind, Size: size, Item: about.Item, Request: about.Request, Body: way})
}

func (p *peer) receiveParcel(n protocol.Node, message *protocol.Message, way *parcel) {
	switch {
	case way.route[0] == n.ID():
		p.hearAnswer(n, message, way)
	case way.route[len(way.route)-1] == n.ID():
		p.serve(n, message, way)
	case message.Kind != kindReply:
		p.forward(n, message.Kind, message, way)
	case p.dutyOf(message.Request) == nil:
		p.takeDuty(n, message, way)
		p.forward(n, kindReply, message, way)
	}
}

// serve answers a request that was meant for this node, if it still holds the item.
func (p *peer) serve(n protocol.Node, about *protocol.Message, way *parcel) {
	if d := p.dutyOf(about.Request); d != nil {
		// The requester heard nothing, so the new route is the better one for what is left to send.
		d.way = way
		p.forward(n, kindWait, about, way)
		return
	}
	c := p.copyOf(about.Item)
	if c == nil {
		return
	}
	info := n.Item(about.Item)
	if p.ledger != nil && !way.counted {
		p.ledger.add(n.Now(), about.Request, about.Item, info.Size)
	}
	d := p.takeDuty(n, about, way)
	if d.waiting = c.version < info.Version; !d.waiting {
		p.reply(n, d, c.version)
	}
}

func (p *peer) reply(n protocol.Node, d *duty, version int) {
	way := *d.way
	way.version, d.waiting = version, false
	p.forward(n, kindReply, &d.about, &way)
}

func (p *peer) serveWaiting(n protocol.Node, item, version int) {
	for i := range p.duties {
		if d := &p.duties[i]; d.waiting && d.about.Item == item {
			p.reply(n, d, version)
		}
	}
}

func (p *peer) dutyOf(request protocol.RequestID) *duty {
	for i := range p.duties {
		if p.duties[i].about.Request == request {
			return &p.duties[i]
		}
	}
	return nil
}

func (p *peer) takeDuty(n protocol.Node, about *protocol.Message, way *parcel) *duty {
	p.duties = append(p.duties, duty{about: *about, way: way})
	d := &p.duties[len(p.duties)-1]
	p.awaitNotice(n, d)
	return d
}

// awaitNotice keeps to a beat that starts with the query, so it goes on unbroken from hop to hop.
func (p *peer) awaitNotice(n protocol.Node, d *duty) {
	beat := p.search.Timeout / 2
	d.notice = n.SetTimer(beat-(n.Now()-d.way.askedAt)%beat, protocol.Timer{Kind: noticeTimer, Value: uint64(d.about.Request)})
}

func (p *peer) sendNotice(n protocol.Node, request protocol.RequestID) {
	d := p.dutyOf(request)
	p.forward(n, kindWait, &d.about, d.way)
	p.awaitNotice(n, d)
}

func (p *peer) endDuty(n protocol.Node, request protocol.RequestID) {
	n.CancelTimer(p.dutyOf(request).notice)
	p.duties = slices.DeleteFunc(p.duties, func(d duty) bool { return d.about.Request == request })
}

// ledger remembers the requests served within the last storage time.
type ledger struct {
	span    time.Duration
	entries []service
}

type service struct {
	at      time.Duration
	request protocol.RequestID
	item    int
	size    protocol.Bytes
}

// add counts a request, once however often it is repeated.
func (l *ledger) add(now time.Duration, request protocol.RequestID, item int, size protocol.Bytes) {
	l.forget(now)
	if !slices.ContainsFunc(l.entries, func(s service) bool { return s.request == request }) {
		l.entries = append(l.entries, service{now, request, item, size})
	}
}

func (l *ledger) forget(now time.Duration) {
	for len(l.entries) > 0 && l.entries[0].at < now-l.span {
		l.entries = l.entries[1:]
	}
}

// served sums the bytes of one item, and of all.
func (l *ledger) served(now time.Duration, item int) (ofItem, ofAll protocol.Bytes) {
	l.forget(now)
	for _, s := range l.entries {
		if ofAll += s.size; s.item == item {
			ofItem += s.size
		}
	}
	return ofItem, ofAll
}
