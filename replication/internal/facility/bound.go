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
	knapsack knapsack
	work     int64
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
		for range 8 {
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
			excess := (gain - p.Opening[site]) / load
			even[site] -= excess
			if excess < even[site]/4 || load == p.Capacity[site] {
				break
			}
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

// evaluate lets every site decide, and returns the bound that the multipliers give.
func (r *relaxation) evaluate(multipliers []float64) float64 {
	// Any price overstates what a site earns, so the last one rules most sites out cheaply.
	price, loss := r.price, r.loss[:len(r.price)]
	for site := range price {
		loss[site] = r.Opening[site]
		if price[site] > 0 {
			loss[site] -= price[site] * r.Capacity[site]
		}
	}
	total := 0.0
	for client, m := range multipliers {
		total += m * r.Demand[client]
		half, row := r.Demand[client]/2, r.Links.row(int32(client))
		at := 0
		for ; at < len(row) && row[at].cost < m; at++ {
			a := row[at]
			gain := m - a.cost - price[a.site]
			loss[a.site] -= (gain + math.Abs(gain)) * half // no branch to mispredict
		}
		r.work += int64(30 + 3*at/2)
	}
	r.chosen = r.chosen[:0]
	for site := range loss {
		if loss[site] < 0 || r.Medians > 0 {
			r.chosen = append(r.chosen, int32(site))
		}
	}
	if r.Medians > 0 {
		slices.SortFunc(r.chosen, func(a, b int32) int {
			return cmp.Or(cmp.Compare(loss[a], loss[b]), cmp.Compare(a, b))
		})
		r.work += 100 * int64(len(r.chosen))
		r.chosen = r.chosen[:r.Medians]
	}
	clear(r.served)
	r.chosen = slices.DeleteFunc(r.chosen, func(site int32) bool { return !r.admit(site, multipliers) })
	for _, site := range r.chosen {
		total += loss[site]
	}
	return total
}

// admit works out a site's exact loss and, if the site opens, whom it serves.
func (r *relaxation) admit(site int32, multipliers []float64) bool {
	column, room := r.Links.columns[site], r.Capacity[site]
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

// raise improves the bound until the work is spent, it stalls, or stop says so.
func (r *relaxation) raise(work int64, stop func() bool) {
	r.bound = r.evaluate(r.multipliers)
	trial := make([]float64, len(r.Demand))
	lack := make([]float64, len(r.Demand)) // per client, the mean share left unserved
	r.blend(lack, 1)
	stride, misses := 0.003, 0 // stride is the rise aimed at, as a share of what clients pay
	for round := 1; r.work < work && stride > 1e-7 && !stop(); round++ {
		if !r.aim(trial, lack, stride) {
			return
		}
		value := r.evaluate(trial)
		agreement := r.blend(lack, max(1.5/float64(round+1), 20/float64(round+200), 0.003))
		if value > r.bound {
			r.bound, r.multipliers, trial, misses = value, trial, r.multipliers, 0
			if agreement >= 0 {
				stride = min(stride*1.2, 0.2)
			}
		} else if misses++; misses >= 2+round/20 {
			stride, misses = stride*0.66, 0
		}
	}
}

// aim fills trial with the best multipliers so far, moved towards the clients that lack service.
// Large multipliers move faster, or remote clients would hold the bound back. It returns false if
// there is no way to go.
func (r *relaxation) aim(trial, lack []float64, stride float64) bool {
	paid, demand := 1e-9, 0.0
	for client, m := range r.multipliers {
		paid += math.Abs(m) * r.Demand[client]
		demand += r.Demand[client]
	}
	floor, slope := paid/demand/10, 0.0
	for client, m := range r.multipliers {
		trial[client] = lack[client] * (math.Abs(m) + floor)
		if lack[client] < 0 || m < r.ceiling[client] {
			slope += lack[client] * trial[client] * r.Demand[client]
		}
	}
	if slope < 1e-12*paid {
		return false
	}
	for client, m := range r.multipliers {
		trial[client] = min(m+stride*paid/slope*trial[client], r.ceiling[client])
	}
	return true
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
