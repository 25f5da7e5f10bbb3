// Package metric knows the flat names of a run's metrics, such as "delay.p95" or
// "replicas.2". Tables, stopping rules and figures all use these names; docs/reference/metrics.md lists them.
package metric

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/driftsim/driftsim/internal/metricdef"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

var descriptors = sync.OnceValue(func() []metricdef.Descriptor { return results.Descriptors(sealed.Key{}) })

// Builtin lists, in the order of the tables, the names that do not depend on the protocol, with
// the first entry of each list.
var Builtin = sync.OnceValue(func() (names []string) {
	for _, d := range descriptors() {
		if !OfProtocol(d.Name) && AirKind(d.Name) == "" {
			names = append(names, columns(d, metricdef.Statistics)...)
		}
		if d.Shape == metricdef.List {
			names = append(names, d.Name+"."+strconv.Itoa(d.First))
		}
	}
	return names
})

// columns names a metric: a distribution by some statistics, and bare entries by the first of them.
func columns(d metricdef.Descriptor, statistics []string) (names []string) {
	switch d.Shape {
	case metricdef.Entries:
		return []string{d.Name + "." + strconv.Itoa(d.First)}
	case metricdef.Distribution:
		for _, statistic := range statistics {
			names = append(names, d.Name+"."+statistic)
		}
		return names
	}
	return []string{d.Name}
}

// Shown lists the names that a place shows unasked.
func Shown(place metricdef.Places) (names []string) {
	for _, d := range descriptors() {
		if d.Shown&place != 0 {
			names = append(names, columns(d, d.Statistics)...)
		}
	}
	return names
}

// column is what a flat name adds to the name of its descriptor.
type column struct {
	// word stands for the descriptor's KIND or NAME.
	word, statistic string
	// entry is the number in a list, or -1.
	entry int
}

// find looks up the descriptor of a flat name.
func find(name string) (d metricdef.Descriptor, c column, known bool) {
	name, c.entry = split(name)
	if stem, last := cutLast(name); slices.Contains(metricdef.Statistics, last) && isDistribution(stem) {
		name, c.statistic = stem, last
	}
	if kind := AirKind(name); kind != "" {
		name, c.word = "air.KIND"+name[len("air.")+len(kind):], kind
	} else if family, word, _ := strings.Cut(name, "."); OfProtocol(name) && (place(name) < 0 || word == "NAME") {
		name, c.word = family+".NAME", word
	}
	if place(name) < 0 {
		return d, c, false
	}
	d = descriptors()[place(name)]
	if c.entry >= 0 {
		return d, c, d.Entry != "" && c.entry >= d.First
	}
	return d, c, d.Shape != metricdef.Entries && (d.Shape == metricdef.Distribution) == (c.statistic != "")
}

// place is the index of the descriptor with a name, or -1.
func place(name string) int {
	return slices.IndexFunc(descriptors(), func(d metricdef.Descriptor) bool { return d.Name == name })
}

func isDistribution(name string) bool {
	i := place(name)
	return strings.HasPrefix(name, "samples.") || i >= 0 && descriptors()[i].Shape == metricdef.Distribution
}

func cutLast(name string) (stem, last string) {
	dot := strings.LastIndex(name, ".")
	return name[:max(dot, 0)], name[dot+1:]
}

// Group is the heading that a metric stands under.
func Group(name string) string {
	d, _, _ := find(name)
	return d.Group
}

// Order is the place of a metric that a built-in protocol names, and 0 for one that only a user's does.
func Order(name string) int {
	if d, c, _ := find(name); c.word == "" {
		return place(d.Name)
	}
	return 0
}

// split separates the number of a list's entry from its name; it is -1 if there is none.
func split(name string) (list string, entry int) {
	stem, last := cutLast(name)
	if entry, err := strconv.Atoi(last); err == nil && stem != "" && entry >= 0 && !OfProtocol(name) {
		return stem, entry
	}
	return name, -1
}

// OfProtocol tells whether a protocol named the metric.
func OfProtocol(name string) bool {
	return strings.HasPrefix(name, "decisions.") || strings.HasPrefix(name, "counters.") ||
		strings.HasPrefix(name, "samples.")
}

// AirKind is the kind of message in a name such as "air.query.bytes", and otherwise empty.
func AirKind(name string) string {
	rest, isAir := strings.CutPrefix(name, "air.")
	for _, total := range []string{".count", ".bytes"} {
		if kind, found := strings.CutSuffix(rest, total); isAir && found {
			return kind
		}
	}
	return ""
}

// rank is the place of a name's list among the built-in ones, or their number if it is none of them.
func rank(list string) int {
	if i := slices.IndexFunc(Builtin(),
		func(name string) bool { known, _ := split(name); return known == list }); i >= 0 {
		return i
	}
	return len(Builtin())
}

// Possible tells whether some run could have the metric.
func Possible(name string) bool {
	_, _, known := find(name)
	return known || OfProtocol(name)
}

// Sort puts names in the order of the tables: the entries of lists, which may be thousands, come last.
func Sort(names []string) {
	ranks := map[string]int{}
	for _, name := range names {
		if list, _ := split(name); ranks[list] == 0 {
			ranks[list] = 1 + rank(list)
		}
	}
	slices.SortFunc(names, func(a, b string) int {
		listA, entryA := split(a)
		listB, entryB := split(b)
		return cmp.Or(
			cmp.Compare(min(entryA, 0), min(entryB, 0)),
			cmp.Compare(ranks[listA], ranks[listB]), cmp.Compare(listA, listB), cmp.Compare(entryA, entryB),
		)
	})
}

// Item splits the name of an entry of a list by item. For any other name the list is empty.
func Item(name string) (list string, item int) {
	d, c, known := find(name)
	if !known || c.entry < 0 || !strings.Contains(d.Entry, "item") {
		return "", 0
	}
	return d.Name, c.entry
}
