package script

import (
	"fmt"

	"github.com/driftsim/driftsim/protocol"
)

// action is one thing that a script does or asks. docs/reference/line-protocol.md says which fields each has.
type action struct {
	Node int    `json:"node"`
	Do   string `json:"do"`

	Name    string             `json:"name"`
	Text    string             `json:"text"`
	Value   float64            `json:"value"`
	Body    Body               `json:"body"`
	To      *protocol.NodeID   `json:"to"`
	Nodes   []protocol.NodeID  `json:"nodes"`
	Size    *protocol.Bytes    `json:"size"`
	Item    *int               `json:"item"`
	Request protocol.RequestID `json:"request"`
	Message *int               `json:"message"`
	Hops    int                `json:"hops"`
	Copies  int                `json:"copies"`
	Colour  string             `json:"colour"`
	Label   string             `json:"label"`
}

func required[Value any](a *action, name string, value *Value) Value {
	if value == nil {
		panic(fmt.Sprintf("%q needs the field %q", a.Do, name))
	}
	return *value
}

func (a *action) item(n protocol.Node) int {
	item := required(a, "item", a.Item)
	if item < 0 || item >= n.Items() {
		panic(fmt.Sprintf("there is no item %d: content.items is %d, and they count from 0", item, n.Items()))
	}
	return item
}

func (a *action) to(n protocol.Node) protocol.NodeID {
	to := required(a, "to", a.To)
	if to < 0 || int(to) >= n.Nodes() {
		panic(fmt.Sprintf("there is no node %d: they run from 0 to %d", to, n.Nodes()-1))
	}
	return to
}

// size is what a message takes on the air. Unless the script says, that is its kind and its body as text.
func (a *action) size() protocol.Bytes {
	if a.Size != nil {
		return *a.Size
	}
	return protocol.Bytes(len(a.Name) + len(a.Body))
}

// parse reads the body of an action that the simulator must understand.
func parse[Value any](what string, body Body) (value Value) {
	if decode([]byte(body.String()), &value) != nil {
		panic(fmt.Sprintf("%s cannot be %s", what, body))
	}
	return value
}

// perform carries out an action of any kind of protocol, or else one of the call's own kind.
func (c *call) perform(a *action) {
	switch n := c.node; a.Do {
	case "return":
		c.result = a.Body
	case "count":
		n.Count(a.Name, a.Value)
	case "observe":
		n.Observe(a.Name, a.Value)
	case "decide":
		item := protocol.NoItem
		if a.Item != nil {
			item = a.item(n)
		}
		n.Decide(item, a.Name, a.Text)
	case "expose":
		n.Expose(a.Body)
	case "show":
		n.Show(protocol.Look{State: a.Name, Colour: a.Colour, Label: a.Label, Detail: a.Text})
	case "show_edges":
		n.ShowEdges(a.Name, a.Nodes...)
	case "show_table":
		n.ShowTable(parse[protocol.Table]("a table", a.Body))
	case "plot":
		n.Plot(a.Name, protocol.Combine(a.Text), a.Value)
	default:
		if !c.handler.perform(n, a) {
			panic(fmt.Sprintf("this kind of protocol has no action %q", a.Do))
		}
	}
}

// answer writes the answer to a question under a name.
func (c *call) answer(q *action, name string, l *line) {
	switch n := c.node; q.Do {
	case "neighbours":
		appendList(l, name, n.Neighbours())
	case "position":
		x, y := n.Position()
		l.open(name, '[').float("", x).float("", y).close(']')
	case "battery":
		l.float(name, n.Battery())
	case "reach":
		l.float(name, n.Reach())
	case "seed":
		// A language whose numbers are all floats keeps 53 bits.
		l.int64(name, n.Rand().Int64N(1<<53))
	case "item":
		appendItem(l, name, n, q.item(n))
	case "holds":
		l.bool(name, n.Holds(q.item(n)))
	case "has_cellular":
		l.bool(name, n.HasCellular())
	case "originals":
		appendList(l, name, n.Originals())
	case "capacity":
		l.int64(name, int64(n.Storage().Capacity))
	case "route":
		appendList(l, name, n.Route(q.to(n)))
	case "nearest":
		l.node(name, n.Nearest(q.item(n), q.Hops))
	default:
		if !c.handler.answer(n, q, name, l) {
			panic(fmt.Sprintf("this kind of protocol has no question %q", q.Do))
		}
	}
}

func appendItem(l *line, name string, n protocol.Node, number int) {
	item := n.Item(number)
	l.open(name, '{').int64("size", int64(item.Size)).int64("air_size", int64(item.AirSize))
	l.float("rate", item.Rate).float("popularity", item.Popularity).bool("interested", item.Interested)
	l.int("rank", item.Rank).int("version", item.Version).deadline("expires", item.Expires)
	l.node("origin", n.Origin(number)).close('}')
}

// noQuestions is embedded in a handler that answers none of its own.
type noQuestions struct{}

func (noQuestions) answer(protocol.Node, *action, string, *line) bool { return false }
