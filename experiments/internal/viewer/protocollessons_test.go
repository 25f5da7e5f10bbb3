//go:build site

package viewer

import (
	"fmt"
	"slices"
	"strconv"
)

// This file tries the advice of the lessons on protocols without content.

// leader returns the one node that leads.
func (p page) leader() int {
	p.t.Helper()
	leaders := p.inState("leader")
	if len(leaders) != 1 {
		p.t.Fatalf("the leaders are %v", leaders)
	}
	return leaders[0]
}

// isTree is the script that tells whether the arrows lead from every node that is on to a root.
func isTree(root int) string {
	return fmt.Sprintf(`(({x, edges, absent = []}) => x.every((_, node) => {
		if (absent.includes(node)) return true;
		for (let hops = 0; hops < x.length && node !== %[1]d; hops++) node = edges.find((e) => e.from === node)?.to;
		return node === %[1]d;
	}))(%s)`, root, pictureOf(0))
}

var electionAttempts = []attempt{
	{"Pause, Restart, and go from decision", func(p page) {
		p.says(".totals", "^24 × leader$")
		p.press("d")
		p.says("#inspector", `leads term 1, says \d+: follow`)
		p.pressUntil("d", ".totals", "^1 × leader ")
	}},
	{"Click the leader and switch it off", func(p page) {
		p.play(5)
		first := p.leader()
		p.expect(isTree(first))
		p.says("#legend", `(?s)leader.*follower.*parent`)
		p.clickNode(first)
		p.says("#inspector", `State: leader\n+term 1`)
		p.press("o")
		p.play(3.5)
		p.within("the leaders before five rounds are over", p.reading("Leaders", 0), 0, 0)
		p.play(8)
		p.within("the term", p.reading("Latest term", 0), 2, 2)
		p.expect(isTree(p.leader()))
	}},
	{"Split the network", func(p page) {
		p.play(5)
		p.click("#split")
		p.play(12)
		p.says(".totals", "2 × leader")
		p.photograph("election-split")
		p.click("#split")
		p.play(5)
		p.expect(isTree(p.leader()))
	}},
	{"Set the loss to 0.8", func(p page) {
		p.play(60)
		p.within("the term without loss", p.reading("Latest term", 0), 1, 1)
		p.set("faults.loss", "0.8")
		p.play(60)
		p.within("the term with loss", p.reading("Latest term", 0), 4, 60)
	}},
}

var consensusAttempts = []attempt{
	{"Switch off the leader", func(p page) {
		p.play(10)
		first := p.leader()
		p.clickNode(first)
		p.press("o")
		p.toggleKind("append")
		p.toggleKind("appended")
		p.play(8)
		p.expect(fmt.Sprintf(`(({arrows, notes}) => arrows.every((a) => a.name.includes("vote") && a.start < a.end) &&
			arrows.filter((a) => a.name === "vote" && a.to === %[1]d && a.start > 10).length === 3 &&
			notes.some((n) => n.text === "lead" && n.lane === %[1]d))(%s.diagram)`, p.leader(), pictureOf(0)))
	}},
	{"Cut off the leader", func(p page) {
		p.play(10)
		first := p.leader()
		p.clickNode(first)
		p.press("x")
		p.play(1)
		committed := p.number("#inspector", `(\d+) committed`)
		p.play(14)
		p.says(".totals", "2 × leader")
		p.says("#inspector", fmt.Sprintf(`term 1,.* %g committed`, committed))
		p.within("what the majority has committed since", p.reading("Entries", 0)-committed, 3, 8)
		p.photograph("consensus-cut")
		p.press("x")
		p.play(4)
		p.says("#inspector", `State: follower\n+term 2`)
	}},
	{"Switch off three nodes", func(p page) {
		p.play(10)
		first := p.leader()
		for node := range 3 {
			p.clickNode((first + node) % 5)
			p.press("o")
		}
		p.play(1)
		committed := p.reading("Entries", 0)
		p.play(30)
		p.within("the term", p.reading("Latest term", 0), 6, 40)
		p.within("what has been committed since", p.reading("Entries", 0)-committed, 0, 0)
	}},
}

// playOut plays to the end, at the highest speed.
func (p page) playOut() {
	p.t.Helper()
	p.run(`const speed = document.querySelector("#speed"); speed.value = speed.max;
		speed.dispatchEvent(new Event("input"))`)
	p.press(" ")
	p.until("!app.player.playing")
}

const incomplete = `"a leader has all that earlier terms committed" is violated at ([\d.]+) s.* as leader of term (\d+)`

