package facility

import (
	"math"
	"math/bits"
	"slices"
	"sync"
)

// nobody stands for the site, or the arc, of demand that is left unserved.
const nobody = -1

// flow keeps the cheapest assignment of clients to the open sites while sites open and close.
//
// It holds a dual solution too: each full site has a price, and each client is served only where
// cost plus price is least, which is its value. After open and shut, settle restores optimality
// along shortest paths. The dual objective only rises meanwhile, so a bad move is given up early.
// Every change is journalled and can be undone.
type flow struct {
	*Problem
	isOpen   []bool
	opened   int
	openArcs []uint64  // a bit per arc whose site is open
	amount   []float64 // per arc
	serving  [][]int32 // per site, the arcs with an amount
	room     []float64 // per site
	price    []float64 // per site
	value    []float64 // per client
	unserved []float64 // per client
	missing  float64   // the sum of unserved
	// cost is the dual objective: the true cost once settled, and below it before.
	cost float64

	waiting  []waiter // demand to assign
	underfed []int32  // sites that may have both room and a price
	numbers  []numberChange
	changes  []change
	paths    paths
	knapsack knapsack
	crumb    float64 // an amount that is only rounding error
	work     int64
}

type waiter struct {
	client int32
	amount float64
}

type numberChange struct {
	at  *float64
	was float64
}

// change records an arc's earlier amount or, if arc is nobody, that a site opened or closed.
type change struct {
	arc, site int32
	was       float64
}

// mark is a settled state to come back to.
type mark struct {
	numbers, changes int
	cost, missing    float64
}

// newFlow assigns the clients to the given sites.
func newFlow(p *Problem, open []int32) *flow {
	sites := len(p.Opening)
	f := &flow{
		Problem:  p,
		isOpen:   make([]bool, sites),
		openArcs: make([]uint64, len(p.Links.arcs)/64+1),
		amount:   zeroed(len(p.Links.arcs)),
		serving:  make([][]int32, sites),
		room:     slices.Clone(p.Capacity),
		price:    make([]float64, sites),
		value:    make([]float64, len(p.Demand)),
		unserved: make([]float64, len(p.Demand)),
		paths:    newPaths(sites),
		crumb:    slices.Min(p.Demand) * 1e-9,
	}
	for _, site := range open {
		if !f.isOpen[site] {
			f.toggle(site)
			f.cost += p.Opening[site]
		}
	}
	for client, demand := range p.Demand {
		f.value[client] = f.cheapest(int32(client), nobody)
		f.cost += demand * f.value[client]
		f.waiting = append(f.waiting, waiter{int32(client), demand})
	}
	f.settle(math.Inf(1))
	f.commit()
	return f
}

// spareAmounts recycles a flow's one large array, which is nearly all zeros and slow to allocate.
var spareAmounts sync.Pool

func zeroed(n int) []float64 {
	if spare, ok := spareAmounts.Get().(*[]float64); ok && cap(*spare) >= n {
		return (*spare)[:n]
	}
	return make([]float64, n, n+n/4)
}

// release ends the use of the flow.
func (f *flow) release() {
	spare := f.amount
	for _, serving := range f.serving {
		for _, id := range serving {
			spare[id] = 0
		}
	}
	f.amount = nil
	spareAmounts.Put(&spare)
}

func (f *flow) mark() mark { return mark{len(f.numbers), len(f.changes), f.cost, f.missing} }

// commit forgets the journal, and with it every mark.
func (f *flow) commit() { f.numbers, f.changes = f.numbers[:0], f.changes[:0] }

func (f *flow) undo(to mark) {
	for _, c := range slices.Backward(f.numbers[to.numbers:]) {
		*c.at = c.was
	}
	for _, c := range slices.Backward(f.changes[to.changes:]) {
		if c.arc == nobody {
			f.toggle(c.site)
		} else {
			f.store(c.arc, c.site, c.was)
		}
	}
	f.numbers, f.changes = f.numbers[:to.numbers], f.changes[:to.changes]
	f.cost, f.missing = to.cost, to.missing
	f.waiting, f.underfed = f.waiting[:0], f.underfed[:0]
}

func (f *flow) set(at *float64, to float64) {
	f.numbers = append(f.numbers, numberChange{at, *at})
	*at = to
}

func (f *flow) toggle(site int32) {
	f.isOpen[site] = !f.isOpen[site]
	if f.isOpen[site] {
		f.opened++
	} else {
		f.opened--
	}
	column, openArcs := f.Links.columns[site], f.openArcs
	for _, in := range column {
		openArcs[in.arc>>6] ^= 1 << (in.arc & 63)
	}
	f.work += int64(len(column))
}

func (f *flow) store(id, site int32, amount float64) {
	switch list := f.serving[site]; {
	case f.amount[id] == 0 && amount != 0:
		f.serving[site] = append(list, id)
	case f.amount[id] != 0 && amount == 0:
		last := len(list) - 1
		at := last
		for list[at] != id {
			at--
		}
		list[at] = list[last]
		f.serving[site] = list[:last]
	}
	f.amount[id] = amount
	f.work += 12
}

