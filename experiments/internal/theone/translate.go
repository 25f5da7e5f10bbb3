package theone

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/internal/input"
)

// translator makes one run's scenario.
type translator struct {
	reader
	files *locator
	// name is Scenario.name, and seed is MovementModel.rngSeed. keys has all else.
	name string
	seed int64
	keys table
	// groups has those with hosts, of which there are hosts in all.
	groups []*group
	hosts  int
	// onTrace is set if a file of events gives the links, and silent if there are no messages.
	onTrace, silent bool
	// traceKinds has the kinds of event in the file that gives the links.
	traceKinds map[string]bool
	// lostRange is the range of an interface whose links are left out for those of that file, if there is one.
	lostRange *value
	// warmup is that of the reports, in seconds.
	warmup float64
	// slowest is the least speed of a radio, in bytes a second, and smallest the least size of a generated message.
	slowest, smallest float64
}

// group is a group of hosts, with the keys of its entry in network.groups.
type group struct {
	scope
	name         string
	first, hosts int
	keys         table
	// protocol has the group's keys of [protocol].
	protocol table
}

var (
	inScenario = scope{"Scenario"}
	inMovement = scope{"MovementModel"}
)

// mostEntries bounds the groups, files, generators and the like that a setting may announce.
const mostEntries = 10000

func (t *translator) translate() {
	t.name = t.or(inScenario, "name", "").filled()
	t.seed = int64(t.or(inMovement, "rngSeed", "0").signed())
	t.keys.set("channel.model", quoted("contact"))
	t.slowest, t.smallest = math.Inf(1), math.Inf(1)
	for _, step := range []func(){
		t.readTime, t.readGroups, t.readEvents, t.readRadios, t.readMovement, t.readRouter, t.readReports, t.readStep,
		t.writeGroups,
	} {
		if t.err == nil {
			step()
		}
	}
}

func (t *translator) readTime() {
	end := t.require(inScenario, "endTime")
	warmup := t.or(scope{"MessageStatsReport", "Report"}, "warmup", "0")
	if end.number() <= warmup.number() {
		end.failf("must be later than the reports' warm-up, which it includes; raise it, or lower %s from %s",
			warmup.Key, warmup.text)
	}
	t.warmup = warmup.number()
	t.keys.set("duration", duration(end.number()-t.warmup))
	if t.warmup > 0 {
		t.keys.set("warmup", duration(t.warmup))
	}
}

// readStep tells where The ONE's time step shapes its results, since driftsim has none.
func (t *translator) readStep() {
	const longStep, fewSteps = 1, 2
	step := t.or(inScenario, "updateInterval", "0.1")
	switch seconds := step.number(); {
	case t.smallest/t.slowest < fewSteps*seconds:
		step.differs("The ONE rounds each transfer up to this step and driftsim does not, so short contacts carry " +
			"more of these small messages here")
	case seconds > longStep:
		step.differs("driftsim has no time step, so it also has the short contacts that The ONE misses")
	}
	if order, found := t.find(scope{"Optimization"}, "randomizeUpdateOrder"); found && !order.boolean() {
		order.differs("nodes that could start a transfer at one instant take turns at random all the same")
	}
	t.account.inert["GUI."] = "it concerns only the display"
	t.account.inert["Optimization."] = "it concerns only The ONE's speed"
}

func (t *translator) readGroups() {
	declared := t.require(inScenario, "nrofHostGroups")
	count := declared.count(mostEntries)
	for number := 1; number <= count && t.err == nil; number++ {
		g := &group{scope: scope{"Group" + strconv.Itoa(number), "Group"}, first: t.hosts}
		if g.hosts = t.require(g.scope, "nrofHosts").count(input.MaxNodes); g.hosts == 0 {
			t.account.inert[g.scope[0]+"."] = "the group has no hosts"
			continue
		}
		g.name = t.require(g.scope, "groupID").text
		g.keys = table{{"name", quoted(g.name)}, {"nodes", strconv.Itoa(g.hosts)}}
		t.groups, t.hosts = append(t.groups, g), t.hosts+g.hosts
		t.refuseExtras(g)
	}
	t.markBeyond("Group", count, declared)
	if t.hosts == 0 || t.hosts > input.MaxNodes {
		declared.failf("the groups have %d hosts; give them 1 to %d in all", t.hosts, input.MaxNodes)
	}
}