var bugAttempts = []attempt{
	{"Play until the run stops", func(p page) {
		p.playOut()
		p.within("the time of the violation", p.number("#violation", incomplete), 3, 25)
		p.says("#violation li", "crashes")
		p.expect(`app.view.maps[0].shown.frame.violation.nodes.length === 2 &&
			document.querySelector("#step").disabled`)
	}},
	{"Go back step by step", func(p page) {
		p.goTo(120)
		vote := `asks in term ` + p.says("#violation", incomplete)[2] +
			` with log \d+@(\d+), against its own \d+@(\d+): vote`
		// Two votes besides its own made the leader. One was for a log that ends in an older term.
		for range 2 {
			p.press("b")
			p.pressUntil("b", ".ticker", vote)
			p.says("#violation", "^$")
			if terms := p.says(".ticker", vote); must(strconv.Atoi(terms[1]))(p.t) < must(strconv.Atoi(terms[2]))(p.t) {
				return
			}
		}
		p.t.Error("both votes were right")
	}},
	{"Restart, and set bug to 0", func(p page) {
		p.goTo(120)
		p.press("r")
		p.click(`[aria-label="Lower bug"]`)
		p.playOut()
		p.says(".ticker", "The run is over.*with your changes")
		p.says("#violation", "^$")
	}},
}

// route lists the nodes that have a next hop, in no order.
func (p page) route() []int {
	return evaluate[[]int](p, `%s.edges.filter((e) => e.name === "next hop").map((e) => e.from)`, pictureOf(0))
}

var aodvAttempts = []attempt{
	{"Click an idle node", func(p page) {
		p.play(15)
		p.clickNode(p.inState("idle")[0])
		p.says("#ask", "Send now")
		p.click("#ask")
		p.press("ss")
		p.says("#stories", `broadcasts route-request: new to`)
		p.pressUntil("s", "#stories", `(?s)sends route-reply.*sends data.*is delivered message`)
	}},
	{"Drag a node of the route", func(p page) {
		p.play(15)
		// A relay is a node that has a next hop and is one.
		relay := evaluate[int](p, `%s.edges.filter((e) => e.name === "next hop")
			.find((e, _, all) => all.some((o) => o.to === e.from)).from`, pictureOf(0))
		p.drag(p.nodeSpot(relay), p.spotOf("{x: 10, y: 10}"))
		p.pressUntil("d", "#inspector", `no route to \d+, try 1: discover`)
		p.play(15)
		if route := p.route(); len(route) < 2 || slices.Contains(route, relay) {
			p.t.Errorf("after node %d has gone, the route is %v", relay, route)
		}
		p.within("the share delivered", p.reading("Messages delivered", 0), 90, 100)
	}},
	{"Set the route lifetime to 100ms", func(p page) {
		p.play(40)
		p.set("protocol.route_lifetime", "100ms")
		p.play(60)
		// A flood is about one broadcast of each of the 36 nodes, and there is a message a second.
		p.within("the added traffic", p.mean("Messages sent", 0, 55, 100)-p.mean("Messages sent", 0, 10, 40), 20, 50)
	}},
}

var epidemicAttempts = []attempt{
	{"Follow a message", func(p page) {
		p.press("f")
		p.says("#query", `One message(.|\n)*has message 1 for`)
		p.play(1500)
		p.within("the nodes that epidemic reaches",
			p.number(".pane:first-child .totals", `(\d+) nodes reached`), 20, 45)
		p.within("those that spraying reaches", p.number(".pane:last-child .totals", `(\d+) nodes? reached`), 1, 6)
		p.says("#legend", "street")
		p.goTo(7200)
		p.within("spraying's deliveries against epidemic's", p.reading("Messages", 1)/p.reading("Messages", 0), 1.2, 2)
		p.within("its transfers", p.reading("Transfers", 1)/p.reading("Transfers", 0), 0.05, 0.25)
	}},
	{"Restart, and set the message interval to 5m", func(p page) {
		p.set("messages.interval", "5m")
		p.goTo(7200)
		p.within("epidemic's latency against spraying's", p.reading("Mean latency", 0)/p.reading("Mean latency", 1),
			0.2, 0.85)
	}},
	{"Restart, and set the copies to 1", func(p page) {
		p.set("protocol.copies", "1")
		p.goTo(3000)
		p.within("the transfers of a delivered message",
			100*p.reading("Transfers", 1)/p.reading("Messages delivered", 1), 0.99, 1.01)
	}},
}