// push adds to what a client gets over an arc, or goes without if the arc is nobody.
func (f *flow) push(client, id int32, more float64) {
	if id == nobody {
		f.set(&f.unserved[client], f.swept(f.unserved[client]+more))
		f.missing = f.swept(f.missing + more)
		return
	}
	site := f.Links.arcs[id].site
	f.changes = append(f.changes, change{id, site, f.amount[id]})
	f.store(id, site, f.swept(f.amount[id]+more))
	f.set(&f.room[site], f.swept(f.room[site]-more))
}

func (f *flow) swept(amount float64) float64 {
	if math.Abs(amount) < f.crumb {
		return 0
	}
	return amount
}

// nextOpen is the first arc from id on whose site is open, or one at or past end.
func (f *flow) nextOpen(id, end int32) int32 {
	for id < end {
		if word := f.openArcs[id>>6] >> (id & 63); word != 0 {
			return id + int32(bits.TrailingZeros64(word))
		}
		id = (id | 63) + 1
	}
	return end
}

// cheapest is the least cost plus price that a client can get without one site.
func (f *flow) cheapest(client, without int32) float64 {
	best, end := f.Penalty, f.Links.first[client+1]
	for id := f.nextOpen(f.Links.first[client], end); id < end; id = f.nextOpen(id+1, end) {
		a := &f.Links.arcs[id]
		if a.cost >= best {
			break
		}
		if total := a.cost + f.price[a.site]; total < best && a.site != without {
			best = total
		}
	}
	f.work += 20
	return best
}

// shut closes a site and leaves its clients waiting.
func (f *flow) shut(site int32) {
	f.changes = append(f.changes, change{arc: nobody, site: site})
	f.toggle(site)
	f.cost += f.rent(site) - f.Opening[site]
	for len(f.serving[site]) > 0 {
		id := f.serving[site][len(f.serving[site])-1]
		client := f.Links.arcs[id].client
		f.waiting = append(f.waiting, waiter{client, f.amount[id]})
		f.push(client, id, -f.amount[id])
		f.revalue(client, f.cheapest(client, nobody))
	}
}

// rent is what a site's price takes off the dual objective.
func (f *flow) rent(site int32) float64 {
	if f.price[site] == 0 {
		return 0 // even if the capacity is infinite
	}
	return f.price[site] * f.Capacity[site]
}

func (f *flow) revalue(client int32, value float64) {
	f.cost += f.Demand[client] * (value - f.value[client])
	f.set(&f.value[client], value)
}

// appraise fills a closed site with the clients that would gain most at today's prices.
func (f *flow) appraise(site int32) (gain, price float64, whole int) {
	column := f.Links.columns[site]
	gain, price, whole = f.knapsack.fill(column, f.value, f.Demand, f.Capacity[site])
	f.work += int64(2*len(column) + 6*len(f.knapsack.offers))
	return gain, price, whole
}

// open opens a site at the lowest price at which it is not overrun, and moves to it the clients
// that gain at that price.
func (f *flow) open(site int32) {
	_, price, _ := f.appraise(site)
	f.set(&f.price[site], price)
	f.cost += f.Opening[site] - f.rent(site)
	for _, o := range f.knapsack.offers {
		if o.gain > price {
			client := f.Links.arcs[o.arc].client
			f.withdraw(client)
			f.push(client, o.arc, f.Demand[client])
			f.revalue(client, f.Links.arcs[o.arc].cost+price)
		}
	}
	f.changes = append(f.changes, change{arc: nobody, site: site})
	f.toggle(site)
	f.underfed = append(f.underfed, site)
}

// withdraw takes all of a client's demand from wherever it is.
func (f *flow) withdraw(client int32) {
	left := f.Demand[client] - f.unserved[client]
	if f.unserved[client] > 0 {
		f.push(client, nobody, -f.unserved[client])
	}
	for i := range f.waiting {
		if w := &f.waiting[i]; w.client == client {
			left, w.amount = left-w.amount, 0
		}
	}
	end := f.Links.first[client+1]
	for id := f.nextOpen(f.Links.first[client], end); id < end && left > f.crumb; id = f.nextOpen(id+1, end) {
		if amount := f.amount[id]; amount > 0 {
			left -= amount
			f.push(client, id, -amount)
			f.underfed = append(f.underfed, f.Links.arcs[id].site)
		}
	}
}

// settle makes the assignment optimal again. It returns false as soon as the cost is sure to
// pass limit; the caller must then undo.
func (f *flow) settle(limit float64) bool {
	for i := range f.waiting {
		for w := &f.waiting[i]; w.amount > f.crumb; {
			if f.cost > limit || !f.place(w, limit) {
				return false
			}
		}
	}
	for _, site := range f.underfed {
		for f.isOpen[site] && f.room[site] > 0 && f.price[site] > 0 {
			if f.cost > limit || !f.feed(site, limit) {
				return false
			}
		}
	}
	f.waiting, f.underfed = f.waiting[:0], f.underfed[:0]
	return f.cost <= limit
}

func (f *flow) openSites() []int32 {
	sites := make([]int32, 0, f.opened)
	for site, open := range f.isOpen {
		if open {
			sites = append(sites, int32(site))
		}
	}
	return sites
}
