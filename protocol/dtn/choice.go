package dtn

import (
	"cmp"
	"slices"

	"github.com/driftsim/driftsim/protocol"
)

// rank orders the transfers that a node could start. Those of equal rank are drawn at random.
type rank struct {
	priority float64
	age      int // the link's place among the links, oldest first; 0 where that does not count
}

func (a rank) before(b rank) bool {
	return a.priority > b.priority || a.priority == b.priority && a.age < b.age
}

// candidate is a transfer that a node could start.
type candidate struct {
	rank
	held *Copy
	link *link
}

// option is some copies in a queue of a link's backlog that have the same rank.
type option struct {
	rank
	span
	queue *queue[int]
	link  *link
}

// deliver starts the transfer of a message to its addressee over one of some links, if it can.
func (c *carrier) deliver(node protocol.Node, links ...*link) bool {
	c.choices = c.choices[:0]
	for _, l := range links {
		if c.open(l) && l.deliveries.size > 0 {
			c.choices = append(c.choices, option{span: span{count: l.deliveries.size}, queue: &l.deliveries, link: l})
		}
	}
	if !c.hooked {
		return c.startBestOption(node)
	}
	c.candidates = list(c.candidates[:0], c.choices)
	for i := range c.candidates {
		c.candidates[i].priority = c.hooks.DeliveryPriority(c.hostOn(node), c.candidates[i].held)
	}
	return c.startBest(node, c.candidates, 0)
}

// forward starts the transfer that the router prefers, if it can.
func (c *carrier) forward(node protocol.Node) {
	host := c.hostOn(node)
	c.choices, c.candidates = c.choices[:0], c.candidates[:0]
	for age, l := range c.links {
		switch {
		case !c.open(l):
		case c.classifier != nil:
			for class := range l.relays.spans() {
				if priority, offered := c.router.Offer(host, class.first, &l.Neighbour); offered {
					c.choices = append(c.choices, option{rank{priority, age}, class, &l.relays, l})
				}
			}
		default:
			for e := range l.relays.all() {
				if priority, offered := c.router.Offer(host, e.copy, &l.Neighbour); offered {
					c.candidates = append(c.candidates, candidate{rank{priority, age}, e.copy, l})
				}
			}
		}
	}
	if c.classifier != nil {
		c.startBestOption(node)
	} else {
		c.startBest(node, c.candidates, 0)
	}
}

// startBestOption does what startBest does with all the copies of the options, draw for draw. The first
// try nearly always starts a transfer, so it lists the copies only if it must.
func (c *carrier) startBestOption(node protocol.Node) bool {
	if len(c.choices) == 0 {
		return false
	}
	best, equals := c.bestOptions()
	drawn := c.draw(node, equals)
	if held, l := nthCopy(best, drawn); c.try(node, held, l) {
		return true
	}
	c.candidates = list(c.candidates[:0], c.choices)
	all := c.candidates
	if c.inOrder() {
		return c.startBest(node, all, 0)
	}
	bestToFront(all)
	all[drawn] = all[0]
	return c.startBest(node, all[1:], equals-1)
}

// bestOptions lists the options that none comes before, and counts their copies.
func (c *carrier) bestOptions() (best []option, copies int) {
	best = c.best[:0]
	for _, o := range c.choices {
		if len(best) > 0 && o.before(best[0].rank) {
			best, copies = best[:0], 0
		}
		if len(best) == 0 || o.rank == best[0].rank {
			best, copies = append(best, o), copies+o.count
		}
	}
	c.best = best
	return best, copies
}

// nthCopy finds a copy of some options by its position, link by link and in the order of the buffer.
func nthCopy(options []option, position int) (*Copy, *link) {
	if len(options) > 1 && options[0].link == options[1].link {
		// Classes of equal priority are mingled in the buffer.
		drawn := list(nil, options)[position]
		return drawn.held, drawn.link
	}
	for position >= options[0].count {
		position -= options[0].count
		options = options[1:]
	}
	return options[0].queue.at(options[0].start + position).copy, options[0].link
}

// list fills an empty slice with the copies of some options, link by link and in the order of the buffer.
func list(all []candidate, options []option) []candidate {
	for _, o := range options {
		for position := range o.count {
			all = append(all, candidate{o.rank, o.queue.at(o.start + position).copy, o.link})
		}
	}
	for rest := all; len(rest) > 0; {
		end := 1
		for end < len(rest) && rest[end].link == rest[0].link {
			end++
		}
		slices.SortFunc(rest[:end], func(a, b candidate) int { return cmp.Compare(a.held.stamp, b.held.stamp) })
		rest = rest[end:]
	}
	return all
}

// startBest tries candidates in order, equals at random, until one starts. If equals is not 0, that
// many of the best are at the front already.
func (c *carrier) startBest(node protocol.Node, rest []candidate, equals int) bool {
	if c.inOrder() {
		slices.SortStableFunc(rest, func(a, b candidate) int {
			return cmp.Or(cmp.Compare(b.priority, a.priority), cmp.Compare(a.age, b.age))
		})
		equals = len(rest)
	}
	for ; len(rest) > 0; rest, equals = rest[1:], equals-1 {
		if equals == 0 {
			equals = bestToFront(rest)
		}
		drawn := c.draw(node, equals)
		rest[0], rest[drawn] = rest[drawn], rest[0]
		if c.try(node, rest[0].held, rest[0].link) {
			return true
		}
	}
	return false
}

// inOrder tells whether equals go in the order of the buffer, and not at random.
func (c *carrier) inOrder() bool { return c.options.SendOrder == "fifo" }

// draw chooses the next of some equals.
func (c *carrier) draw(node protocol.Node, equals int) int {
	if c.inOrder() {
		return 0
	}
	return c.actingAs(node).Rand().IntN(equals)
}

// bestToFront gathers the candidates that none comes before, and counts them.
func bestToFront(list []candidate) (count int) {
	best := list[0].rank
	for i := range list {
		if list[i].before(best) {
			best, count = list[i].rank, 0
		}
		if !best.before(list[i].rank) {
			list[count], list[i] = list[i], list[count]
			count++
		}
	}
	return count
}

func (c *carrier) try(node protocol.Node, held *Copy, l *link) bool {
	switch {
	case held.Expired(node.Now()) || held.stamp == 0:
		// Its timer is due at this very instant, or the router has just deleted it.
		return false
	case c.onContact:
		return c.startOnContact(node, held, l)
	}
	c.offer(node, c.propose(node, held, l))
	return true
}
