package script

import (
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
	if e.Kind == replication.Start {
		p.config.appendKeys(l)
	} else {
		l.int("item", e.Item).node("requester", e.Requester).node("server", e.Server).node("neighbour", e.Neighbour)
		l.int("hops", e.Hops).bool("fits", cache.Fits(e.Item))
	}
	p.session.deliver(n, p)
}

// causesEvent tells whether an action makes its own node handle a further event at once. It must then not be
// carried out while the script is in the middle of a handler.
func causesEvent(a *action) bool { return a.Do == "fetch" }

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
		p.cache.SetTimer(duration(a.Value))
	default:
		return false
	}
	return true
}

func (p *policy) answer(_ protocol.Node, q *action, name string, l *line) bool {
	if q.Do == "items" {
		appendList(l, name, p.cache.Items())
	}
	return q.Do == "items"
}
