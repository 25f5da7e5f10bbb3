package dtn

// backlog is the copies that a node holds and one neighbour lacks. It is kept from one transfer to the
// next, so that choosing a transfer does not search the whole buffer.
//
// If valid is set, the queues are right for every copy but those in changed. If not, they mean nothing.
type backlog struct {
	// deliveries has the copies for the neighbour itself, all with the key 0.
	deliveries queue[int]
	// relays has the other copies, with their class as the key.
	relays  queue[int]
	changed []change
	valid   bool
}

// change is a copy whose place in a backlog must be checked, with the class and stamp that it had then.
type change struct {
	copy  *Copy
	class int
	stamp uint64
}

// classOf is 0 for every copy unless the router is a [Classifier].
func (c *carrier) classOf(held *Copy) int {
	if c.classifier == nil {
		return 0
	}
	return c.classifier.OfferClass(held)
}

// review makes all the node's backlogs check a copy that it holds. Call it before the copy changes.
func (c *carrier) review(held *Copy) {
	for _, l := range c.links {
		c.reviewOn(l, held)
	}
}

// reviewAtPeers tells the neighbours on contact that this node has gained or lost a message.
func (c *carrier) reviewAtPeers(number int) {
	for _, l := range c.links {
		if l.back != nil && l.back.valid {
			l.peer.reviewOn(l.back, l.peer.holding(number))
		}
	}
}

// reviewOn makes one backlog check a copy, which may be nil.
func (c *carrier) reviewOn(l *link, held *Copy) {
	// A change costs about as much as searching this many copies.
	const copiesPerChange = 8
	switch {
	case !l.valid || held == nil:
	case len(l.changed) < c.count()/copiesPerChange:
		l.changed = append(l.changed, change{held, c.classOf(held), held.stamp})
	default:
		l.valid = false
	}
}

// open tells whether a transfer could start on a link. If so, it brings the link's backlog up to date.
func (c *carrier) open(l *link) bool {
	if !l.met || l.resting || l.peer != nil && l.peer.transfer != nil {
		return false
	}
	if l.peer != nil {
		l.Summary = l.peer.summary
	}
	if l.valid {
		c.applyChanges(l, l.has())
	} else {
		c.rebuild(l, l.has())
	}
	l.valid, l.changed = true, l.changed[:0]
	return true
}

func (c *carrier) applyChanges(l *link, has set) {
	for _, changed := range l.changed {
		l.deliveries.remove(0, changed.stamp)
		l.relays.remove(changed.class, changed.stamp)
	}
	for _, changed := range l.changed {
		if held := changed.copy; held.stamp != 0 && !has.has(held.Number) {
			c.enqueue(l, held)
		}
	}
}

func (c *carrier) rebuild(l *link, has set) {
	l.deliveries.clear()
	l.relays.clear()
	for held := range c.except(has) {
		c.enqueue(l, held)
	}
}

func (c *carrier) enqueue(l *link, held *Copy) {
	if held.To == l.ID {
		l.deliveries.add(0, held)
	} else {
		l.relays.add(c.classOf(held), held)
	}
}
