package facility

// paths is Dijkstra's search over the open sites, where a step hands a client from one to another.
type paths struct {
	labels  []label
	round   uint32
	fringe  []int32 // unordered: searches end after a few sites
	settled []int32
}

type label struct {
	distance float64
	step     step
	round    uint32
}

// step moves a client's demand from one arc to another. Either may be nobody.
type step struct{ client, from, to int32 }

func newPaths(sites int) paths { return paths{labels: make([]label, sites)} }

func (p *paths) reset() {
	p.round++
	p.fringe, p.settled = p.fringe[:0], p.settled[:0]
}

// reach offers a way to a site. Distances never fall below that of the site being scanned, so a
// settled site is never relabelled.
func (p *paths) reach(site int32, distance float64, by step) {
	l := &p.labels[site]
	if l.round != p.round {
		p.fringe = append(p.fringe, site)
	} else if l.distance <= distance {
		return
	}
	*l = label{distance, by, p.round}
}

// nearest settles the nearest site on the fringe if it is nearer than limit.
func (p *paths) nearest(limit float64) (site int32, distance float64) {
	at := nobody
	for i, site := range p.fringe {
		if d := p.labels[site].distance; d < limit {
			at, limit = i, d
		}
	}
	if at == nobody {
		return nobody, 0
	}
	site = p.fringe[at]
	p.fringe = append(p.fringe[:at], p.fringe[at+1:]...)
	p.settled = append(p.settled, site)
	return site, limit
}

// ending is the best way found so far to finish a path.
type ending struct {
	distance float64
	step     step
}

// place sends waiting demand along the cheapest chain of full sites to one with room, and raises
// the prices on the way. It returns false if that would take the cost past limit.
func (f *flow) place(w *waiter, limit float64) bool {
	p, arcs := &f.paths, f.Links.arcs
	p.reset()
	// Another waiter may have raised prices since this one's value was set.
	f.revalue(w.client, f.cheapest(w.client, nobody))
	affordable := (limit - f.cost) / w.amount
	end := ending{distance: 2*f.Penalty - f.value[w.client]}
	f.branch(w.client, nobody, 0, &end)
	for {
		site, distance := p.nearest(end.distance)
		if site == nobody {
			break
		}
		if distance > affordable {
			return false
		}
		f.work += int64(len(p.fringe))
		for _, id := range f.serving[site] {
			if f.branch(arcs[id].client, id, distance, &end); end.distance <= distance {
				break
			}
		}
	}
	if end.distance > affordable {
		return false
	}
	if end.distance > 0 {
		f.reprice(end.distance, 1)
		f.revalue(w.client, f.cheapest(w.client, nobody))
	}

	amount := w.amount
	if end.step.to != nobody {
		amount = min(amount, f.room[arcs[end.step.to].site])
	}
	for s := end.step; s.from != nobody; s = p.labels[arcs[s.from].site].step {
		amount = min(amount, f.amount[s.from])
	}
	for s := end.step; ; s = p.labels[arcs[s.from].site].step {
		if s.from == nobody {
			f.push(s.client, s.to, amount)
			break
		}
		f.shift(s, amount)
	}
	w.amount -= amount
	return true
}

func (f *flow) shift(s step, amount float64) {
	f.push(s.client, s.from, -amount)
	f.push(s.client, s.to, amount)
}

// branch offers every other place for a client that the search reached at some distance.
func (f *flow) branch(client, from int32, distance float64, end *ending) {
	base := distance - f.value[client]
	if d := max(base+f.Penalty, distance); d < end.distance {
		*end = ending{d, step{client, from, nobody}}
	}
	last := f.Links.first[client+1]
	for id := f.nextOpen(f.Links.first[client], last); id < last; id = f.nextOpen(id+1, last) {
		a := &f.Links.arcs[id]
		f.work += 8
		if base+a.cost >= end.distance {
			break
		}
		d := base + a.cost + f.price[a.site]
		if d < distance {
			d = distance // rounding
		}
		switch {
		case d >= end.distance || id == from:
		case f.room[a.site] > 0:
			*end = ending{d, step{client, from, id}}
		default:
			f.paths.reach(a.site, d, step{client, from, id})
		}
	}
}

// reprice moves the price of every settled site, in the given direction, by its distance from
// the end of the path.
func (f *flow) reprice(length, direction float64) {
	for _, site := range f.paths.settled {
		by := length - f.paths.labels[site].distance
		if by <= 0 {
			continue
		}
		f.cost += f.rent(site)
		f.set(&f.price[site], max(f.price[site]+direction*by, 0))
		f.cost -= f.rent(site)
		for _, id := range f.serving[site] {
			a := &f.Links.arcs[id]
			f.revalue(a.client, a.cost+f.price[site])
		}
		f.work += 6 * int64(len(f.serving[site]))
	}
}

// feed mends a site that has both room and a price. It lowers prices until the site's is zero, or
// a chain of clients can move up from a site with no price or from being unserved. It returns
// false if that would take the cost past limit.
func (f *flow) feed(hungry int32, limit float64) bool {
	p, arcs := &f.paths, f.Links.arcs
	p.reset()
	affordable := (limit - f.cost) / f.room[hungry]
	end := ending{f.price[hungry], step{nobody, nobody, nobody}}
	p.reach(hungry, 0, end.step)
	giver := hungry
	for {
		site, distance := p.nearest(end.distance)
		if site == nobody {
			break
		}
		if distance > affordable {
			return false
		}
		giver = f.attract(site, distance, &end, giver)
	}
	if end.distance > affordable {
		return false
	}
	f.reprice(end.distance, -1)
	if giver != nobody && f.price[giver] > 0 { // by rounding alone
		f.cost += f.rent(giver)
		f.set(&f.price[giver], 0)
	}

	amount := f.room[hungry]
	for s := end.step; s.to != nobody; s = p.labels[arcs[s.to].site].step {
		if s.from == nobody {
			amount = min(amount, f.unserved[s.client])
		} else {
			amount = min(amount, f.amount[s.from])
		}
	}
	for s := end.step; s.to != nobody; s = p.labels[arcs[s.to].site].step {
		f.shift(s, amount)
	}
	return true
}

// attract offers every client that could move to a site which the search reached at some
// distance. It returns the site that gives up a client at the end of the best path so far.
func (f *flow) attract(site int32, distance float64, end *ending, giver int32) int32 {
	column, base := f.Links.columns[site], distance+f.price[site]
	f.work += 2 * int64(len(column))
	for _, in := range column {
		d := base + in.cost - f.value[in.client]
		if d >= end.distance {
			continue
		}
		d = max(d, distance)
		if f.unserved[in.client] > 0 {
			*end, giver = ending{d, step{in.client, nobody, in.arc}}, nobody
			continue
		}
		left, last := f.Demand[in.client]-f.amount[in.arc], f.Links.first[in.client+1]
		for id := f.Links.first[in.client]; left > f.crumb; id++ {
			if id = f.nextOpen(id, last); id >= last {
				break
			}
			f.work += 8
			if f.amount[id] == 0 || id == in.arc {
				continue
			}
			left -= f.amount[id]
			other, by := f.Links.arcs[id].site, step{in.client, id, in.arc}
			f.paths.reach(other, d, by)
			if free := d + f.price[other]; free < end.distance && f.paths.labels[other].step == by {
				*end, giver = ending{free, by}, other
			}
		}
	}
	return giver
}
