package schemes

import "math"

// stocker is the part of a policy that fetches and keeps the items of a plan.
type stocker struct {
	wanted map[int]bool
	// queue is fetched one item at a time, so that a node does not flood its own neighbourhood.
	queue    []int
	fetching bool
	item     int // being fetched
}

// stock replaces the plan.
func (s *stocker) stock(c *Cache, items []int) {
	s.queue, s.wanted = items, make(map[int]bool, len(items))
	for _, item := range items {
		s.wanted[item] = true
	}
	if !s.fetching {
		s.fetchNext(c)
	}
}

func (s *stocker) Handle(c *Cache, e Event) {
	if e.Kind == Obtained && s.wanted[e.Item] {
		// A copy of an earlier plan stands in until its room is needed.
		c.KeepByWorth(e.Item, func(item int) float64 {
			if s.wanted[item] {
				return math.Inf(1)
			}
			return c.Node().Item(item).Rate
		})
	}
	if (e.Kind == Obtained || e.Kind == FetchFailed) && s.fetching && e.Item == s.item {
		s.fetchNext(c)
	}
}

func (s *stocker) fetchNext(c *Cache) {
	s.fetching = false
	for !s.fetching && len(s.queue) > 0 {
		s.item, s.queue = s.queue[0], s.queue[1:]
		s.fetching = c.Fetch(s.item)
	}
}
