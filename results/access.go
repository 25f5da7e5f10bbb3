package results

import (
	"maps"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/metricdef"
)

// HitRatio is the shares of all answered requests, or of their bytes, by who answered. Local, Peer and
// Cellular sum to 1.
type HitRatio struct {
	Local    Number `json:"local"`
	Peer     Number `json:"peer"`
	Cellular Number `json:"cellular"`
	// Peer is the sum of Cache, from other nodes' copies, and Origin. The results of model 2 have neither.
	Cache  *Number `json:"cache,omitempty"`
	Origin *Number `json:"origin,omitempty"`
}

// OriginLoad is what the origins gave other nodes' users, per second.
type OriginLoad struct {
	Requests Number `json:"requests"`
	Bytes    Number `json:"bytes"`
	// Busiest is the Requests of the origin that had most.
	Busiest Number `json:"busiest"`
}

// Traffic is the messages of one kind that nodes gave to the channel, each hop counting once.
type Traffic struct {
	Count int64 `json:"count"`
	Bytes int64 `json:"bytes"`
}

func requestMetrics() []metric {
	return []metric{
		row("requests", "Requests", number,
			"All that users asked for, which is the queries and the local hits.").shown(inRunReport),
		row("hit_ratio.local", "Local hits", percentOf("requests"),
			"The share of answered requests for an item that the node held.").better(higher).shown(inReports),
		row("hit_ratio.peer", "From peers", percentOf("requests"),
			"The share of answered requests that another node answered, from a copy or as the origin.").shown(inReports),
		row("hit_ratio.cache", "From peers' copies", percentOf("requests"),
			"The share of answered requests that another node answered from a copy.").shown(inRunReport),
		row("hit_ratio.origin", "From the origin", percentOf("requests"),
			"The share of answered requests that the item's origin answered for another node.").shown(inRunReport),
		row("hit_ratio.cellular", "Over cellular", percentOf("requests"),
			"The share of answered requests that the cellular link answered.").better(lower).shown(inReports),
		row("byte_hit_ratio.local", "Bytes from local hits", percentOf("bytes"),
			"The share of the answered bytes that the node held."),
		row("byte_hit_ratio.peer", "Bytes from peers", percentOf("bytes"),
			"The share of the answered bytes that came from another node."),
		row("byte_hit_ratio.cache", "Bytes from peers' copies", percentOf("bytes"),
			"The share of the answered bytes that came from another node's copy."),
		row("byte_hit_ratio.origin", "Bytes from the origin", percentOf("bytes"),
			"The share of the answered bytes that came from the item's origin to another node."),
		row("byte_hit_ratio.cellular", "Bytes over cellular", percentOf("bytes"),
			"The share of the answered bytes that came over the cellular link."),
		row("belady_bound", "Belady's bound on local hits", percentOf("requests"),
			"With a request log, the most local hits of caches that keep only what their own users asked for.").
			shown(inRunReport),
		row("stale_ratio", "Stale answers", percentOf("requests"),
			"The share of answered requests that got a version which was outdated when they were made."),
		row("failure_ratio", "Failed requests", percentOf("requests"),
			"The requests that were given up, as a share of those and the answered ones."),
		row("origin_load.requests", "Load on the origins", unit("requests/s"),
			"The requests of other nodes' users that all origins together answered in a second."),
		row("origin_load.bytes", "Traffic from the origins", metricdef.Unit{Name: "kB/s", Scale: 1e-3},
			"The size of those answers."),
		row("origin_load.busiest", "Load on the busiest origin", unit("requests/s"),
			"The requests that the origin with the most answered in a second."),
		row("access_delay", "access delay", seconds,
			"The time from a request to its answer, which is 0 for a local hit.").better(lower).shown(inReports, "mean"),
	}
}

// emitAir gives the values of all these rows.
func airMetrics() []metric {
	return []metric{
		row("air.count", "Messages on the air", number,
			"Messages given to the channel: each hop and relay counts, but no cancelled relay or MAC retry.").better(lower).
			computed(metricdef.Scalar, emitAir),
		row("air.bytes", "Traffic on the air", megabytes,
			"The size of those messages, without the MAC's headers.").better(lower).computed(metricdef.Scalar, emitNothing),
		row("air.bytes_per_request", "Traffic per request", kilobytes,
			"The traffic on the air over the number of requests.").better(lower).
			computed(metricdef.Scalar, emitNothing).shown(inReports),
		row("air.KIND.count", "Messages of kind %s", number,
			"The messages of one kind on the air.").computed(metricdef.Scalar, emitNothing),
		row("air.KIND.bytes", "Traffic of kind %s", megabytes,
			"The size of the messages of one kind.").computed(metricdef.Scalar, emitNothing),
	}
}

func emitAir(m *Metrics, emit emitter) {
	if m.Air == nil {
		return
	}
	var total Traffic
	for _, traffic := range m.Air {
		total.Count += traffic.Count
		total.Bytes += traffic.Bytes
	}
	emit.count("air.count", total.Count)
	emit.count("air.bytes", total.Bytes)
	perRequest := Undefined
	if m.Requests != nil && *m.Requests > 0 {
		perRequest = Number(total.Bytes) / Number(*m.Requests)
	}
	emit("air.bytes_per_request", float64(perRequest))
	for _, kind := range slices.Sorted(maps.Keys(m.Air)) {
		emit.count("air."+kind+".count", m.Air[kind].Count)
		emit.count("air."+kind+".bytes", m.Air[kind].Bytes)
	}
}

// neverSent tells whether a name is that of a kind of message, in a run that counted its messages.
func (v Values) neverSent(name string) bool {
	_, counted := v["air.count"]
	return counted && strings.HasPrefix(name, "air.") &&
		(strings.HasSuffix(name, ".count") || strings.HasSuffix(name, ".bytes"))
}

// perItem emits a list by item, unless the catalogue is too large for a column each.
func (emit emitter) perItem(items int, name string, first int, values []float64) {
	if items <= input.MaxDetailedItems {
		emit.numbered(name, first, values)
	}
}
