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

	// Copies is nil unless the protocol is a store-and-carry router.
	Copies *MessageCopies `json:"copies,omitempty"`
}

// MessageCopies is what became of the copies of the messages that were created after the warm-up.
type MessageCopies struct {
	// Started counts the transfers that a receiver accepted, and Aborted those of them that brought nothing.
	Started int64 `json:"started"`
	Aborted int64 `json:"aborted"`
	// Dropped counts the copies lost to a full buffer or to expiry, and Removed those deleted on purpose.
	Dropped int64 `json:"dropped"`
	Removed int64 `json:"removed"`
	// BufferTime is the seconds for which each of those had been in its buffer.
	BufferTime Distribution `json:"buffer_time"`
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
	// Duplicated counts the second copies that faults.duplicate made.
	Duplicated int64 `json:"duplicated"`
	Pauses     int64 `json:"pauses"`
}

func messageMetrics() []metric {
	return []metric{
		row("messages.created", "Messages created", number, "Messages that their source created.").shown(inRunReport),
		row("messages.unsent", "Messages not created", number,
			"Messages that were due while their source was out of the network."),
		row("messages.delivered", "Messages delivered", number,
			"Messages of which a copy reached the addressee before the run ended.").
			better(higher).under("messages.reachable"),
		row("messages.relayed", "Transfers of messages", number, "Completed transfers, deliveries included.").better(lower),
		row("messages.delivery_ratio", "Messages delivered", percent,
			"The share of the created messages that were delivered.").
			better(higher).under("messages.reachable_ratio").shown(inReports),
		row("messages.overhead", "Overhead ratio", number,
			"Transfers other than deliveries, per delivered message.").better(lower).shown(inReports),
		row("messages.latency", "latency", seconds,
			"The time from a message's creation to its first delivery.").
			better(lower).shown(inReports, "mean", "p50", "p95"),
		row("messages.hops", "path length", hops,
			"The transfers that brought the first copy to its addressee.").shown(inReports, "mean"),
		row("messages.reachable", "Messages that could arrive", number,
			"Messages whose earliest possible arrival is before they expire and the run ends."),
		row("messages.reachable_ratio", "Messages that could arrive", percent,
			"The share of the created messages that the best possible router would deliver.").shown(inRunReport),
		row("messages.earliest_latency", "possible latency", seconds,
			"The time from a reachable message's creation to its earliest possible arrival.").shown(inRunReport, "p50"),
		row("messages.excess_latency", "excess latency", seconds,
			"The time from a message's earliest possible arrival to its delivery.").better(lower).shown(everywhere, "p50"),
		row("messages.copies.started", "Transfers started", number, "Transfers that a receiver accepted.").shown(inRunReport),
		row("messages.copies.aborted", "Transfers aborted", number,
			"Started transfers that a broken link, a loss or expiry made void.").shown(inRunReport),
		row("messages.copies.dropped", "Copies dropped", number,
			"Copies lost to a full buffer or to expiry.").shown(inRunReport),
		row("messages.copies.removed", "Copies removed", number,
			"Copies that a router deleted on purpose, as handed on or acknowledged.").shown(inRunReport),
		row("messages.copies.buffer_time", "buffer time", seconds,
			"The time from a copy's arrival at a node until it was dropped or removed there.").shown(inRunReport, "mean", "p50"),
	}
}

func faultMetrics() []metric {
	return []metric{
		row("faults.lost", "Lost at random", number,
			"Messages, and receptions of broadcasts, that faults.loss took.").shown(inRunReport),
		row("faults.crashes", "Crashes", number, "The times that a node crashed.").shown(inRunReport),
		row("faults.partitions", "Partitions", number, "The times that the network was split.").shown(inRunReport),
		row("faults.duplicated", "Duplicates", number,
			"Messages, and receptions of broadcasts, that faults.duplicate repeated.").shown(inRunReport),
		row("faults.pauses", "Pauses", number, "The times that a node was paused.").shown(inRunReport),
	}
}
