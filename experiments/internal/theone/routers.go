package theone

import (
	"cmp"
	"strconv"
	"strings"
)

// routers has driftsim's name for each of The ONE's routers that it has.
var routers = map[string]string{
	"EpidemicRouter": "epidemic", "DirectDeliveryRouter": "direct", "FirstContactRouter": "first-contact",
	"SprayAndWaitRouter": "spray-and-wait", "ProphetRouter": "prophet", "ProphetV2Router": "prophet-v2",
	"MaxPropRouter": "maxprop",
}

// routerOf is driftsim's name for a class, and empty if it has none.
func (t *translator) routerOf(class string) string {
	if class == "PassiveRouter" && t.silent {
		return "direct" // Without messages no router sends anything.
	}
	return routers[class]
}

// nearestRouter finds a stand-in by a class's name, or by that of the decision engine that it runs.
func (t *translator) nearestRouter(class string) string {
	engine, _ := t.peek(scope{class}, "decisionEngine")
	for _, p := range (table{
		{"focus", "spray-and-focus"}, {"bubble", "bubble-rap"}, {"spray", "spray-and-wait"}, {"snw", "spray-and-wait"},
		{"prophet", "prophet"}, {"maxprop", "maxprop"}, {"epidemic", "epidemic"}, {"firstcontact", "first-contact"},
		{"directdelivery", "direct"}, {"passive", "direct"},
	}) {
		if strings.Contains(strings.ToLower(class+" "+engine.text), p.key) {
			return p.value
		}
	}
	return "epidemic"
}

// commonestRouter is the class that most hosts have.
func (t *translator) commonestRouter() (commonest string) {
	hosts := map[string]int{}
	for _, g := range t.groups {
		class := t.require(g.scope, "router").text
		if hosts[class] += g.hosts; hosts[class] > hosts[commonest] {
			commonest = class
		}
	}
	return commonest
}

func (t *translator) readRouter() {
	commonest := t.commonestRouter()
	name := cmp.Or(t.routerOf(commonest), t.nearestRouter(commonest))
	t.keys.set("protocol.name", quoted(name))
	for _, g := range t.groups {
		switch class := t.require(g.scope, "router"); {
		case t.routerOf(class.text) == "":
			class.unsupported("driftsim has no such router, so %s runs in its place; docs/guides/dtn.md says how to write one", name)
			class.owns("")
		case class.text != commonest:
			class.unsupported("all groups run one router, which is %s", name)
			class.owns()
		}
		t.readBuffer(g)
	}
	t.readRouterKeys(commonest, name)
}

// readRouterKeys gives a stand-in the keys that it shares with the class, which may read them under its
// parent's name.
func (t *translator) readRouterKeys(class, router string) {
	in, standsIn := scope{class}, t.routerOf(class) == ""
	read := func(name string, required bool, key string, format func(value) string) {
		if required && !standsIn {
			t.require(in, name)
		}
		if v, found := t.find(in, name); found {
			t.keys.set("protocol."+key, format(v))
			if standsIn {
				v.differs("it is given to %s", router)
			}
		}
	}
	inherit := func(parent string) {
		if standsIn {
			in = append(in, parent)
		}
	}
	number := func(v value) string { return strconv.FormatFloat(v.number(), 'f', -1, 64) }
	switch router {
	case "spray-and-wait", "spray-and-focus":
		inherit("SprayAndWaitRouter")
		read("nrofCopies", true, "copies", number)
		if router == "spray-and-wait" {
			read("binaryMode", true, "binary", func(v value) string { return strconv.FormatBool(v.boolean()) })
		}
	case "prophet", "prophet-v2":
		inherit("ProphetRouter")
		read("secondsInTimeUnit", true, "time_unit", func(v value) string { return duration(v.number()) })
		read("beta", false, "transitivity", number)
		read("gamma", false, "aging", number)
	case "maxprop":
		inherit("MaxPropRouter")
		read("alpha", false, "alpha", number)
		t.account.inert["MaxPropRouter.probSetMaxSize"] = "only The ONE 1.5.1 and earlier limit the tables"
	}
}

func (t *translator) readBuffer(g *group) {
	g.keys.set("capacity", quoted("unlimited"))
	if capacity, found := t.find(g.scope, "bufferSize"); found {
		g.keys.set("capacity", size(capacity.number()))
	}
	if !t.silent {
		g.keys.set("ttl", t.timeToLive(g))
	}
	order := t.or(g.scope, "sendQueue", "1")
	name, known := map[string]string{"1": "random", "random": "random", "2": "fifo", "fifo": "fifo"}[strings.ToLower(order.text)]
	if !known {
		order.unsupported("messages go at random or in order of arrival, and here at random")
	}
	g.protocol.set("send_order", quoted(cmp.Or(name, "random")))
	g.protocol.set("delete_delivered", strconv.FormatBool(t.or(g.scope, "deleteDelivered", "false").boolean()))
}

// timeToLive is one unit short, because The ONE rounds the time that is left down to whole units.
func (t *translator) timeToLive(g *group) string {
	ttl, unit := t.or(g.scope, "msgTtl", "-1"), 60.0
	if ttl.signed() < 0 || ttl.signed()*unit > longestTime {
		return quoted("never")
	}
	if t.or(inScenario, "ttlSeconds", "false").boolean() {
		unit = 1
	}
	if ttl.number() <= 1 {
		ttl.differs("The ONE takes such a message for expired at once, but delivers it until it next clears its " +
			"buffers; here it lives for one second")
		return duration(1)
	}
	return duration((ttl.number() - 1) * unit)
}
