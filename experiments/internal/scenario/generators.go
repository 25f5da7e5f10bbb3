package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/workload"
	"github.com/driftsim/driftsim/protocol"
)

// Generator is an entry of messages.generators. Its keys mean what those of [messages] do. Size and TTL are
// taken from there if it has none.
type Generator struct {
	Interval time.Duration    `key:"interval" zero:"never" range:"1us.."`
	Gap      []time.Duration  `key:"gap" range:"0.."`
	From     []string         `key:"from"`
	To       []string         `key:"to"`
	Pairs    int              `key:"pairs" zero:"any" range:"1..1000000"`
	Start    time.Duration    `key:"start" range:"0.."`
	Until    time.Duration    `key:"until" zero:"end" range:"1ms.."`
	Size     []protocol.Bytes `key:"size" range:"1B..100GB"`
	TTL      *time.Duration   `key:"ttl" zero:"never" range:"1ms.."`
	Prefix   string           `key:"prefix"`
}

// Traffic is a generator with its nodes found.
type Traffic struct {
	Generator
	// Sources and Destinations ascend. Nil stands for all nodes. Every source has a destination other than itself.
	Sources, Destinations []int32
}

// meanGap is 0 for a generator that makes nothing.
func (g *Generator) meanGap() time.Duration {
	if len(g.Gap) > 0 {
		return g.Gap[0]/2 + g.Gap[len(g.Gap)-1]/2
	}
	return g.Interval
}

func isOneOrBounds[Value cmp.Ordered](values []Value) bool {
	return len(values) == 1 || len(values) == 2 && values[0] <= values[1]
}

// fitGenerators checks the generator that the keys of [messages] make, and those of its list.
func (d draft) fitGenerators() error {
	m := &d.Messages
	own := Generator{
		Interval: m.Interval, Gap: m.Gap, From: m.From, To: m.To, Pairs: m.Pairs, Start: m.Start, Until: m.Until,
		Size: m.Size, Prefix: m.Prefix,
	}
	total := 0.0
	for i, g := range append([]Generator{own}, m.Generators...) {
		errorf := func(key, format string, args ...any) error {
			if i == 0 {
				return d.errorf("messages."+key, format, args...)
			}
			return d.errorf("messages.generators", "entry %d: %s: %s", i, key, fmt.Sprintf(format, args...))
		}
		if len(g.Size) == 0 {
			g.Size = m.Size
		}
		pace := "interval"
		if len(g.Gap) > 0 {
			pace = "gap"
		}
		until := min(cmp.Or(g.Until, d.End()), d.End())
		switch mean := g.meanGap(); {
		case !isOneOrBounds(g.Size):
			return errorf("size", `give one size, or the least and the greatest, such as ["500kB", "1MB"]`)
		case len(g.Gap) > 0 && (!isOneOrBounds(g.Gap) || mean < time.Microsecond):
			return errorf("gap", `give one time of at least 1us, or the least and the greatest, such as ["25s", "35s"]`)
		case len(g.Gap) > 0 && g.Interval > 0:
			return errorf("gap", "give either gap, for fixed or uniform times, or interval, for exponential ones")
		case mean == 0 && i > 0:
			return errorf("gap", "give gap or interval, the time between its messages")
		case mean == 0:
		case d.Network.Nodes < 2:
			return errorf(pace, "a message needs two nodes, but the network has one")
		case g.Start >= until || len(g.Gap) > 0 && g.Gap[0] > until-g.Start:
			d.warn("a generator of messages makes none, since its first would come after its until or the run's end")
		default:
			total += float64((until - g.Start) / mean)
		}
		if total > workload.MaxMessages {
			return errorf(pace, "gives more than the limit of %d messages; choose a longer one", workload.MaxMessages)
		}
		traffic, key, err := d.findEnds(g)
		if err != nil {
			return errorf(key, "%v", err)
		}
		m.Traffic = append(m.Traffic, traffic)
	}
	return nil
}

// findEnds also returns the key that an error is about.
func (d draft) findEnds(g Generator) (t Traffic, key string, err error) {
	t.Generator = g
	if t.Sources, err = d.selectNodes(g.From); err != nil {
		return t, "from", err
	}
	if t.Destinations, err = d.selectNodes(g.To); err != nil {
		return t, "to", err
	}
	if len(t.Destinations) != 1 {
		return t, "", nil
	}
	// The only destination cannot be a source.
	if t.Sources == nil {
		t.Sources = appendRange(nil, 0, int32(d.Network.Nodes))
	}
	t.Sources = slices.DeleteFunc(t.Sources, func(node int32) bool { return node == t.Destinations[0] })
	if len(t.Sources) == 0 {
		return t, "to", errors.New("the only destination is the only source; name another node")
	}
	return t, "", nil
}

func appendRange(nodes []int32, first, end int32) []int32 {
	for node := first; node < end; node++ {
		nodes = append(nodes, node)
	}
	return nodes
}

// selectNodes finds the nodes of some names. A name is that of one or more groups, a node, or two nodes
// as in "0..39", which stands for both and all between. No name gives nil.
func (d draft) selectNodes(names []string) (nodes []int32, err error) {
	if len(names) == 0 {
		return nil, nil
	}
	finder := d.newNodeFinder()
	for _, name := range names {
		before, first := len(nodes), 0
		var groupNames []string
		for _, g := range d.groups {
			if g.Name != nil {
				groupNames = append(groupNames, strconv.Quote(*g.Name))
			}
			if g.Name != nil && *g.Name == name {
				nodes = appendRange(nodes, int32(first), int32(g.end))
			}
			first = g.end
		}
		if len(nodes) > before {
			continue
		}
		low, high, err := finder.findRange(name)
		if err != nil && len(groupNames) > 0 {
			err = fmt.Errorf("%w; the groups are %s", err, strings.Join(slices.Compact(groupNames), ", "))
		}
		if err != nil {
			return nil, err
		}
		nodes = appendRange(nodes, low, high+1)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes), nil
}

func (f *nodeFinder) findRange(name string) (first, last int32, err error) {
	low, high, isRange := strings.Cut(name, "..")
	if node, err := f.find(name); err == nil || !isRange {
		if err != nil && strings.Contains(name, "-") {
			err = fmt.Errorf(`%w; a range is written "0..39"`, err)
		}
		return node, node, err
	}
	if first, err = f.find(strings.TrimSpace(low)); err != nil {
		return 0, 0, err
	}
	if last, err = f.find(strings.TrimSpace(high)); err == nil && last < first {
		err = fmt.Errorf("%s runs backwards; put the earlier node first", strconv.Quote(name))
	}
	return first, last, err
}
