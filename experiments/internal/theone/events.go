package theone

import (
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

func (t *translator) readEvents() {
	declared := t.or(scope{"Events"}, "nrof", "0")
	count := declared.count(mostEntries)
	t.markBeyond("Events", count, declared)
	var generators []table
	for number := 1; number <= count && t.err == nil; number++ {
		in := scope{"Events" + strconv.Itoa(number)}
		if path, found := t.find(in, "filePath"); found {
			t.readEventFile(path)
			t.account.inert[in[0]+"."] = "a source with a file only reads that"
		} else if class := t.or(in, "class", ""); class.text == "" {
			declared.differs("%s has neither filePath nor class, so it makes nothing, as in The ONE", in[0])
		} else if class.text == "MessageEventGenerator" {
			generators = append(generators, t.readGenerator(in))
		} else {
			class.unsupported("driftsim has no such source of events, so its messages are not made")
			class.owns(in[0] + ".")
		}
	}
	_, listed := t.keys.get("messages.file")
	switch {
	case len(generators) == 1:
		for _, p := range generators[0] {
			t.keys.set("messages."+p.key, p.value)
		}
	case len(generators) > 1:
		var entries []string
		for _, generator := range generators {
			entries = append(entries, generator.inline())
		}
		t.keys.set("messages.generators", lines(entries...))
	case !listed:
		t.silent = true
		t.keys.set("messages.interval", quoted("never"))
	}
}

func (t *translator) readGenerator(in scope) (keys table) {
	// The ONE's gaps are whole seconds. Ours are not, and have the same bounds and mean.
	interval := t.require(in, "interval")
	least, greatest := interval.drawn()
	if greatest == 0 {
		interval.failf("gives only gaps of 0, since The ONE never draws the greater value; raise that")
	}
	keys.set("gap", oneOrBoth(duration(least), duration(greatest)))
	smallest, largest := t.require(in, "size").drawn()
	keys.set("size", oneOrBoth(size(smallest), size(largest)))
	t.smallest = min(t.smallest, (smallest+largest)/2)

	sources := t.require(in, "hosts")
	destinations, found := t.find(in, "tohosts")
	if !found {
		destinations = sources
	}
	for _, end := range []struct {
		key   string
		hosts value
	}{{"from", sources}, {"to", destinations}} {
		if name := t.nameHosts(end.hosts); name != "" {
			keys.set(end.key, quoted(name))
		}
	}
	if time, found := t.find(in, "time"); found {
		start, until := time.bounds()
		if start > 0 {
			keys.set("start", duration(start))
		}
		// The ONE makes the first message even if it comes after the end.
		if until < start+greatest && 2*least <= greatest {
			time.differs("the end is put off to make sure of the first message, as in The ONE, and a second may follow")
		}
		keys.set("until", duration(max(until, start+greatest)))
	}
	keys.set("prefix", quoted(t.require(in, "prefix").text))
	return keys
}

// nameHosts gives a range of hosts by their group if it can. It is empty for all hosts.
func (t *translator) nameHosts(hosts value) string {
	least, greatest := hosts.drawn()
	first, last := int(least), int(greatest)
	switch {
	case last >= t.hosts:
		hosts.failf("reaches host %d, but there are only the hosts 0 to %d; write a range within 0, %d",
			last, t.hosts-1, t.hosts)
	case first == 0 && last == t.hosts-1:
		return ""
	case first == 0 && last == t.hosts-2:
		hosts.differs("as in The ONE, the range leaves out its upper end, which is the last host")
	}
	named := map[string]int{}
	for _, g := range t.groups {
		named[g.name]++
	}
	for _, g := range t.groups {
		if g.first == first && g.hosts == last-first+1 && named[g.name] == 1 {
			return g.name
		}
	}
	// A group that is named by a number would be taken for the host.
	if first == last && named[strconv.Itoa(first)] == 0 {
		return strconv.Itoa(first)
	}
	return strconv.Itoa(first) + ".." + strconv.Itoa(last)
}

// readEventFile takes a file for the contacts, the messages or both, by what it holds.
func (t *translator) readEventFile(path value) {
	if strings.HasSuffix(path.text, ".binee") {
		path.unsupported("only text files of events can be read, so this one is left out")
		return
	}
	kinds := t.files.eventKinds(path)
	if kinds == nil {
		// The first such file is likely to be the contacts if The ONE makes none itself.
		contacts := !t.onTrace && !t.or(inScenario, "simulateConnections", "true").boolean()
		kinds = map[string]bool{"CONN": contacts, "C": !contacts}
		path.differs("it cannot be read, so it is taken to hold %s", map[bool]string{true: "contacts", false: "messages"}[contacts])
	}
	for _, use := range []struct{ kind, key string }{{"CONN", "mobility.file"}, {"C", "messages.file"}} {
		if _, taken := t.keys.get(use.key); kinds[use.kind] && taken {
			path.unsupported("only one file can have %s lines, so this one's are left out; join the files", use.kind)
		} else if kinds[use.kind] {
			t.keys.set(use.key, t.files.locate(path))
		}
	}
	if kinds["CONN"] {
		t.onTrace, t.traceKinds = true, kinds
		t.keys.set("mobility.format", quoted("one-contacts"))
		t.keys.set("mobility.min_nodes", strconv.Itoa(t.hosts))
	}
	for _, kind := range []string{"S", "DE", "A", "DR", "R"} {
		if kinds[kind] {
			path.unsupported("the file steers transfers with %s lines, which are left out", kind)
		}
	}
	if kinds[responses] {
		path.unsupported("some of the file's messages ask for a response, which is not sent")
	}
}

// These stand among the kinds of event for a message that asks for a response and, before an interface's
// name, for a link on that interface.
const responses, linkOn = "response", "link on "

// readEventKinds lists the actions that a file of events has. It is nil if the file cannot be read.
func readEventKinds(path string) map[string]bool {
	text, err := input.Open(path, "")
	if err != nil {
		return nil
	}
	defer text.Close()
	kinds := map[string]bool{}
	for text.Next() {
		words := strings.Fields(text.Line())
		if len(words) < 3 || strings.HasPrefix(words[0], "#") {
			continue
		}
		kinds[words[1]] = true
		if words[1] == "C" && len(words) > 6 && words[6] != "0" {
			kinds[responses] = true
		}
		if words[1] == "CONN" && len(words) > 5 {
			kinds[linkOn+words[5]] = true
		}
	}
	return kinds
}
