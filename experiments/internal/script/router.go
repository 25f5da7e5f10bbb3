package script

import (
	"fmt"
	"slices"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

// router is a dtn.Hooks whose decisions a script takes. Like any router it outlasts its node's absences.
type router struct {
	dtn.Base
	session *Session
	config  *Config
	started bool

	summary     *Body // nil until the script sets one
	summarySize protocol.Bytes
	// told has the summary of each neighbour that the script has been sent, so that it is sent only once.
	told map[protocol.NodeID]*Body
}

// routerConfig adds the carrier's keys to the script's.
type routerConfig struct {
	Own Config `inline:"true"`
	dtn.Options
}

func defineRouter(d *description, s *Session) protocol.Definition {
	return dtn.Define(d.Name, d.Summary, func(config *routerConfig) dtn.Router {
		return &router{session: s, config: &config.Own, told: map[protocol.NodeID]*Body{}}
	})
}

// tell delivers an event about a copy, a neighbour, both or neither. It returns "" if the script does not handle it.
func (r *router) tell(n protocol.Node, kind string, held *dtn.Copy, neighbour *dtn.Neighbour) Body {
	l := r.session.event(n, kind)
	if l == nil {
		return ""
	}
	if held != nil {
		appendCopy(l, "copy", held)
	}
	if neighbour != nil {
		l.node("neighbour", neighbour.ID)
		if summary, _ := neighbour.Summary.(*Body); summary != nil && summary != r.told[neighbour.ID] {
			r.told[neighbour.ID] = summary
			l.raw("summary", *summary)
		}
	}
	return r.session.deliver(n, r)
}

// returned reads the result of a handler.
func returned[Value any](r *router, n protocol.Node, kind string, result Body) (value Value) {
	if err := misuse(func() { value = parse[Value]("the result of "+kind, result) }); err != nil {
		r.session.fail(n, err.Error())
		r.session.abortIfFailed()
	}
	return value
}

func appendCopy(l *line, name string, c *dtn.Copy) {
	state, _ := c.State.(Body)
	l.open(name, '{').userMessage("message", c.UserMessage).int("hops", c.Hops).int("tickets", c.Tickets)
	appendList(l.seconds("arrived", c.Arrived).raw("state", state), "path", c.Path())
	l.close('}')
}

func (r *router) Start(host *dtn.Host) {
	r.config.appendKeys(r.session.event(host, "start").bool("again", r.started))
	r.started = true
	r.session.deliver(host, r)
}

func (r *router) Summary() (summary any, size protocol.Bytes) { return r.summary, r.summarySize }

func (r *router) Offer(n protocol.Node, held *dtn.Copy, to *dtn.Neighbour) (priority float64, ok bool) {
	if given := returned[*float64](r, n, "offer", r.tell(n, "offer", held, to)); given != nil {
		return *given, true
	}
	return 0, false
}

// OfferClass lets one question stand for all the copies that agree in what the script says its offer depends on.
func (r *router) OfferClass(held *dtn.Copy) (class int) {
	fields := r.session.protocol.OfferDependsOn
	if fields == nil {
		return held.Number
	}
	if slices.Contains(*fields, "destination") {
		class = int(held.To)
	}
	if slices.Contains(*fields, "tickets") {
		class += held.Tickets * len(r.session.run.Labels)
	}
	return class
}

func (r *router) Accept(n protocol.Node, offered *dtn.Copy) bool {
	return r.tell(n, "accept", offered, nil) != "false"
}

func (r *router) Stored(host *dtn.Host, held *dtn.Copy) {
	if held.Hops == 0 {
		if result := r.tell(host, "tickets", held, nil); result != "" {
			held.Tickets = returned[int](r, host, "tickets", result)
		}
	}
	r.tell(host, "stored", held, nil)
}

func (r *router) Divide(host *dtn.Host, held, given *dtn.Copy, to *dtn.Neighbour) (kept int) {
	tickets := [2]int{held.Tickets, held.Tickets}
	if result := r.tell(host, "split", held, to); result != "" {
		tickets = returned[[2]int](r, host, "split", result)
	}
	given.Tickets = tickets[1]
	return tickets[0]
}

func (r *router) DeliveryPriority(host *dtn.Host, held *dtn.Copy) float64 {
	return returned[float64](r, host, "delivery_priority", r.tell(host, "delivery_priority", held, nil))
}

func (r *router) Evict(host *dtn.Host, incoming *dtn.Copy) *dtn.Copy {
	switch number := returned[*int](r, host, "evict", r.tell(host, "evict", incoming, nil)); {
	case number == nil:
		return nil
	case *number == incoming.Number:
		return incoming
	default:
		return host.Holding(sealed.Key{}, max(*number, 0))
	}
}

func (r *router) Meet(n protocol.Node, neighbour *dtn.Neighbour) { r.tell(n, "meet", nil, neighbour) }

func (r *router) Part(host *dtn.Host, neighbour *dtn.Neighbour, _ dtn.Contact) {
	r.tell(host, "part", nil, neighbour)
}

func (r *router) Sent(host *dtn.Host, held *dtn.Copy, to *dtn.Neighbour) {
	r.tell(host, "sent", held, to)
}
func (r *router) Delivered(host *dtn.Host, arrived *dtn.Copy) {
	r.tell(host, "delivered", arrived, nil)
}
func (r *router) Wake(host *dtn.Host) { r.tell(host, "wake", nil, nil) }

func (r *router) perform(n protocol.Node, a *action) bool {
	switch host := dtn.HostOf(n); a.Do {
	case "set_summary":
		summary := a.Body
		r.summary, r.summarySize = &summary, a.size()
	case "set_state":
		heldCopy(host, a).State = a.Body
	case "delete":
		host.Delete(heldCopy(host, a))
	case "acknowledge":
		host.Acknowledge(messageNumber(a))
	case "wake_after":
		host.WakeAfter(duration(a.Value))
	default:
		return false
	}
	return true
}

func messageNumber(a *action) int {
	const most = 1 << 30
	number := required(a, "message", a.Message)
	if number < 0 || number > most {
		panic(fmt.Sprintf("there is no message %d", number))
	}
	return number
}

func heldCopy(host *dtn.Host, a *action) *dtn.Copy {
	held := host.Holding(sealed.Key{}, messageNumber(a))
	if held == nil {
		panic(fmt.Sprintf("%s needs a copy in this node's buffer, which has none of message %d", a.Do, *a.Message))
	}
	return held
}

func (r *router) answer(n protocol.Node, q *action, name string, l *line) bool {
	if q.Do != "copies" {
		return false
	}
	l.open(name, '[')
	for _, held := range dtn.HostOf(n).Copies() {
		appendCopy(l, "", held)
	}
	l.close(']')
	return true
}
