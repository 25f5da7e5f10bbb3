package results

import (
	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/internal/stats"
)

// Metrics covers the time after the warm-up. Lists are by item unless they say otherwise.
// A figure that is undefined, such as a share of nothing, is NaN here and null in JSON.
type Metrics struct {
	// Replicas is the time mean of the number of copies, and ReplicasSD its standard deviation in time.
	Replicas        []float64 `json:"replicas"`
	ReplicasSD      []float64 `json:"replicas_sd"`
	ReplicaShares   Shares    `json:"replica_shares"`
	OptimalReplicas []float64 `json:"optimal_replicas,omitempty"`
	Optimum         *Optimum  `json:"optimum,omitempty"`
	// Settling has an entry for each scheduled change of demand and each item that it concerns.
	Settling []Settling `json:"settling,omitempty"`

	MeanDegree float64 `json:"mean_degree"`

	// Requests counts all that users asked for: Queries and LocalHits. AccessDelay is in seconds over
	// those answered, a local hit counting 0. Air is by kind of message. The first release's results
	// have none of these.
	Requests    *int64             `json:"requests,omitempty"`
	HitRatio    *HitRatio          `json:"hit_ratio,omitempty"`
	AccessDelay *Distribution      `json:"access_delay,omitempty"`
	Air         map[string]Traffic `json:"air,omitzero"`
	// These are nil without content, and in the results of model 2. So is StaleRatio unless the protocol
	// is a content scheme, OriginLoad without origins, and BeladyBound without a request log.
	ByteHitRatio *HitRatio   `json:"byte_hit_ratio,omitempty"`
	StaleRatio   *Number     `json:"stale_ratio,omitempty"`
	FailureRatio *Number     `json:"failure_ratio,omitempty"`
	OriginLoad   *OriginLoad `json:"origin_load,omitempty"`
	BeladyBound  *Number     `json:"belady_bound,omitempty"`

	// Queries counts requests for items not held. Each ends in one of the Outcomes.
	Queries  int64    `json:"queries"`
	Outcomes Outcomes `json:"outcomes"`
	// LocalHits counts requests for items held, which make no query.
	LocalHits int64 `json:"local_hits"`
	// CellularShare is the share of answered queries that the cellular link answered.
	CellularShare float64  `json:"cellular_share"`
	Cellular      Cellular `json:"cellular"`
	// Delay is in seconds over all answered queries; PeerDelay and Hops are over those that a peer answered.
	Delay     Distribution `json:"delay"`
	PeerDelay Distribution `json:"peer_delay"`
	Hops      Distribution `json:"hops"`

	// Workload is over nodes: each one's share of the queries that peers answered.
	Workload Distribution `json:"workload"`
	// Fairness is Jain's index of the workload: 1 if even, 1/nodes if one node does all.
	Fairness Number `json:"fairness"`
	// ItemsStored is the share of node time spent holding 0, 1, 2, ... items.
	ItemsStored []float64 `json:"items_stored"`

	// Messages and Faults are nil unless the scenario has any.
	Messages *Messages `json:"messages,omitempty"`
	Faults   *Faults   `json:"faults,omitempty"`
	// Clients is nil unless clients.workload is set.
	Clients *Clients `json:"clients,omitempty"`
	// Energy is nil unless the run counts it.
	Energy *Energy `json:"energy,omitempty"`

	// Decisions, Counters and Samples are named by the protocol.
	Decisions map[string]int64        `json:"decisions"`
	Counters  map[string]float64      `json:"counters"`
	Samples   map[string]Distribution `json:"samples"`

	Channel Channel `json:"channel"`
	// GoodputMbps is by flow, over the flow's whole life.
	GoodputMbps []float64 `json:"goodput_mbps,omitempty"`
}

// Outcomes says how the queries ended.
type Outcomes struct {
	Peer     int64 `json:"peer"`
	Cellular int64 `json:"cellular"`
	// Abandoned queries are those of nodes that left. Open ones outlasted the run.
	Abandoned int64 `json:"abandoned"`
	Open      int64 `json:"open"`
	// Failed queries were given up, as they are where there is no cellular link.
	Failed int64 `json:"failed,omitempty"`
}

// Cellular separates the downloads after failed queries from the refreshes of replicas.
type Cellular struct {
	Downloads     int64 `json:"downloads"`
	Refreshes     int64 `json:"refreshes"`
	DownloadBytes int64 `json:"download_bytes"`
	RefreshBytes  int64 `json:"refresh_bytes"`
	Bytes         int64 `json:"bytes"`
}

// Channel counts frames and losses.
type Channel struct {
	// Frames counts attempts to send a unicast data frame, and Collisions those that failed.
	Frames     int64 `json:"frames"`
	Collisions int64 `json:"collisions"`
	// Broadcasts counts broadcast frames, Receptions the copies decoded and Missed those destroyed.
	Broadcasts int64 `json:"broadcasts"`
	Receptions int64 `json:"receptions"`
	Missed     int64 `json:"missed"`
	Drops      Drops `json:"drops"`
}

// Drops says why the channel gave things up.
type Drops struct {
	QueueFull  int64 `json:"queue_full"`
	RetryLimit int64 `json:"retry_limit"`
	Expired    int64 `json:"expired"`
	OutOfRange int64 `json:"out_of_range"`
}

