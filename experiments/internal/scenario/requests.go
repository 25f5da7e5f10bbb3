package scenario

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/workload"
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/random"
)

// requestLog is content.requests, with nodes and items as the run numbers them.
type requestLog struct {
	requests []demand.Request // in order of time
	sizes    map[int]int64    // by item; empty if the log has none
	unread   int              // rows after the end of the run that were not kept
}

// readRequests reads the request log, which also sets the catalogue and the length of the run.
func (d draft) readRequests(cache *requestCache) error {
	if d.Content.Requests == "" {
		return nil
	}
	log, err := d.cutRequests(cache)
	if err != nil {
		return err
	}
	nodes, err := d.numberNodes(log.nodes)
	if err != nil {
		return err
	}
	items := d.numberItems(log)
	needed := slices.Max(items) + 1
	if !d.given("content.items") {
		d.Content.Items = needed
	}
	if d.Content.Items < needed {
		return d.errorf("content.items", "content.requests needs %d items; leave this key out", needed)
	}
	d.log = &requestLog{requests: slices.Clone(log.rows), sizes: map[int]int64{}, unread: log.late}
	for i, row := range log.rows {
		// Dealing in turn would send a log's periodic patterns to the same few nodes.
		node := int(random.Mix(uint64(i)+1) % uint64(d.Network.Nodes))
		if nodes != nil {
			node = nodes[row.Node]
		}
		d.log.requests[i].Node, d.log.requests[i].Item = int32(node), int32(items[row.Item])
	}
	slices.SortStableFunc(d.log.requests, func(a, b demand.Request) int { return cmp.Compare(a.At, b.At) })
	for i, size := range log.sizes {
		d.log.sizes[items[i]] = max(d.log.sizes[items[i]], size)
	}
	d.fitToRequests()
	return nil
}

// cutRequests takes the run's part of the log. A short log is taken whole, so that runs of any duration
// have the same items.
func (d draft) cutRequests(cache *requestCache) (*requestCut, error) {
	const key = "content.requests"
	if !d.given("warmup") {
		d.Warmup = 0
	}
	log := d.timed.requests
	part := requestPart{log: log, placement: d.timed.placements[key], end: input.MaxTime - timeToAnswer}
	ends := d.given("duration") || d.Trace != nil && d.Trace.Duration() > 0
	switch {
	case log.Rows > workload.SmallLog && d.given("duration"):
		part.end = d.End()
	case log.Rows > workload.SmallLog && ends:
		part.end = d.Trace.Duration()
	case !ends && min(log.Span.Last-part.zero, part.until) >= part.end:
		return nil, d.tooLong(key, log.Span)
	}
	cut, err := cache.cut(part)
	if err != nil {
		return nil, err
	}
	if cut.rows == nil {
		return nil, d.errorf(key, "none of its rows, which run from %s, falls into the run; "+
			"choose another part with mobility.from, mobility.until and duration", log.Span)
	}
	d.clockMoved = d.clockMoved || cut.late > 0
	d.warnOfEarlyRows(key, cut.early, log.Rows)
	return cut, nil
}

// areNames holds for a data set's own ids, of which fewer than half up to the greatest occur.
func (d draft) areNames(numbers []int) bool {
	return d.timed.requests.Foreign && 2*len(numbers) < slices.Max(numbers)
}

