package schemes

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// LocalFacility is our reading of the distributed facility location of Laoutaris, Smaragdakis, Oikonomou,
// Stavrakakis and Bestavros (INFOCOM 2007). A holder surveys the nodes within some hops, solves that ball
// for all the holders in it (see ball.go), opens the new copies, and then closes the old ones.
var LocalFacility = Define("local-facility", "holders survey the nodes within some hops, and solve facility location there",
	func(config *facilityConfig) Policy { return &facilityPolicy{config, map[int]*site{}} }).
	WithDefaults(toNearest).Ignoring("storage.eviction")

type facilityConfig struct {
	Radius      int           `key:"ball_radius" default:"2" range:"1..64" doc:"hops within which a holder knows links and demand"`
	OpeningCost float64       `key:"opening_cost" default:"40" range:"0.001..1e6" doc:"hops of requests that a copy must save in one survey period"`
	Period      time.Duration `key:"survey_period" default:"100s" range:"1s..1000h" doc:"a holder surveys after one to one and a half times this without a survey"`
}

func (*facilityConfig) describe(t *Traits) { t.Check = needsOrigins }

type facilityPolicy struct {
	*facilityConfig
	sites map[int]*site // by item
}

// site is a node's part in placing one item.
type site struct {
	// scheduled is set while the item's timer runs.
	scheduled bool
	// served is the requests that the node has answered in the last period.
	served []servedRequest
	// server answered the node's own last request, from toServer hops away.
	server   protocol.NodeID
	toServer int
	// Until takenUntil a survey may move this copy, so others must leave it where it is.
	takenUntil time.Duration

	// reports is set during the node's own survey. Then opening is the nodes that have yet to confirm their
	// copies, and closing those that drop theirs once all have.
	reports          []*report
	opening, closing []protocol.NodeID
}

type servedRequest struct {
	at   time.Duration
	path []protocol.NodeID
}

// The kinds of message.
const (
	kindSurvey = "survey"
	kindReport = "report"
	kindOpened = "opened"
	kindClose  = "close"
)

func (f *facilityPolicy) site(item int) *site {
	if f.sites[item] == nil {
		f.sites[item] = &site{server: protocol.Nobody}
	}
	return f.sites[item]
}

func (f *facilityPolicy) Handle(c *Cache, e Event) {
	if e.Kind == Start {
		c.KeepRenewed()
	}
	if e.Kind == Start || e.Kind == Routing || e.Kind == Passing {
		return
	}
	n, s := c.Node(), f.site(e.Item)
	switch e.Kind {
	case Hit:
		if path := c.Path(); len(path) > 0 {
			s.served = append(f.recent(n, s), servedRequest{n.Now(), path})
		}
		if !s.scheduled {
			f.schedule(c, e.Item)
		}
	case Obtained:
		s.server, s.toServer = e.Server, e.ToServer
	case Given:
		if (n.Holds(e.Item) || c.Fits(e.Item)) && c.Keep(e.Item) {
			c.Send(e.Sender, protocol.Message{Kind: kindOpened, Item: e.Item})
			f.schedule(c, e.Item)
		}
	case ItemTimerFired:
		f.advance(c, e.Item, s)
	case Received:
		f.hear(c, e, s)
	default:
	}
}

func (f *facilityPolicy) recent(n protocol.Node, s *site) []servedRequest {
	return slices.DeleteFunc(s.served, func(r servedRequest) bool { return r.at < n.Now()-f.Period })
}

// schedule puts the node's next survey off by a period or more, unless one is under way.
func (f *facilityPolicy) schedule(c *Cache, item int) {
	if s := f.site(item); s.reports == nil {
		s.scheduled = true
		c.SetItemTimer(item, f.Period+within(c.Node(), f.Period/2))
	}
}

// advance starts a survey, or ends it and acts on it.
func (f *facilityPolicy) advance(c *Cache, item int, s *site) {
	n, reports := c.Node(), s.reports
	s.served, s.reports, s.scheduled = f.recent(n, s), nil, false
	switch {
	case !n.Holds(item) || n.Origin(item) == n.ID() && len(s.served) == 0 && reports == nil:
		// An original that nobody asks for needs no survey. The next request brings it back.
	case reports == nil:
		s.reports, s.scheduled = []*report{f.report(c, item, s)}, true
		c.Broadcast(f.Radius, protocol.Message{Kind: kindSurvey, Item: item})
		c.SetItemTimer(item, 2*answerTime)
	default:
		s.opening, s.closing = solveBall(reports, f.OpeningCost, n.Rand().Int64())
		for _, node := range s.opening {
			c.Push(item, node, nil)
		}
		f.schedule(c, item)
		f.closeIfOpened(c, item, s)
	}
}

func (f *facilityPolicy) report(c *Cache, item int, s *site) *report {
	n := c.Node()
	holds := n.Holds(item)
	r := &report{
		node: n.ID(), neighbours: slices.Clone(n.Neighbours()), demand: ownRate(n, item) * f.Period.Seconds(),
		holds: holds, fixed: n.Origin(item) == n.ID() || holds && n.Now() < s.takenUntil, hasRoom: holds || c.Fits(item),
		server: s.server, toServer: s.toServer,
	}
	if holds && n.Now() >= s.takenUntil {
		s.takenUntil, s.served = n.Now()+f.Period/2, f.recent(n, s)
		for _, request := range s.served {
			r.paths = append(r.paths, request.path)
		}
	}
	return r
}

func (f *facilityPolicy) hear(c *Cache, e Event, s *site) {
	switch e.Message.Kind {
	case kindSurvey:
		r := f.report(c, e.Item, s)
		c.Send(e.Sender, protocol.Message{Kind: kindReport, Item: e.Item, Size: r.size(), Body: r})
		if r.holds {
			f.schedule(c, e.Item)
		}
	case kindReport:
		r := e.Message.Body.(*report)
		if s.reports != nil && !slices.ContainsFunc(s.reports, func(other *report) bool { return other.node == r.node }) {
			s.reports = append(s.reports, r)
		}
	case kindOpened:
		s.opening = slices.DeleteFunc(s.opening, func(id protocol.NodeID) bool { return id == e.Sender })
		f.closeIfOpened(c, e.Item, s)
	case kindClose:
		c.Drop(e.Item)
	}
}

func (f *facilityPolicy) closeIfOpened(c *Cache, item int, s *site) {
	if len(s.opening) > 0 {
		return
	}
	for _, node := range s.closing {
		if node == c.Node().ID() {
			c.Drop(item)
		} else {
			c.Send(node, protocol.Message{Kind: kindClose, Item: item})
		}
	}
	s.closing = nil
}
