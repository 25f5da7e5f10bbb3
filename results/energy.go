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

func (e *Energy) flatten(emit emitter) {
	if e == nil {
		return
	}
	emit("energy.total", e.Total)
	emit("energy.idle_floor", e.IdleFloor)
	emit("energy.above_idle", e.AboveIdle)
	emit("energy.sending", e.Sending)
	emit("energy.receiving", e.Receiving)
	emit("energy.cellular", e.Cellular)
	emit.distribution("energy.per_node", e.PerNode)
	emit("energy.fairness", float64(e.Fairness))
	if l := e.Lifetime; l != nil {
		emit("energy.lifetime.first", float64(l.First))
		emit("energy.lifetime.half", float64(l.Half))
		emit("energy.lifetime.last", float64(l.Last))
		emit.count("energy.lifetime.empty", l.Empty)
	}
}
