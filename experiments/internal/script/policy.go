package script

import (
	"cmp"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/replication"
)

// policy is a replication.Policy whose decisions a script takes.
type policy struct {
	session *Session
	config  *Config
	// cache is that of the event being handled.
	cache *replication.Cache
}

var policyEvents = map[replication.EventKind]string{
	replication.Start: "start", replication.Hit: "hit", replication.Missed: "missed", replication.Routing: "routing",
	replication.Passing: "passing", replication.Obtained: "obtained", replication.Given: "given",
	replication.FetchFailed: "fetch_failed", replication.Expired: "expired", replication.TimerFired: "timer",
	replication.ItemTimerFired: "timer", replication.Received: "message", replication.Replying: "replying",
	replication.Overheard: "overheard", replication.Changed: "changed",
}

func definePolicy(d *description, s *Session) protocol.Definition {
	return replication.Define(d.Name, d.Summary, func(config *Config) replication.Policy {
		return &policy{session: s, config: config}
	})
}

// Handle implements replication.Policy.
func (p *policy) Handle(cache *replication.Cache, e replication.Event) {
	n := cache.Node()
	l := p.session.event(n, policyEvents[e.Kind])
	if l == nil {
		return
	}
	p.cache = cache
	switch e.Kind {
	case replication.Start:
		p.config.appendKeys(l)
		for _, kind := range []replication.EventKind{replication.Replying, replication.Overheard, replication.Changed} {
			if p.session.wants(policyEvents[kind]) {
				cache.Watch(kind)
			}
		}
	case replication.TimerFired:
		l.raw("item", "")
	case replication.ItemTimerFired:
		l.int("item", e.Item)
	case replication.Received:
		body, _ := e.Message.Body.(Body)
		l.node("sender", e.Sender).raw("to", "").text("kind", e.Message.Kind).raw("body", body)
		l.int64("size", int64(e.Message.Size)).int("hops", e.Hops)
	default:
		appendCacheEvent(l, cache, e)
	}
	p.session.deliver(n, p)
}

func appendCacheEvent(l *line, cache *replication.Cache, e replication.Event) {
	l.open("about", '{').int("item", e.Item).node("requester", e.Requester).node("server", e.Server)
	l.node("neighbour", e.Neighbour).int("hops", e.Hops).int("to_requester", e.ToRequester).int("to_server", e.ToServer)
	l.int("version", e.Version).bool("fits", cache.Fits(e.Item))
	if attached, has := e.Attached.(Body); has {
		l.raw("attached", attached)
	}
	if e.Kind == replication.Given {
		body, _ := e.Message.Body.(Body)
		l.node("sender", e.Sender).raw("attached", body)
	}
	l.close('}')
}

// causesEvent tells whether an action makes its own node handle a further event at once. It must then not be
// carried out while the script is in the middle of a handler.
func causesEvent(a *action) bool { return a.Do == "fetch" || a.Do == "answer" }

func (p *policy) perform(n protocol.Node, a *action) bool {
	switch a.Do {
	case "keep":
		if a.Body == "" {
			p.cache.Keep(a.item(n))
			break
		}
		worth := parse[map[int]float64]("the worth of the items", a.Body)
		p.cache.KeepByWorth(a.item(n), func(item int) float64 { return worth[item] })
	case "drop":
		p.cache.Drop(a.item(n))
	case "give":
		p.cache.Give(a.item(n), a.to(n))
	case "fetch":
		p.cache.Fetch(a.item(n))
	case "redirect":
		p.cache.Redirect(a.to(n))
	case "set_timer":
		if a.Item == nil {
			p.cache.SetTimer(duration(a.Value))
		} else {
			p.cache.SetItemTimer(a.item(n), duration(a.Value))
		}
	case "cancel_timer":
		p.cache.CancelItemTimer(a.item(n))
	case "send":
		message := protocol.Message{Kind: a.Name, Size: a.size(), Item: protocol.NoItem, Body: cmp.Or(a.Body, "{}")}
		if a.To == nil {
			p.cache.Broadcast(a.Hops, message)
		} else {
			p.cache.Send(a.to(n), message)
		}
	case "push":
		p.cache.Push(a.item(n), a.to(n), a.Body)
	case "attach":
		p.cache.Attach(a.Body, a.size())
	case "postpone":
		p.cache.Postpone()
	case "answer":
		p.cache.Answer(a.item(n))
	case "keep_private":
		p.cache.KeepPrivate()
	case "keep_renewed":
		p.cache.KeepRenewed()
	case "keep_outdated":
		p.cache.KeepOutdated()
	default:
		return false
	}
	return true
}

func (p *policy) answer(n protocol.Node, q *action, name string, l *line) bool {
	switch q.Do {
	case "items":
		appendList(l, name, p.cache.Items())
	case "path":
		appendList(l, name, p.cache.Path())
	case "version":
		if version, held := p.cache.Version(q.item(n)); held {
			l.int(name, version)
		} else {
			l.raw(name, "")
		}
	default:
		return false
	}
	return true
}
