package facility

import (
	"cmp"
	"math"
	"slices"
)

// relaxation bounds the optimum from below. It drops the rule that each client is served exactly
// once and pays a multiplier for each unit served instead, so that every site decides alone.
// Any multipliers give a valid bound; the volume algorithm (Barahona and Anbil) looks for the best.
type relaxation struct {
	*Problem
	bound       float64
	multipliers []float64 // per client, those that gave bound
	usage       []float64 // per site, how often it opened of late: near the linear programme's answer

	ceiling  []float64 // per client
	price    []float64 // per site, from the last time it was filled
	loss     []float64 // per site, at most its opening cost less what it earns
	served   []float64 // per client, the share served in the last evaluation
	chosen   []int32   // the sites open in the last evaluation
	short    shortlist
	knapsack knapsack
	work     int64
}

// shortlist is the part of the problem that matters near the present multipliers.
type shortlist struct {
	sites   []int32
	columns [][]inlet
	inlets  []inlet
}

func newRelaxation(p *Problem, start []float64) *relaxation {
	sites, clients := len(p.Opening), len(p.Demand)
	r := &relaxation{
		Problem:     p,
		multipliers: slices.Clone(start),
		usage:       make([]float64, sites),
		ceiling:     make([]float64, clients),
		price:       make([]float64, sites),
		loss:        make([]float64, sites),
		served:      make([]float64, clients),
	}
	if start == nil {
		r.multipliers = firstMultipliers(p)
	}
	for client := range r.ceiling {
		r.ceiling[client] = min(p.Penalty, p.Links.horizon[client])
		r.multipliers[client] = min(r.multipliers[client], r.ceiling[client])
	}
	return r
}

// firstMultipliers has each client pay what its best site needs from everyone to break even.
func firstMultipliers(p *Problem) []float64 {
	multipliers := make([]float64, len(p.Demand))
	if p.Medians > 0 {
		for client := range multipliers {
			row := p.Links.row(int32(client))
			multipliers[client] = row[min(len(p.Opening)/p.Medians, len(row)-1)].cost
		}
		return multipliers
	}
	even := make([]float64, len(p.Opening))
	level := make([]float64, len(p.Demand))
	var k knapsack
	for site, column := range p.Links.columns {
		// Newton's method from above: the mean cost of the clients that join at the last guess.
		even[site] = p.Penalty
		for range 4 {
			for _, in := range column {
				level[in.client] = even[site]
			}
			gain, price, _ := k.fill(column, level, p.Demand, p.Capacity[site])
			load := p.Capacity[site]
			if price == 0 {
				load = 0
				for _, o := range k.offers {
					load += o.demand
				}
			}
			if gain <= p.Opening[site] || load == 0 {
				break
			}
			even[site] -= (gain - p.Opening[site]) / load
		}
	}
	for client := range multipliers {
		multipliers[client] = p.Penalty
		for _, a := range p.Links.row(int32(client)) {
			if a.cost >= multipliers[client] {
				break
			}
			multipliers[client] = min(multipliers[client], max(a.cost, even[a.site]))
		}
	}
	return multipliers
}

// evaluate lets the given sites decide. The result is a bound if they are all the sites, with
// their whole columns.
func (r *relaxation) evaluate(multipliers []float64, sites []int32, columns [][]inlet) float64 {
	total := 0.0
	for client, m := range multipliers {
		total += m * r.Demand[client]
	}
	clear(r.served)
	r.work += 12 * int64(len(multipliers))
	r.chosen = r.chosen[:0]
	for _, site := range sites {
		// Any price overstates what a site earns, so the last one rules most sites out cheaply.
		price := r.price[site]
		earned := surplus(columns[site], multipliers, r.Demand, price)
		if price > 0 {
			earned += price * r.Capacity[site]
		}
		r.loss[site] = r.Opening[site] - earned
		r.work += int64(10 + 3*len(columns[site])/2)
		if r.loss[site] < 0 || r.Medians > 0 {
			r.chosen = append(r.chosen, site)
		}
	}
	if r.Medians > 0 {
		slices.SortFunc(r.chosen, func(a, b int32) int { return cmp.Or(cmp.Compare(r.loss[a], r.loss[b]), cmp.Compare(a, b)) })
		r.work += 100 * int64(len(r.chosen))
		r.chosen = r.chosen[:r.Medians]
	}
	r.chosen = slices.DeleteFunc(r.chosen, func(site int32) bool { return !r.admit(site, columns[site], multipliers) })
	for _, site := range r.chosen {
		total += r.loss[site]
	}
	return total
}