// numberNodes returns the node of each of the log's labels, or nil if it has none.
func (d draft) numberNodes(labels labelList) (nodes []int, err error) {
	switch {
	case d.Content.Deal:
		return nil, nil
	case labels.names == nil:
		warning := "content.requests names no nodes, so its rows are dealt out evenly among all"
		if remedy := d.timed.requests.ToNameNodes; remedy != "" {
			warning += "; if a column does, " + remedy
		}
		d.warn("%s", warning)
		return nil, nil
	case d.Trace != nil || d.Supplied != nil || d.hasEdgeFile():
		finder := d.newNodeFinder()
		for i, label := range labels.names {
			node, err := finder.find(label)
			if err != nil {
				return nil, input.ErrorAt(string(d.Content.Requests), labels.lines[i],
					"%v; or, to deal the rows out among the nodes, set content.deal = true", err)
			}
			nodes = append(nodes, int(node))
		}
		return nodes, nil
	}
	nodes, numbered := wholeNumbers(labels.names, input.MaxNodes-1)
	if !numbered || slices.Max(nodes) >= d.Network.Nodes && d.areNames(nodes) {
		d.warn("content.requests has names for its nodes, so they become nodes 0 to %d as they first appear",
			len(labels.names)-1)
		nodes = make([]int, len(labels.names))
		for i := range nodes {
			nodes[i] = i
		}
	}
	switch last := slices.Max(nodes); {
	case last < d.Network.Nodes:
	case d.given("network.nodes") || len(d.Network.Groups) > 0 || d.HasLayout():
		return nil, input.ErrorAt(string(d.Content.Requests), labels.lines[slices.Index(nodes, last)],
			"there is no node %d, since nodes count from 0; set network.nodes to at least %d", last, last+1)
	default:
		d.Network.Nodes, d.groups[0].end = last+1, last+1
	}
	return nodes, nil
}

// plainNumber drops the zero decimals that a data frame writes after a whole number.
func plainNumber(label string) string {
	if whole, decimals, found := strings.Cut(label, "."); found && strings.Trim(decimals, "0") == "" {
		return whole
	}
	return label
}

// wholeNumbers reads labels as numbers from 0 to a limit, if they all are.
func wholeNumbers(labels []string, limit int) (numbers []int, ok bool) {
	for _, label := range labels {
		number, err := strconv.Atoi(plainNumber(label))
		if err != nil || number < 0 || number > limit {
			return nil, false
		}
		numbers = append(numbers, number)
	}
	return numbers, true
}

// numberItems returns the item, from 0, of each of the log's labels.
func (d draft) numberItems(log *requestCut) []int {
	items, numbered := wholeNumbers(log.items.names, input.MaxItems)
	if numbered && d.areNames(items) && (!d.given("content.items") || d.Content.Items < slices.Max(items)) {
		numbered = false
	}
	switch {
	case numbered && slices.Min(items) > 0:
		for i := range items {
			items[i]--
		}
		return items
	case numbered && slices.Max(items) < input.MaxItems:
		d.warn("content.requests counts items from 0, so its item 0 is item 1 in the results")
		return items
	}
	d.warn("content.requests has names for its items, so they are numbered from the most requested")
	counts, order := make([]int, len(log.items.names)), make([]int, len(log.items.names))
	for _, row := range log.rows {
		counts[row.Item]++
	}
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return counts[b] - counts[a] })
	items = make([]int, len(order))
	for item, label := range order {
		items[label] = item
	}
	return items
}

// timeToAnswer is how long a run goes on after the last request of its log.
const timeToAnswer = time.Minute

// fitToRequests measures the whole log, unless the scenario or a moving trace says otherwise.
func (d draft) fitToRequests() {
	last := d.log.requests[len(d.log.requests)-1].At
	if !d.given("duration") {
		d.Duration = max(last+timeToAnswer-d.Warmup, time.Millisecond)
	}
}

// checkRequests refuses keys that contradict a request log, and warns of requests that the run leaves out.
func (d draft) checkRequests() error {
	c := &d.Content
	if d.log == nil {
		return nil
	}
	if len(c.Schedule) > 0 {
		return d.errorf("content.schedule", "content.requests gives every request; remove one of the two")
	}
	if slices.Min(c.Popularity) < 1 {
		return d.errorf("content.popularity", "content.requests says who asks for what; remove one of the two")
	}
	late := d.log.unread
	for _, request := range d.log.requests {
		if request.At >= d.End() {
			late++
		}
	}
	if late > 0 {
		d.warn("%d of the %d rows of content.requests come after the end of the run", late,
			len(d.log.requests)+d.log.unread)
	}
	return nil
}