func copyMetrics() []metric {
	return []metric{
		row("replicas", "Replicas per item", number,
			"The number of an item's copies, as a mean over time.").shown(inReports),
		row("optimal_replicas", "Optimal replicas per item", number,
			"The number of copies that the centralised optimum places.").shown(inReports),
	}
}

func networkMetrics() []metric {
	return []metric{
		row("goodput_mbps", "Total goodput", unit("Mb/s"),
			"The payload that each flow of cbr delivered over its life, and the sum of these.").better(higher).
			computed(metricdef.List, emitGoodput).entries(0, "Goodput of flow %d").shown(inReports),
		row("mean_degree", "Mean degree", unit("neighbours"),
			"The mean number of neighbours of a node that is present.").shown(inRunReport),
	}
}

func queryMetrics() []metric {
	return []metric{
		row("queries", "Queries", number, "Requests for an item that the node did not hold.").shown(inRunReport),
		row("cellular_share", "Cellular share of queries", percent,
			"The share of answered queries that the cellular link answered.").better(lower).shown(inReports),
		row("delay", "delay of queries", seconds,
			"The time from a query to its answer.").better(lower).shown(inReports, "p50", "p95"),
		row("peer_delay", "delay of queries to peers", seconds, "The delay of the queries that a peer answered.").
			better(lower),
		row("hops", "distance of queries", hops,
			"The distance to the peer that answered a query.").better(lower).shown(inReports, "mean"),
		row("workload", "workload", percentOf("queries"), "Each node's share of the queries that peers answered."),
		row("fairness", "Jain's index of workload", number,
			"It is 1 if all nodes answer equally many queries, and 1 / nodes if one answers all.").
			better(higher).shown(inReports),
		row("replicas_time_sd", "Standard deviation of replicas in time", number,
			"How much the number of an item's copies varies over time.").at("replicas_sd"),
		row("replica_share", "Share of replicas", percent, "An item's share of all copies.").
			computed(metricdef.Entries, emitReplicaShares).entries(1, "Share of replicas, item %d"),
		row("items_stored", "Node time by items held", percent,
			"The share of node time spent holding 0, 1, 2 or more items.").
			computed(metricdef.Entries, emitItemsStored).entries(0, "Node time holding %d items"),
	}
}

func emitGoodput(m *Metrics, emit emitter) {
	if len(m.GoodputMbps) > 0 {
		emit("goodput_mbps", stats.Total(m.GoodputMbps))
		emit.numbered("goodput_mbps", 0, m.GoodputMbps)
	}
}

func emitReplicaShares(m *Metrics, emit emitter) {
	emit.perItem(len(m.Replicas), "replica_share", 1, m.ReplicaShares.Actual)
}

func emitItemsStored(m *Metrics, emit emitter) {
	emit.perItem(len(m.Replicas), "items_stored", 0, m.ItemsStored)
}

func outcomeMetrics() []metric {
	return []metric{
		row("local_hits", "Local hits", number, "Requests for an item that the node held."),
		row("outcomes.peer", "Queries that peers answered", number, "Queries that another node answered."),
		row("outcomes.cellular", "Queries over cellular", number, "Queries that the cellular link answered."),
		row("outcomes.abandoned", "Queries abandoned", number, "Queries whose node left before the answer came.").
			better(lower),
		row("outcomes.failed", "Queries that failed", number,
			"Queries that ran out of attempts on a node without a cellular link."),
		row("outcomes.open", "Queries open at the end", number, "Queries that had no answer when the run ended."),
		row("cellular.downloads", "Cellular downloads", number,
			"Downloads after failed queries that ended after the warm-up, whenever they began."),
		row("cellular.refreshes", "Cellular refreshes", number, "Downloads by replicas whose version had expired."),
		row("cellular.download_bytes", "Cellular traffic of downloads", megabytes, "The size of the downloads."),
		row("cellular.refresh_bytes", "Cellular traffic of refreshes", megabytes, "The size of the refreshes."),
		row("cellular.bytes", "Cellular traffic", megabytes, "The size of the downloads and the refreshes together.").
			better(lower),
	}
}

func channelMetrics() []metric {
	return []metric{
		row("channel.frames", "Unicast frames", number,
			"Attempts to send a unicast frame, of which airtime gives the expected number.").shown(inRunReport),
		row("channel.collisions", "Unicast frames lost", number,
			"Attempts to send a unicast frame that failed.").shown(inRunReport),
		row("channel.broadcasts", "Broadcast frames", number, "Frames sent to all neighbours.").shown(inRunReport),
		row("channel.receptions", "Broadcast receptions", number, "Copies of broadcast frames that were decoded."),
		row("channel.missed", "Broadcast receptions lost", number, "Copies of broadcast frames that were destroyed."),
		row("channel.drops.queue_full", "Drops at a full queue", number, "Messages that found no room in the queue."),
		row("channel.drops.retry_limit", "Drops at the retry limit", number, "Frames that used up their attempts."),
		row("channel.drops.expired", "Drops after waiting", number, "Messages that outlasted channel.patience."),
		row("channel.drops.out_of_range", "Drops out of range", number, "Messages whose receiver was out of reach."),
	}
}
