package scenario

import (
	"strings"
	"sync"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/workload"
	"github.com/driftsim/driftsim/internal/demand"
	"github.com/driftsim/driftsim/internal/input"
)

// requestCache reads each request log once, and makes each cut of it once. It is safe for concurrent use.
type requestCache struct {
	lock sync.Mutex
	logs map[requestSource]*workload.Log[workload.Request]
	cuts map[requestPart]*requestCut
}

type requestSource struct {
	path    string
	options workload.Options
}

type requestPart struct {
	log *workload.Log[workload.Request]
	placement
	// end is the time of the run from which rows are only counted.
	end time.Duration
}

// requestCut is the rows that a run takes from a log, in the order of the file and on the run's clock.
type requestCut struct {
	// rows have the indexes of their labels as Node and Item. Without nodes, Node is 0.
	rows         []demand.Request
	nodes, items labelList
	sizes        []int64 // by the index of the item; nil if the log has none
	// early and late count the rows before the start of the run, and from the part's end on.
	early, late int
}

// labelList has the names of a column in the order in which they first appear, each with its first line.
type labelList struct {
	names   []string
	lines   []int
	indexes map[string]int32
}

func (l *labelList) index(name string, line int) int32 {
	index, known := l.indexes[name]
	if !known {
		index, name = int32(len(l.names)), strings.Clone(name)
		l.names, l.lines, l.indexes[name] = append(l.names, name), append(l.lines, line), index
	}
	return index
}

func (c *requestCache) open(path string, options workload.Options) (*workload.Log[workload.Request], error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.logs == nil {
		c.logs, c.cuts = map[requestSource]*workload.Log[workload.Request]{}, map[requestPart]*requestCut{}
	}
	source := requestSource{path, options}
	if c.logs[source] == nil {
		log, err := workload.OpenRequests(path, options)
		if err != nil {
			return nil, err
		}
		c.logs[source] = log
	}
	return c.logs[source], nil
}

func (c *requestCache) cut(part requestPart) (*requestCut, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.cuts[part] == nil {
		cut := &requestCut{nodes: labelList{indexes: map[string]int32{}}, items: labelList{indexes: map[string]int32{}}}
		if err := part.log.Each(func(r workload.Request) error { return cut.add(r, part) }); err != nil {
			return nil, err
		}
		c.cuts[part] = cut
	}
	return c.cuts[part], nil
}

func (c *requestCut) add(r workload.Request, part requestPart) error {
	switch {
	case r.At < part.zero:
		c.early++
		return nil
	case !part.holds(r.At):
		return nil
	case r.At-part.zero >= part.end:
		c.late++
		return nil
	}
	row := demand.Request{At: r.At - part.zero, Item: c.items.index(r.Item, r.Line)}
	if r.Node != "" {
		row.Node = c.nodes.index(r.Node, r.Line)
	}
	if len(c.rows) == workload.MaxRequests || len(c.items.names) > input.MaxItems || len(c.nodes.names) > input.MaxNodes {
		return input.ErrorAt(part.log.Path, r.Line, "here, %s into the run, the log passes a limit (%d items, %d nodes, "+
			"%d requests); set a shorter duration, or cut a part out with mobility.from and mobility.until",
			input.DescribeDuration(row.At), input.MaxItems, input.MaxNodes, workload.MaxRequests)
	}
	c.rows = append(c.rows, row)
	// An item keeps its largest size, since logs of real servers list partial transfers too.
	if r.Bytes >= 0 {
		if int(row.Item) == len(c.sizes) {
			c.sizes = append(c.sizes, 1)
		}
		c.sizes[row.Item] = max(c.sizes[row.Item], r.Bytes)
	}
	return nil
}
