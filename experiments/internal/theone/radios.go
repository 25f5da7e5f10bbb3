package theone

import (
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

// radio is one of The ONE's interfaces. Only radios of one name link to each other.
type radio struct {
	name string
	// reach is in metres, and speed in bytes a second.
	reach, speed float64
}

func (r radio) megabits() string { return decimal(r.speed * 8 / 1e6) }

func (t *translator) readRadios() {
	simulate := t.or(inScenario, "simulateConnections", "true")
	var all []radio
	own := make([][]string, len(t.groups))
	for i, g := range t.groups {
		for number := range t.require(g.scope, "nrofInterfaces").count(mostEntries) {
			key := "interface" + strconv.Itoa(number+1)
			if t.onTrace && number > 0 {
				t.leaveOutInterface(g, key, simulate.boolean())
				continue
			}
			r := t.readRadio(t.require(g.scope, key).text, simulate.boolean())
			if r.reach == 0 && !t.onTrace || slices.Contains(own[i], quoted(r.name)) {
				continue
			}
			own[i], t.slowest = append(own[i], quoted(r.name)), min(t.slowest, r.speed)
			if !slices.Contains(all, r) {
				all = append(all, r)
			}
		}
	}
	switch {
	case t.err != nil:
	case len(all) == 0 && !simulate.boolean():
		simulate.failf("is false and no file of events has CONN lines, so no two hosts ever meet; set it to true")
	case len(all) == 0:
		t.require(t.groups[0].scope, "nrofInterfaces").failf("no interface has a range, so no two hosts ever meet; " +
			"give the groups one, since a group's own transmitRange has no effect")
	case t.onTrace:
		t.writeTraceRate(all, simulate)
	case len(all) == 1 && !slices.ContainsFunc(own, func(names []string) bool { return len(names) == 0 }):
		t.keys.set("network.range", decimal(all[0].reach))
		t.keys.set("channel.data_rate", all[0].megabits())
	default:
		t.writeRadios(all, own)
	}
}

// leaveOutInterface deals with any but a host's first, which is the one that recorded links use by default.
func (t *translator) leaveOutInterface(g *group, key string, fromPositions bool) {
	if name, found := t.peek(g.scope, key); found && (fromPositions || t.traceKinds[linkOn+name.text]) {
		name.unsupported("with a file of links each host has only its first interface, which all of them use")
		name.owns()
	}
}

// The speeds, in bytes a second, that channel.data_rate allows.
const slowestSpeed, fastestSpeed = 125, 1.25e9

// readRadio gives a radio no reach unless links follow from positions.
func (t *translator) readRadio(name string, fromPositions bool) radio {
	in, r := scope{name}, radio{name: name}
	class := t.require(in, "type")
	if class.text != "SimpleBroadcastInterface" {
		class.unsupported("it is taken for a SimpleBroadcastInterface, with one speed and no interference")
		class.owns(name + ".")
	}
	if fromPositions {
		r.reach = t.require(in, "transmitRange").number()
	} else {
		t.account.inert[name+".transmitRange"] = "Scenario.simulateConnections is false"
	}
	t.account.inert[name+".scanInterval"] = "The ONE reads this only as a group's net.scanInterval"
	speed := t.require(in, "transmitSpeed")
	if byDistance, found := t.peek(in, "transmitSpeeds"); found && class.text == "DistanceCapacityInterface" {
		t.account.record(byDistance.Setting, Unsupported, "their mean is taken at every distance", class.Key)
		speed.text = decimal(stat.Mean(byDistance.numbers(), nil))
	}
	if r.speed = min(max(speed.number(), slowestSpeed), fastestSpeed); r.speed < speed.number() {
		speed.differs("it is lowered to driftsim's limit of 10 Gb/s")
	} else if r.speed > speed.number() {
		speed.unsupported("it is raised to driftsim's limit of 1 kb/s")
	}
	return r
}

func (t *translator) writeRadios(all []radio, own [][]string) {
	var entries []string
	for _, r := range all {
		entries = append(entries, table{{"name", quoted(r.name)}, {"range", decimal(r.reach)}, {"data_rate", r.megabits()}}.inline())
	}
	t.keys.set("network.radios", lines(entries...))
	for i, g := range t.groups {
		g.keys.set("radios", list(own[i]...))
	}
}

func (t *translator) writeTraceRate(all []radio, simulate value) {
	t.keys.set("channel.data_rate", all[0].megabits())
	for _, r := range all {
		if r.speed != all[0].speed {
			t.require(scope{r.name}, "transmitSpeed").unsupported("recorded links have one speed, that of %s", all[0].name)
		}
		if r.reach > 0 {
			const lack = "links come from a file of events or from movement, so only the file's are kept"
			reach := t.require(scope{r.name}, "transmitRange")
			reach.unsupported("%s, as if %s were false", lack, simulate.Key)
			t.lostRange = &reach
		}
	}
}
