package schemes

import (
	"math"

	"github.com/driftsim/driftsim/protocol"
)

// ThresholdLocal is our reading of Shinohara, Hayashi, Hara and Nishio's (PerCom workshops 2006).
var ThresholdLocal = Define("threshold-local", "a full node asks those nearby for their rates and copies before it replaces one",
	func(config *localConfig) Policy { return &localPolicy{localConfig: config} }).
	WithDefaults(toNearest).Ignoring("storage.eviction")

type localConfig struct {
	AskHops int `key:"ask_hops" default:"1" range:"1..64" needs:"bounded" doc:"how far a full node asks for rates and copies"`
}

type localPolicy struct {
	*localConfig
	// asked is the open question, or nil. Its first item is the one that waits for room.
	asked  *question
	totals []interest // by item of asked: over this node and those that have answered
}

// question and its answer, interests, are the bodies of the messages.
type (
	question  struct{ items []int }
	interests struct {
		to     *question
		byItem []interest
	}
	interest struct {
		rate   float64
		copies int
	}
)

func (l *localPolicy) Handle(c *Cache, e Event) {
	switch e.Kind {
	case Obtained:
		// The user lets go of the earlier item now, so the answers that have come must do.
		l.decide(c)
		if c.Fits(e.Item) || c.Node().Holds(e.Item) {
			c.Keep(e.Item)
		} else {
			l.ask(c, e.Item)
		}
	case ItemTimerFired:
		l.decide(c)
	case Received:
		l.hear(c, e)
	default:
	}
}

func (l *localPolicy) ask(c *Cache, item int) {
	items := append([]int{item}, draw(c.Node(), c.Items(), longestList)...)
	l.asked, l.totals = &question{items}, interestsOf(c.Node(), items)
	l.totals[0].copies++ // Each item is judged as if this node held it.
	c.Broadcast(l.AskHops, protocol.Message{Kind: "ask", Item: item, Size: listSize(len(items), numberSize), Body: l.asked})
	c.SetItemTimer(item, answerTime)
}

func interestsOf(n protocol.Node, items []int) []interest {
	list := make([]interest, len(items))
	for i, item := range items {
		list[i].rate = ownRate(n, item)
		if n.Holds(item) {
			list[i].copies = 1
		}
	}
	return list
}

// ownRate is the node's requests per second for an item, which it is taken to know.
func ownRate(n protocol.Node, item int) float64 {
	if info := n.Item(item); info.Interested {
		return info.Rate
	}
	return 0
}

func (l *localPolicy) hear(c *Cache, e Event) {
	switch body := e.Message.Body.(type) {
	case *question:
		c.Send(e.Sender, protocol.Message{
			Kind: "rates", Item: e.Item, Size: listSize(len(body.items), numberSize),
			Body: interests{body, interestsOf(c.Node(), body.items)},
		})
	case interests:
		if body.to == l.asked {
			for i, one := range body.byItem {
				l.totals[i].rate += one.rate
				l.totals[i].copies += one.copies
			}
		}
	}
}

// decide keeps the waiting item if it has more demand per copy nearby than what it would replace.
func (l *localPolicy) decide(c *Cache) {
	if l.asked == nil {
		return
	}
	scores, newcomer := map[int]float64{}, l.asked.items[0]
	for i, item := range l.asked.items {
		scores[item] = l.totals[i].rate / float64(l.totals[i].copies)
	}
	scores[newcomer] = math.Nextafter(scores[newcomer], -1) // An equal score is not enough.
	l.asked = nil
	c.CancelItemTimer(newcomer)
	c.KeepByWorth(newcomer, func(item int) float64 {
		if score, asked := scores[item]; asked {
			return score
		}
		return math.Inf(1)
	})
}
