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

// nearestRouter finds a stand-in by a class's name.
func nearestRouter(class string) string {
	for _, p := range (table{
		{"sprayandfocus", "spray-and-focus"}, {"bubble", "bubble-rap"}, {"spray", "spray-and-wait"},
		{"prophet", "prophet"}, {"maxprop", "maxprop"},
	}) {
		if strings.Contains(strings.ToLower(class), p.key) {
			return p.value
		}
	}
	return "epidemic"
}

func (t *translator) readRouter() {
	first := t.require(t.groups[0].scope, "router").text
	name := cmp.Or(routers[first], nearestRouter(first))
	t.keys.set("protocol.name", quoted(name))
	for _, g := range t.groups {
		switch class := t.require(g.scope, "router"); {
		case routers[class.text] == "":
			class.unsupported("there is no such router, so %s runs with its own defaults; docs/dtn.md says how to "+
				"write one", name)
			class.owns("")
		case class.text != first:
			class.unsupported("all groups run one router, which is %s", name)
			class.owns()
		}
		t.readBuffer(g)
	}
	t.readRouterKeys(first)
}

func (t *translator) readRouterKeys(class string) {
	in := scope{class}
	optional := func(name, key string) {
		if v, found := t.find(in, name); found {
			t.keys.set(key, strconv.FormatFloat(v.number(), 'f', -1, 64))
		}
	}
	switch class {
	case "SprayAndWaitRouter":
		t.keys.set("protocol.copies", decimal(t.require(in, "nrofCopies").number()))
		t.keys.set("protocol.binary", strconv.FormatBool(t.require(in, "binaryMode").boolean()))
	case "ProphetRouter", "ProphetV2Router":
		t.keys.set("protocol.time_unit", duration(t.require(in, "secondsInTimeUnit").number()))
		optional("beta", "protocol.transitivity")
		optional("gamma", "protocol.aging")
	case "MaxPropRouter":
		optional("alpha", "protocol.alpha")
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
