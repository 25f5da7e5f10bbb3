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
)

// requestLog is content.requests, with nodes and items as the run numbers them.
type requestLog struct {
	requests []demand.Request // in order of time
	sizes    map[int]int64    // by item; empty if the log has none
}

// readRequestLog reads each file once.
func (r *Resolver) readRequestLog(path string) (*workload.RequestLog, error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if log := r.requestLogs[path]; log != nil {
		return log, nil
	}
	log, err := workload.ReadRequests(path)
	if err != nil {
		return nil, err
	}
	if r.requestLogs == nil {
		r.requestLogs = map[string]*workload.RequestLog{}
	}
	r.requestLogs[path] = log
	return log, nil
}

// readRequests reads the request log, which also sets the catalogue and the length of the run.
func (d draft) readRequests(r *Resolver) error {
	if d.Content.Requests == "" {
		return nil
	}
	log, err := r.readRequestLog(string(d.Content.Requests))
	if err != nil {
		return err
	}
	nodes, err := d.numberNodes(log)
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
	d.log = &requestLog{requests: make([]demand.Request, len(log.Rows)), sizes: map[int]int64{}}
	for i, row := range log.Rows {
		d.log.requests[i] = demand.Request{At: row.At, Node: int32(nodes[row.Node]), Item: int32(items[row.Item])}
	}
	slices.SortStableFunc(d.log.requests, func(a, b demand.Request) int { return cmp.Compare(a.At, b.At) })
	for i, size := range log.Sizes {
		d.log.sizes[items[i]] = max(d.log.sizes[items[i]], size)
	}
	if log.Calendar {
		d.warn("content.requests has calendar times, so its first request is taken as time 0")
	}
	d.fitToRequests()
	return nil
}

// plainNumber drops the zero decimals that a data frame writes after a whole number.
func plainNumber(label string) string {
	if whole, decimals, found := strings.Cut(label, "."); found && strings.Trim(decimals, "0") == "" {
		return whole
	}
	return label
}

// wholeNumbers reads labels as numbers from 0 to a limit, if they all are.
func wholeNumbers(labels []workload.LogLabel, limit int) (numbers []int, ok bool) {
	for _, label := range labels {
		number, err := strconv.Atoi(plainNumber(label.Text))
		if err != nil || number < 0 || number > limit {
			return nil, false
		}
		numbers = append(numbers, number)
	}
	return numbers, true
}

// numberNodes returns the node of each of the log's labels.
func (d draft) numberNodes(log *workload.RequestLog) ([]int, error) {
	path := string(d.Content.Requests)
	if d.Trace != nil || d.Supplied != nil || d.hasEdgeFile() {
		finder := d.newNodeFinder()
		var nodes []int
		for _, label := range log.Nodes {
			node, err := finder.find(label.Text)
			if err != nil {
				return nil, input.ErrorAt(path, label.Line, "%v", err)
			}
			nodes = append(nodes, int(node))
		}
		return nodes, nil
	}
	if nodes, numbered := wholeNumbers(log.Nodes, input.MaxNodes-1); numbered {
		if last := slices.Max(nodes); last >= d.Network.Nodes {
			return nil, input.ErrorAt(path, log.Nodes[slices.Index(nodes, last)].Line,
				"there is no node %d, since nodes count from 0; set network.nodes to at least %d", last, last+1)
		}
		return nodes, nil
	}
	if len(log.Nodes) > d.Network.Nodes {
		return nil, d.errorf("network.nodes", "content.requests names %d nodes; set at least that many", len(log.Nodes))
	}
	d.warn("content.requests has names for its nodes, so they become nodes 0 to %d as they first appear",
		len(log.Nodes)-1)
	nodes := make([]int, len(log.Nodes))
	for i := range nodes {
		nodes[i] = i
	}
	return nodes, nil
}

// numberItems returns the item, from 0, of each of the log's labels.
func (d draft) numberItems(log *workload.RequestLog) []int {
	items, numbered := wholeNumbers(log.Items, input.MaxItems)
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
	counts, order := make([]int, len(log.Items)), make([]int, len(log.Items))
	for _, row := range log.Rows {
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
	if !d.given("warmup") {
		d.Warmup = 0
	}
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
	late := 0
	for _, request := range d.log.requests {
		if request.At >= d.End() {
			late++
		}
	}
	if late > 0 {
		d.warn("%d of the %d rows of content.requests come after the end of the run", late, len(d.log.requests))
	}
	return nil
}
