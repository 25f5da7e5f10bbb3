package results

// Energy is what the nodes spent after the warm-up, in joules.
type Energy struct {
	// Total is over all nodes. It is IdleFloor, which idle radios would have drawn, plus AboveIdle.
	Total     float64 `json:"total"`
	IdleFloor float64 `json:"idle_floor"`
	AboveIdle float64 `json:"above_idle"`
	// Sending, Receiving and Cellular add up to AboveIdle.
	Sending   float64 `json:"sending"`
	Receiving float64 `json:"receiving"`
	Cellular  float64 `json:"cellular"`

	// PerNode is the energy above the idle floor, over the nodes that were present at some time, and
	// Fairness is Jain's index of it.
	PerNode  Distribution `json:"per_node"`
	Fairness Number       `json:"fairness"`

	// Lifetime is nil unless the nodes have batteries.
	Lifetime *Lifetime `json:"lifetime,omitempty"`
}

// Lifetime says when batteries ran out, in seconds from the start of the run, warm-up included.
// A time that the run did not reach is undefined.
type Lifetime struct {
	// First is when the first battery was empty, Half when half of them were, and Last when all were.
	First Number `json:"first"`
	Half  Number `json:"half"`
	Last  Number `json:"last"`
	// Empty counts the batteries that were empty at the end.
	Empty int64 `json:"empty"`
}

// NodeEnergy has one entry per node in each list, for the time after the warm-up.
type NodeEnergy struct {
	// Seconds in each state of the radio, and on the cellular link beside those.
	SendingSeconds   []float64 `json:"sending_s"`
	ReceivingSeconds []float64 `json:"receiving_s"`
	IdleSeconds      []float64 `json:"idle_s"`
	CellularSeconds  []float64 `json:"cellular_s"`
	// Total and AboveIdle are in joules.
	Total     []float64 `json:"total"`
	AboveIdle []float64 `json:"above_idle"`
	// EmptyAt is when the battery ran out, as in Lifetime.
	EmptyAt []Number `json:"empty_at"`
}

func energyMetrics() []metric {
	return []metric{
		row("energy.total", "Energy", joules, "What all nodes spent.").better(lower),
		row("energy.idle_floor", "Energy of idle radios", joules,
			"What idle radios would have drawn.").shown(inRunReport),
		row("energy.above_idle", "Energy above idle", joules,
			"What all nodes spent beyond the idle floor.").better(lower).shown(inReports),
		row("energy.sending", "Energy above idle for sending", joules,
			"The part of that for sending.").shown(inRunReport),
		row("energy.receiving", "Energy above idle for receiving", joules,
			"The part for receiving.").shown(inRunReport),
		row("energy.cellular", "Energy of the cellular links", joules,
			"The part for the cellular links.").shown(inRunReport),
		row("energy.per_node", "energy above idle per node", joules, "What each node spent beyond the idle floor.").
			better(lower),
		row("energy.fairness", "Jain's index of energy above idle", number,
			"It is 1 if all nodes spend alike, and 1 / nodes if one spends all.").better(higher).shown(inReports),
		row("energy.lifetime.first", "Time until a battery is empty", seconds,
			"The time from the start of the run, warm-up included, until the first battery was empty.").better(higher).
			shown(inReports),
		row("energy.lifetime.half", "Time until half the batteries are empty", seconds,
			"The time from the start of the run until half of the batteries were empty.").better(higher).shown(inReports),
		row("energy.lifetime.last", "Time until all batteries are empty", seconds,
			"The time from the start of the run until every battery was empty.").better(higher).shown(inRunReport),
		row("energy.lifetime.empty", "Empty batteries", number, "Batteries that were empty at the end."),
	}
}