// markBeyond explains the keys of numbered groups or generators that exceed the declared count.
func (t *translator) markBeyond(prefix string, count int, declared value) {
	for key := range t.settings {
		var number int
		if _, err := fmt.Sscanf(key, prefix+"%d.", &number); err == nil && number > count {
			t.account.inert[prefix+strconv.Itoa(number)+"."] = declared.Key + " leaves it out"
		}
	}
}

// extras are the keys that switch on something that driftsim lacks, with the keys that go with each.
var extras = []struct {
	key, lack  string
	dependents []string
}{
	{"initialEnergy", "The ONE's batteries differ from those of [energy], so nodes never run flat",
		[]string{"scanEnergy", "transmitEnergy", "scanResponseEnergy", "energyWarmup"}},
	{"activeTimes", "nodes cannot stop moving for a time, so they always move", nil},
	{"activePeriods", "nodes cannot stop moving for a time, so they always move", []string{"activePeriodsOffset"}},
	{"net.activeTimes", "radios stay on; faults.schedule can take nodes out for a time", nil},
	{"net.activePeriods", "radios stay on; faults.uptime can take nodes out at random",
		[]string{"net.activePeriodsOffset", "net.activenessOffsetJitter"}},
	{"mtaPolicy", "driftsim has no policies on who may send what, so all transfers are allowed", nil},
}

func (t *translator) refuseExtras(g *group) {
	for _, extra := range extras {
		if v, found := t.find(g.scope, extra.key); found {
			v.unsupported("%s", extra.lack)
			for _, key := range g.keysNamed(extra.dependents...) {
				t.account.owners[key] = value{Setting: v.Setting, text: v.Key}
			}
			v.owns()
		}
	}
	if v, found := t.find(g.scope, "net.scanInterval"); found && v.number() > 0 {
		v.unsupported("nodes find each other as soon as they are in range")
	}
	for number := range t.or(g.scope, "nrofApplications", "0").count(mostEntries) {
		application := t.require(g.scope, "application"+strconv.Itoa(number+1))
		application.unsupported("driftsim has no applications, so its messages are not made")
		application.owns()
	}
}

// shared gives the groups' keys that a table of the scenario can hold for all, and where they go.
var shared = []pair{
	{"speed", "mobility.speed"}, {"speed_spread", "mobility.speed_spread"},
	{"pause", "mobility.pause"}, {"pause_spread", "mobility.pause_spread"},
	{"capacity", "storage.capacity"}, {"ttl", "messages.ttl"},
}

// usual has the values that need not be written, since they are driftsim's defaults.
var usual = table{
	{"mobility.speed_spread", "0"}, {"mobility.pause_spread", "0"}, {"storage.capacity", quoted("unlimited")},
	{"messages.ttl", quoted("never")}, {"protocol.send_order", quoted("random")}, {"protocol.delete_delivered", "false"},
}

// writeGroups leaves each group only the keys in which it differs from most.
func (t *translator) writeGroups() {
	for _, p := range shared {
		t.hoist(p.key, p.value, func(g *group) *table { return &g.keys })
	}
	for _, p := range slices.Clone(t.groups[0].protocol) {
		t.hoist(p.key, "protocol."+p.key, func(g *group) *table { return &g.protocol })
	}
	var entries []string
	for _, g := range t.groups {
		if len(g.protocol) > 0 {
			g.keys.set("protocol", g.protocol.inline())
		}
		entries = append(entries, g.keys.inline())
	}
	t.keys.set("network.groups", lines(entries...))
}

// hoist moves the value that most hosts have for a key from their groups to the scenario.
func (t *translator) hoist(key, general string, tableOf func(*group) *table) {
	hosts, commonest := map[string]int{}, ""
	for _, g := range t.groups {
		if text, found := tableOf(g).get(key); found {
			if hosts[text] += g.hosts; hosts[text] > hosts[commonest] {
				commonest = text
			}
		}
	}
	for _, g := range t.groups {
		if text, _ := tableOf(g).get(key); text == commonest {
			tableOf(g).remove(key)
		}
	}
	if text, _ := usual.get(general); commonest != "" && commonest != text {
		t.keys.set(general, commonest)
	}
}