// surplus is what the clients of a column gain after paying a price.
func surplus(column []inlet, value, demand []float64, price float64) float64 {
	twice := 0.0
	for _, in := range column {
		gain := value[in.client] - in.cost - price
		twice += (gain + math.Abs(gain)) * demand[in.client] // no branch to mispredict
	}
	return twice / 2
}

// admit works out a site's exact loss and, if the site opens, whom it serves.
func (r *relaxation) admit(site int32, column []inlet, multipliers []float64) bool {
	room := r.Capacity[site]
	gain, price, whole := r.knapsack.fill(column, multipliers, r.Demand, room)
	offers := r.knapsack.offers
	r.work += int64(2*len(column) + 16*len(offers))
	r.price[site], r.loss[site] = price, r.Opening[site]-gain
	if r.loss[site] >= 0 && r.Medians == 0 {
		return false
	}
	for _, o := range offers[:whole] {
		r.served[r.Links.arcs[o.arc].client]++
		room -= o.demand
	}
	if whole < len(offers) {
		r.served[r.Links.arcs[offers[whole].arc].client] += room / offers[whole].demand
	}
	return true
}

// audit evaluates multipliers on the whole problem, keeps them if they are the best yet, and
// draws up the shortlist around them.
func (r *relaxation) audit(multipliers []float64) float64 {
	s := &r.short
	s.sites = s.sites[:0]
	for site := range r.Opening {
		s.sites = append(s.sites, int32(site))
	}
	value := r.evaluate(multipliers, s.sites, r.Links.columns)
	if value > r.bound {
		r.bound = value
		copy(r.multipliers, multipliers)
	}
	cutoff := 0.0
	if r.Medians > 0 {
		cutoff = r.loss[r.chosen[r.Medians-1]]
	}
	s.sites, s.inlets = s.sites[:0], s.inlets[:0]
	for site, column := range r.Links.columns {
		start, swing := len(s.inlets), 0.0
		for _, in := range column {
			if m := multipliers[in.client]; m*(1+tArc)-in.cost >= r.price[site] {
				s.inlets = append(s.inlets, in)
				swing += m * r.Demand[in.client]
			}
		}
		r.work += 3 * int64(len(column))
		if r.loss[site]-cutoff > tSite*math.Abs(swing) {
			s.inlets = s.inlets[:start]
			continue
		}
		s.sites, s.columns[site] = append(s.sites, int32(site)), s.inlets[start:]
	}
	return value
}

// raise improves the bound until the work is spent, it stalls, or stop says so.
func (r *relaxation) raise(work int64, stop func() bool) {
	r.bound, r.short.columns = math.Inf(-1), make([][]inlet, len(r.Opening))
	centre, trial := slices.Clone(r.multipliers), make([]float64, len(r.Demand))
	best := r.audit(centre)
	lack := make([]float64, len(r.Demand)) // per client, the mean share left unserved
	r.blend(lack, 1)
	stride, misses := tStride, 0
	for round := 1; r.work < work && stride > 1e-6 && !stop(); round++ {
		norm, scale := 0.0, 0.0
		for client, g := range lack {
			if g < 0 || centre[client] < r.ceiling[client] {
				norm += g * g * r.Demand[client]
			}
			scale += math.Abs(centre[client]) * r.Demand[client]
		}
		if norm < 1e-12 {
			break
		}
		length := stride * max(scale, 1e-9) / norm
		for client, g := range lack {
			trial[client] = min(centre[client]+length*g, r.ceiling[client])
		}
		value := r.evaluate(trial, r.short.sites, r.short.columns)
		agreement := r.blend(lack, max(tAlpha/(1+float64(round)/tDecay), 1/float64(round+1), 0.003))
		if value > best {
			best, centre, trial, misses = value, trial, centre, 0
			if agreement >= 0 {
				stride = min(stride*tUp, 0.2)
			}
		} else if misses++; misses >= int(tMiss)+round/100 {
			stride, misses = stride*0.66, 0
		}
		if round%int(tAudit) == 0 {
			best = r.audit(centre)
		}
	}
	r.audit(centre)
}

// blend mixes the last evaluation into the running means, and returns how far it agrees with them.
func (r *relaxation) blend(lack []float64, weight float64) (agreement float64) {
	for client, served := range r.served {
		agreement += lack[client] * (1 - served) * r.Demand[client]
		lack[client] += weight * (1 - served - lack[client])
	}
	for site := range r.usage {
		r.usage[site] *= 1 - weight
	}
	for _, site := range r.chosen {
		r.usage[site] += weight
	}
	return agreement
}
