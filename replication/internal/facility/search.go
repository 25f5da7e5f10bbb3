package facility

import (
	"cmp"
	"math"
	"slices"

	"github.com/driftsim/driftsim/internal/random"
)

// search is an iterated local search. It descends by add, drop and swap, then again and again
// kicks the answer, descends around the kick, and keeps the result unless it is worse.
type search struct {
	*flow
	stream  *random.Stream
	narrow  bool
	weights []float64 // per site, cumulative: the chance that a kick opens it
	noise   float64   // a difference in cost that is only rounding error
	spent   func() bool

	queue  []int32 // open sites whose surroundings changed
	queued []bool
	banned int32 // the site that the kick closed or opened, which the descent leaves alone
	seen   []uint32
	round  uint32
	moves  []move
}

type move struct {
	site  int32
	least float64 // the move changes the cost by at least this
}

// try applies a move if it leaves the cost at or below limit. Either site may be nobody.
func (s *search) try(out, in int32, limit float64) bool {
	before := s.mark()
	if out != nobody {
		s.shut(out)
	}
	if in != nobody {
		s.open(in)
	}
	if !s.settle(limit) {
		s.undo(before)
		return false
	}
	if math.Abs(s.cost-before.cost) > s.noise || math.IsInf(limit, 1) {
		for _, c := range s.changes[before.changes:] {
			s.enqueue(c.site)
		}
	}
	return true
}

func (s *search) enqueue(site int32) {
	if s.isOpen[site] && !s.queued[site] {
		s.queued[site] = true
		s.queue = append(s.queue, site)
	}
}

// descend visits queued sites until none can be dropped or swapped with gain.
func (s *search) descend() {
	for len(s.queue) > 0 {
		site := s.queue[0]
		s.queue, s.queued[site] = s.queue[1:], false
		if s.isOpen[site] && !s.spent() {
			s.visit(site)
		}
	}
}

// visit drops an open site or swaps it for another. Prices give a floor under each move's
// cost, so few moves reach the flow. Level moves are taken too: hop counts make wide plateaus.
func (s *search) visit(site int32) {
	before := s.mark()
	s.cost += s.rent(site) - s.Opening[site]
	for _, id := range s.serving[site] {
		client := s.Links.arcs[id].client
		s.revalue(client, s.cheapest(client, site))
	}
	dropped := s.cost - before.cost
	s.moves = s.moves[:0]
	s.round++
	breadth, distant, tries := 16, 12, 8 // swaps to weigh near and far, and to put to the flow
	if s.narrow {
		breadth, distant, tries = min(max(len(s.serving[site]), 10), 20), 0, 4
	}
	weigh := func(other int32) {
		if dropped+s.Opening[other]-s.gainAtMost(other, s.price[site]) > s.noise {
			return
		}
		gain, _, _ := s.appraise(other)
		if least := dropped + s.Opening[other] - gain; least <= s.noise {
			s.moves = append(s.moves, move{other, least})
		}
	}
	s.nearby(site, breadth, weigh)
	for range distant {
		if other := s.drawClosed(); other != nobody && s.isFresh(other) {
			weigh(other)
		}
	}
	s.undo(before)
	if dropped <= s.noise && s.Medians == 0 && site != s.banned && s.try(site, nobody, s.cost+s.noise) {
		return
	}
	slices.SortStableFunc(s.moves, func(a, b move) int { return cmp.Compare(a.least, b.least) })
	for _, m := range s.moves[:min(len(s.moves), tries)] {
		if s.try(site, m.site, s.cost+s.noise) {
			return
		}
	}
}

// gainAtMost is a quick ceiling on what appraise finds. Any price gives one; a neighbour's is apt.
func (s *search) gainAtMost(site int32, price float64) float64 {
	column, value, demand := s.Links.columns[site], s.value, s.Demand[:len(s.value)]
	twice := 0.0
	for _, in := range column {
		gain := value[in.client] - in.cost - price
		twice += (gain + math.Abs(gain)) * demand[in.client]
	}
	s.work += int64(len(column))
	if price == 0 {
		return twice / 2
	}
	return twice/2 + price*s.Capacity[site]
}

