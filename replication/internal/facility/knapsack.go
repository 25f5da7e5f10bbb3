package facility

// offer is demand that would gain, per unit, by moving to a site.
type offer struct {
	gain, demand float64
	arc          int32
}

// knapsack finds what a site is worth to clients that now pay given values.
type knapsack struct{ offers []offer }

// fill returns the most that the clients of a column can gain within a capacity, and the gain per
// unit of the best offer that does not fit whole, which is the price of capacity. It leaves the
// offers that fit whole at the front, and says how many they are.
func (k *knapsack) fill(column []inlet, value, demand []float64, capacity float64) (gain, price float64, whole int) {
	if cap(k.offers) < len(column) {
		k.offers = make([]offer, 2*len(column))
	}
	offers, count := k.offers[:len(column)], 0
	for _, in := range column {
		o := offer{value[in.client] - in.cost, demand[in.client], in.arc}
		offers[count] = o
		if o.gain > 0 {
			count++
		}
	}
	offers = offers[:count]
	k.offers = offers
	wanted := 0.0
	for _, o := range offers {
		gain += o.gain * o.demand
		wanted += o.demand
	}
	if wanted <= capacity {
		return gain, 0, count
	}
	// Quickselect by weight. Equal gains are kept together, since hop counts tie all the time.
	gain = 0
	for low, high := 0, count; low < high; {
		price = offers[(low+high)/2].gain
		above, below := low, high
		var aboveDemand, aboveGain, equalDemand float64
		for i := low; i < below; {
			switch o := offers[i]; {
			case o.gain > price:
				aboveDemand += o.demand
				aboveGain += o.gain * o.demand
				offers[i], offers[above] = offers[above], o
				above++
				i++
			case o.gain < price:
				below--
				offers[i], offers[below] = offers[below], o
			default:
				equalDemand += o.demand
				i++
			}
		}
		if aboveDemand > capacity {
			high = above
			continue
		}
		gain, capacity = gain+aboveGain, capacity-aboveDemand
		if equalDemand > capacity {
			for whole = above; whole < below-1 && offers[whole].demand <= capacity; whole++ {
				gain, capacity = gain+price*offers[whole].demand, capacity-offers[whole].demand
			}
			return gain + price*capacity, price, whole
		}
		gain, capacity = gain+price*equalDemand, capacity-equalDemand
		low, whole = below, below
	}
	return gain, price, whole
}
