package schemes

import (
	"slices"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/protocol"
)

// pendingReply is a reply that this node owes to the next one on the route. While it has one, it tells the
// requester to wait, twice per timeout.
type pendingReply struct {
	about  protocol.Message
	path   *routed
	notice protocol.TimerID
	// waiting is set until a refresh has come, or until the policy that postponed the reply lets it go.
	waiting bool
}

// serve answers a request that was meant for this node, if it still holds the item.
func (p *peer) serve(n protocol.Node, about *protocol.Message, path *routed) {
	if d := p.pendingFor(about.Request); d != nil {
		// The requester heard nothing, so the new route is the better one for what is left to send.
		rerouted := *d.path
		rerouted.route, rerouted.askedAt = path.route, path.askedAt
		d.path = &rerouted
		p.forward(n, kindWait, about, d.path)
		return
	}
	version, held := p.versionOf(n, about.Item)
	if !held {
		return
	}
	info := n.Item(about.Item)
	if p.loadMeter != nil && !path.counted {
		p.loadMeter.add(n.Now(), about, info.Size, path.route)
	}
	asked := *path
	asked.version = version
	onward, postponed := p.offerReply(n, about.Item, &asked, attachment{})
	d := p.addPending(n, about, onward)
	d.waiting = postponed || version < info.Version && !p.keepsOutdated
	if !d.waiting {
		p.reply(n, d, version)
	}
	p.use(n, about.Item, path)
}

func (p *peer) reply(n protocol.Node, d *pendingReply, version int) {
	path := d.path
	if version > path.version {
		newer := *path
		newer.version, path = version, &newer
	}
	d.waiting = false
	p.forward(n, kindReply, &d.about, path)
}

func (p *peer) serveWaiting(n protocol.Node, item, version int) {
	for i := range p.pending {
		if d := &p.pending[i]; d.waiting && d.about.Item == item {
			p.reply(n, d, version)
		}
	}
}

func (p *peer) pendingFor(request protocol.RequestID) *pendingReply {
	for i := range p.pending {
		if p.pending[i].about.Request == request {
			return &p.pending[i]
		}
	}
	return nil
}

func (p *peer) addPending(n protocol.Node, about *protocol.Message, path *routed) *pendingReply {
	p.pending = append(p.pending, pendingReply{about: *about, path: path})
	d := &p.pending[len(p.pending)-1]
	p.awaitNotice(n, d)
	return d
}

// awaitNotice keeps to a period that starts with the query, so it goes on unbroken from hop to hop.
func (p *peer) awaitNotice(n protocol.Node, d *pendingReply) {
	period := p.search.Timeout / 2
	wait := period - (n.Now()-d.path.askedAt)%period
	d.notice = n.SetTimer(wait, protocol.Timer{Kind: noticeTimer, Value: event.TimerValue(d.about.Request)})
}

func (p *peer) sendNotice(n protocol.Node, request protocol.RequestID) {
	d := p.pendingFor(request)
	p.forward(n, kindWait, &d.about, d.path)
	p.awaitNotice(n, d)
}

func (p *peer) endPending(n protocol.Node, request protocol.RequestID) {
	n.CancelTimer(p.pendingFor(request).notice)
	p.pending = slices.DeleteFunc(p.pending, func(d pendingReply) bool { return d.about.Request == request })
}