// nearby yields closed sites that the clients of an open one like best, up to breadth of them.
func (s *search) nearby(site int32, breadth int, yield func(int32)) {
	serving, left := s.serving[site], breadth
	if len(serving) == 0 {
		return
	}
	start := s.stream.IntN(len(serving))
	for rank, more := 0, true; more && rank < 2*breadth; rank++ {
		more = false
		for i := range serving {
			row := s.Links.row(s.Links.arcs[serving[(start+i)%len(serving)]].client)
			if rank >= len(row) {
				continue
			}
			more = true
			s.work += 8
			if other := row[rank].site; s.isFresh(other) {
				yield(other)
				if left--; left == 0 {
					return
				}
			}
		}
	}
}

// isFresh is true once per visit of each site that may open.
func (s *search) isFresh(site int32) bool {
	fresh := !s.isOpen[site] && s.seen[site] != s.round && site != s.banned
	s.seen[site] = s.round
	return fresh
}

// addAll opens every site that pays for itself, the most promising first.
func (s *search) addAll() {
	if s.Medians > 0 {
		return
	}
	least := func(site int32) float64 {
		gain, _, _ := s.appraise(site)
		return s.Opening[site] - gain
	}
	var moves []move
	for site := range int32(len(s.Opening)) {
		if !s.isOpen[site] && site != s.banned {
			if m := (move{site, least(site)}); m.least < -s.noise {
				moves = append(moves, m)
			}
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.least, b.least) })
	for _, m := range moves {
		if least(m.site) < -s.noise {
			s.try(nobody, m.site, s.cost-s.noise)
		}
	}
}

// dropAll closes every site that is not worth its cost, the least busy first.
func (s *search) dropAll() {
	if s.Medians > 0 {
		return
	}
	sites := s.openSites()
	slices.SortStableFunc(sites, func(a, b int32) int { return cmp.Compare(len(s.serving[a]), len(s.serving[b])) })
	for _, site := range sites {
		s.try(site, nobody, s.cost+s.noise)
		s.commit()
	}
}

// improve descends from the present answer to one that no move tried improves.
func (s *search) improve() {
	s.banned = nobody
	s.dropAll()
	s.addAll()
	for _, site := range s.openSites() {
		s.enqueue(site)
	}
	s.descend()
	s.commit()
}

// kick forces an add, a drop or a swap, and descends from there. It goes back if the result
// costs more than both the start and tolerated.
func (s *search) kick(tolerated float64) {
	before := s.mark()
	in, out := s.drawClosed(), int32(nobody)
	switch u := s.stream.Float64(); {
	case s.Medians == 0 && u < 0.15 && in != nobody:
	case s.Medians == 0 && (u < 0.35 || in == nobody):
		in, out = nobody, s.drawOpen()
	case in == nobody:
		s.work += 100
		return
	case s.stream.IntN(2) == 0:
		out = s.rival(in)
	default:
		out = s.drawOpen()
	}
	s.banned = out
	if out == nobody {
		s.banned = in
	}
	s.try(out, in, math.Inf(1))
	if s.missing > before.missing && !s.narrow {
		s.addAll()
	}
	s.descend()
	if s.cost > max(before.cost, tolerated)+s.noise {
		s.undo(before)
	}
	s.commit()
}

// drawClosed favours the sites that the relaxation uses. It may find none.
func (s *search) drawClosed() int32 {
	for range 32 {
		site, _ := slices.BinarySearch(s.weights, s.stream.Float64()*s.weights[len(s.weights)-1])
		s.work += 40
		if !s.isOpen[site] {
			return int32(site)
		}
	}
	return nobody
}

func (s *search) drawOpen() int32 {
	for s.opened > 0 {
		s.work += 4
		if site := s.stream.IntN(len(s.isOpen)); s.isOpen[site] {
			return int32(site)
		}
	}
	return nobody
}

// rival is an open site that serves a client who would like the given one.
func (s *search) rival(site int32) int32 {
	if _, _, whole := s.appraise(site); whole > 0 {
		client := s.Links.arcs[s.knapsack.offers[s.stream.IntN(whole)].arc].client
		for id := s.Links.first[client]; id < s.Links.first[client+1]; id++ {
			if s.amount[id] > 0 {
				return s.Links.arcs[id].site
			}
		}
	}
	return s.drawOpen()
}
