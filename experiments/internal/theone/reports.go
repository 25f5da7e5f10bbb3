package theone

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/results"
)

const (
	statsReport     = "MessageStatsReport"
	deliveredReport = "DeliveredMessagesReport"
	decimals        = 4
)

var unsafeInName = input.Pattern(`[^\pL\pN.=+-]+`)

// WriteReports writes a run's MessageStatsReport into a folder, under The ONE's name for it. It adds the
// DeliveredMessagesReport if the result lists its messages, as that of a sweep's run does not.
func WriteReports(dir, name string, result *results.Result) error {
	if result.Metrics.Messages == nil {
		return input.Errorf("--one-reports: the run has no messages to report on; choose a router such as epidemic")
	}
	const longestName = 150
	runes := []rune(unsafeInName().ReplaceAllString(name, "_"))
	name = string(runes[:min(len(runes), longestName)])
	path := func(report string) string { return filepath.Join(dir, name+"_"+report+".txt") }
	if err := folder.WriteBytes(path(statsReport), []byte(messageStats(name, result))); err != nil {
		return err
	}
	if len(result.Deliveries) == 0 && result.Metrics.Messages.Created > 0 {
		return nil
	}
	return folder.WriteBytes(path(deliveredReport), []byte(deliveredMessages(result)))
}

// fixed writes NaN where a value is undefined, as The ONE does.
func fixed[Number ~float64](value Number) string {
	return strconv.FormatFloat(float64(value), 'f', decimals, 64)
}

// delivered lists the messages that count and have arrived, in order of arrival.
func delivered(result *results.Result) []results.Delivery {
	list := slices.DeleteFunc(slices.Clone(result.Deliveries), func(d results.Delivery) bool {
		return !d.Delivered.Defined() || d.Created < result.Series.Warmup
	})
	slices.SortStableFunc(list, func(a, b results.Delivery) int { return cmp.Compare(a.Delivered, b.Delivered) })
	return list
}

// medians takes the upper of two middle values, as The ONE does. Without the list of messages it has
// only the metrics, which take the lower.
func medians(result *results.Result) (latency, hops float64) {
	var latencies, lengths []float64
	for _, d := range delivered(result) {
		latencies, lengths = append(latencies, float64(d.Delivered)-d.Created), append(lengths, float64(d.Hops))
	}
	if len(latencies) == 0 {
		return float64(result.Metrics.Messages.Latency.P50), float64(result.Metrics.Messages.Hops.P50)
	}
	slices.Sort(latencies)
	slices.Sort(lengths)
	return latencies[len(latencies)/2], lengths[len(lengths)/2]
}

func messageStats(name string, result *results.Result) string {
	m, undefined := result.Metrics.Messages, fixed(results.Undefined)
	started, aborted, dropped, removed, bufferMean, bufferMedian := undefined, undefined, undefined, undefined, undefined, undefined
	count := func(number int64) string { return strconv.FormatInt(number, 10) }
	if c := m.Copies; c != nil {
		started, aborted, dropped, removed = count(c.Started), count(c.Aborted), count(c.Dropped), count(c.Removed)
		bufferMean, bufferMedian = fixed(c.BufferTime.Mean), fixed(c.BufferTime.P50)
	}
	// The ONE writes 0 for these two where they are undefined, and scripts expect that.
	latency, hops := medians(result)
	if math.IsNaN(hops) {
		hops = 0
	}
	share := float64(m.Delivered) / float64(max(m.Created, 1))

	text := "Message stats for scenario " + name + "\n"
	for _, p := range (table{
		{"sim_time", fixed(result.Series.Time[len(result.Series.Time)-1])},
		{"created", count(m.Created)}, {"started", started}, {"relayed", count(m.Relayed)},
		{"aborted", aborted}, {"dropped", dropped}, {"removed", removed}, {"delivered", count(m.Delivered)},
		{"delivery_prob", fixed(share)}, {"response_prob", fixed(0.0)}, {"overhead_ratio", fixed(m.Overhead)},
		{"latency_avg", fixed(m.Latency.Mean)}, {"latency_med", fixed(latency)},
		{"hopcount_avg", fixed(m.Hops.Mean)}, {"hopcount_med", count(int64(hops))},
		{"buffertime_avg", bufferMean}, {"buffertime_med", bufferMedian}, {"rtt_avg", undefined}, {"rtt_med", undefined},
	}) {
		text += p.key + ": " + p.value + "\n"
	}
	return text
}

func deliveredMessages(result *results.Result) string {
	var text strings.Builder
	text.WriteString("# time  ID  size  hopcount  deliveryTime  fromHost  toHost  remainingTtl  isResponse  path\n")
	hosts := hostNames(result)
	for _, d := range delivered(result) {
		at, left := float64(d.Delivered), "n/a"
		if d.Expires > 0 {
			// An imported time to live is a minute shorter than The ONE's, which rounds what is left down.
			left = strconv.Itoa(int(math.Floor((d.Expires-at)/60)) + 1)
		}
		path := strings.Split(cmp.Or(d.Path, d.From+"->"+d.To), "->")
		for i, label := range path {
			path[i] = cmp.Or(hosts[label], oneWord(label))
		}
		fmt.Fprintln(&text, fixed(at), oneWord(d.Name), d.Bytes, int(d.Hops), fixed(at-d.Created), hosts[d.From],
			hosts[d.To], left, "N", strings.Join(path, "->"))
	}
	return text.String()
}

func oneWord(text string) string { return strings.Join(strings.Fields(text), "_") }

// hostNames puts its group's name before each node's number, by label. Other labels stay as they are.
func hostNames(result *results.Result) map[string]string {
	var scenario struct {
		Network struct {
			Groups []struct {
				Name string
				// Nodes is a number, or the word for the rest.
				Nodes json.RawMessage
			}
		}
	}
	_ = json.Unmarshal(result.Scenario, &scenario) // without groups, nodes keep their labels
	labels, groups := result.Nodes.Label, scenario.Network.Groups
	counts, rest := make([]int, len(groups)), len(labels)
	for i, g := range groups {
		counts[i], _ = strconv.Atoi(string(g.Nodes))
		rest -= counts[i]
	}
	var prefixes []string
	for i, g := range groups {
		prefixes = append(prefixes, slices.Repeat([]string{g.Name}, max(0, cmp.Or(counts[i], rest)))...)
	}
	names := map[string]string{}
	for node, label := range labels {
		names[label] = oneWord(label)
		if _, err := strconv.Atoi(label); err == nil && node < len(prefixes) {
			names[label] = oneWord(prefixes[node] + label)
		}
	}
	return names
}
