package results

import (
	"maps"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// HitRatio is the shares of all answered requests, by who answered. They sum to 1.
type HitRatio struct {
	Local    Number `json:"local"`
	Peer     Number `json:"peer"`
	Cellular Number `json:"cellular"`
}

// Traffic is the messages of one kind that nodes gave to the channel, each hop counting once.
type Traffic struct {
	Count int64 `json:"count"`
	Bytes int64 `json:"bytes"`
}

func flattenAccess(m *Metrics, emit emitter) {
	if m.Requests != nil {
		emit.count("requests", *m.Requests)
	}
	if h := m.HitRatio; h != nil {
		emit("hit_ratio.local", float64(h.Local))
		emit("hit_ratio.peer", float64(h.Peer))
		emit("hit_ratio.cellular", float64(h.Cellular))
	}
	if m.AccessDelay != nil {
		emit.distribution("access_delay", *m.AccessDelay)
	}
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
