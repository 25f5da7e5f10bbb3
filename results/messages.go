package results

// Messages is the fate of the messages between pairs of nodes that were created after the warm-up.
type Messages struct {
	Created int64 `json:"created"`
	// Unsent counts those that were not created, because their source was out of the network.
	Unsent    int64 `json:"unsent"`
	Delivered int64 `json:"delivered"`
	// Relayed counts completed transfers from one node to the next, deliveries included.
	Relayed       int64  `json:"relayed"`
	DeliveryRatio Number `json:"delivery_ratio"`
	// Overhead is (Relayed - Delivered) / Delivered.
	Overhead Number `json:"overhead"`
	// Latency, in seconds, and Hops are over the delivered messages, each by its first copy.
	Latency Distribution `json:"latency"`
	Hops    Distribution `json:"hops"`

	// Reachable counts the messages that could have arrived in time, had every link passed them on at
	// once, and EarliestLatency is what theirs would have been. No protocol can do better.
	Reachable       int64        `json:"reachable"`
	ReachableRatio  Number       `json:"reachable_ratio"`
	EarliestLatency Distribution `json:"earliest_latency"`
	// ExcessLatency is how much later than that each delivered message came.
	ExcessLatency Distribution `json:"excess_latency"`
}

// MessageSeries follows the messages through the run.
type MessageSeries struct {
	// Created and Delivered are the totals at each of the series' times, warm-up included.
	Created   []int64 `json:"created"`
	Delivered []int64 `json:"delivered"`
	// LatencyQuantiles is the latency at 0, 1, ..., 100 %; empty if nothing was delivered.
	LatencyQuantiles []float64 `json:"latency_quantiles"`
	// Reachable and EarliestQuantiles are Delivered and LatencyQuantiles for the earliest arrivals.
	Reachable         []int64   `json:"reachable"`
	EarliestQuantiles []float64 `json:"earliest_quantiles"`
}

// Faults counts what the keys of [faults] did after the warm-up.
type Faults struct {
	// Lost counts the messages, and the receptions of broadcasts, that faults.loss took.
	Lost       int64 `json:"lost"`
	Crashes    int64 `json:"crashes"`
	Partitions int64 `json:"partitions"`
}

func (m *Messages) flatten(emit emitter) {
	if m == nil {
		return
	}
	emit.count("messages.created", m.Created)
	emit.count("messages.unsent", m.Unsent)
	emit.count("messages.delivered", m.Delivered)
	emit.count("messages.relayed", m.Relayed)
	emit("messages.delivery_ratio", float64(m.DeliveryRatio))
	emit("messages.overhead", float64(m.Overhead))
	emit.distribution("messages.latency", m.Latency)
	emit.distribution("messages.hops", m.Hops)
	emit.count("messages.reachable", m.Reachable)
	emit("messages.reachable_ratio", float64(m.ReachableRatio))
	emit.distribution("messages.earliest_latency", m.EarliestLatency)
	emit.distribution("messages.excess_latency", m.ExcessLatency)
}

func (f *Faults) flatten(emit emitter) {
	if f == nil {
		return
	}
	emit.count("faults.lost", f.Lost)
	emit.count("faults.crashes", f.Crashes)
	emit.count("faults.partitions", f.Partitions)
}
