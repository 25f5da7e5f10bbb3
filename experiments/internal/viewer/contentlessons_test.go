//go:build site

package viewer

import (
	"fmt"
	"math"
	"slices"
)

// This file tries the advice of the lessons on content and on the radio.

// greyNode is the node farthest from the first that has the item.
func (p page) greyNode() int {
	return evaluate[int](p, `{const {x, y, holds: [{node}]} = %s;
		const far = x.map((_, n) => Math.hypot(x[n] - x[node], y[n] - y[node]));
		far.indexOf(Math.max(...far))}`, pictureOf(0))
}

var startAttempts = []attempt{
	{"Click a grey phone", func(p page) {
		p.play(0.1)
		p.clickNode(p.greyNode())
		p.says("#inspector", "Holds nothing")
		p.click("#ask")
		p.says("#stories", `^0\.0 ms  node \d+ wants item 1$`)
		p.press("ss")
		p.says("#stories", `broadcasts query: new to \d+`)
		p.pressUntil("s", "#stories", `is served item 1 by node \d+, \d hops away`)
		p.says("#inspector", "Holds item 1")
	}},
	{"Drag a grey phone", func(p page) {
		node := p.greyNode()
		p.clickNode(node)
		p.drag(p.nodeSpot(node), p.spotOf("{x: 10, y: map.canvas.clientHeight - 10}"))
		p.says("#inspector", `\n0 neighbours`)
		p.click("#ask")
		p.pressUntil("s", "#stories", `is served item 1 by the cellular link`)
	}},
	{"Choose the next lesson", func(p page) {
		p.play(110)
		p.within("the copies before the file is out of date", p.reading("Copies", 0), 25, 30)
		p.play(14)
		p.within("the copies after that", p.reading("Copies", 0), 0, 3)
		p.fill("#lessons", "walk")
		p.says("#title", "random walk")
	}},
}

var walkAttempts = []attempt{
	{"Jump to the next decision", func(p page) {
		p.press("d")
		giver := p.says("#node-name", `\d+`)[0]
		p.says("#inspector", "the storage time is over: hand-over")
		p.pressUntil("s", ".ticker", `receives offer from node `+giver+`$`)
		p.pressUntil("s", ".ticker", `receives copy from node `+giver+`$`)
		p.pressUntil("s", "#inspector", `Holds nothing(.|\n)*Has had \d\.\d+ times an even share`)
	}},
	{"Set handover to metropolis", func(p page) {
		p.play(12_000)
		p.within("the sparse nodes' share of a plain walk", p.reading("Share", 0), 0.4, 0.8)
		p.set("protocol.handover", "metropolis")
		p.expect(pictureOf(0) + ".shares.filter((share) => share > 0).length <= 2")
		p.play(40_000)
		p.within("their share with metropolis", p.reading("Share", 0), 0.85, 1.25)
	}},
}

var levelAttempts = []attempt{
	{"Halve the budget", func(p page) {
		p.play(1400)
		// R copies with a budget of B requests serve 160 - R nodes: R is 14.5 for 10, and 26.7 for 5.
		p.within("the level", p.mean("Copies", 0, 700, 1400), 11, 18)
		p.until(`app.player.send({do: "look"}) ?? app.view.charts[0].lines[1].points.length > 0`)
		p.within("the optimum", p.mean("Copies", 1, 0, 1400), 14, 22)
		p.click(`[aria-label="Halve budget"]`)
		p.play(1000)
		p.within("the level for half the budget", p.mean("Copies", 0, 1700, 2400), 22, 31)
		p.expect(`app.view.charts.every(({changes: [c]}) => c.text === "budget 5MB" && Math.abs(c.time - 1400) < 0.01)`)
		// The first holder's workload is over ten times the later ones'.
		p.within("the first workload", slices.Max(p.values("Workload", 0, 0, 300)), 100, 200)
		p.expect("app.view.charts[1].span.high <= 30")
	}},
	{"Set rule to damped", func(p page) {
		p.play(1200)
		p.set("protocol.rule", "damped")
		p.play(900)
		p.within("the turnover against the plain rule's",
			p.mean("Decisions", 0, 1400, 2100)/p.mean("Decisions", 0, 600, 1200), 0.3, 0.6)
		copies := p.values("Copies", 0, 1400, 2100)
		p.within("the swing", slices.Max(copies)-slices.Min(copies), 3, 15)
	}},
	{"Switch off the replicas", func(p page) {
		p.play(450)
		before := p.number(".totals", `(\d+) MB cellular`)
		p.click("#off-replicas")
		p.says(".totals", `^0 copies`)
		p.play(45)
		p.within("the new downloads", p.number(".totals", `^[1-9]\d* cop.* (\d+) MB cellular`)-before, 1, 80)
	}},
}

var crowdAttempts = []attempt{
	{"Count the storage times", func(p page) {
		p.play(2400)
		before, during := p.mean("Copies", 0, 200, 600), p.mean("Copies", 0, 1100, 1800)
		p.within("item 1 in the crowd, against before", during/before, 1.8, 5)
		p.within("item 1 after three storage times, against the crowd's level", p.mean("Copies", 0, 900, 1000)/during,
			0.7, 1.3)
		p.within("item 1 four storage times after the crowd, against before", p.mean("Copies", 0, 2200, 2400)/before,
			0.4, 1.6)
		p.expect(`app.view.charts[0].changes.map((c) => c.text).join() === "rate 0.04,rate 0.01"`)
	}},
	{"Start a crowd of your own", func(p page) {
		// Queries leave out what holders ask themselves, and local hits are many in a crowd.
		queriesPerSecond := func(seconds float64) float64 {
			before := p.number(".totals", `(\d+) queries`)
			p.play(seconds)
			return (p.number(".totals", `(\d+) queries`) - before) / seconds
		}
		p.goTo(720)
		p.press("c")
		p.within("the demand of two crowds", queriesPerSecond(20), 15, 28)
		p.goTo(1900)
		p.says("#crowd", "End")
		p.within("the demand of the user's crowd alone", queriesPerSecond(100), 4.5, 8)
		p.press("c")
		p.says("#crowd", "Start")
		p.within("the demand after both", queriesPerSecond(100), 2, 3.6)
	}},
}

// cellularAgrees checks that the line above each map gives the chart's value, and returns those.
func (p page) cellularAgrees() (megabytes [2]float64) {
	for pane := range megabytes {
		megabytes[pane] = p.number(fmt.Sprintf(".pane:nth-child(%d) .totals", pane+1), `(\d+) MB cellular`)
		p.within("the header against the chart", megabytes[pane]-p.reading("Cellular", pane), 0, 0)
	}
	return megabytes
}

var cachingAttempts = []attempt{
	{"Play for half an hour", func(p page) {
		p.play(1790)
		p.says(".chart:first-child .key", `(?s)Replication.*Caching`)
		p.within("caches before an expiry", p.mean("Copies", 1, 550, 590), 108, 120)
		p.within("caches after it", p.mean("Copies", 1, 605, 625), 0, 0)
		p.within("replicas after it", p.mean("Copies", 0, 605, 625), 3, 30)
		megabytes := p.cellularAgrees()
		p.within("replication's cellular traffic against caching's", megabytes[0]/megabytes[1], 1, 1.3)
	}},
	{"Restart, and set the rate to 0.001", func(p page) {
		p.typeIn("#knob-content-rate", "0.001")
		p.goTo(3590)
		p.within("the most caches", slices.Max(p.values("Copies", 1, 0, 3590)), 30, 80)
		megabytes := p.cellularAgrees()
		p.within("replication's cellular traffic against caching's", megabytes[0]/megabytes[1], 3, math.Inf(1))
	}},
}

var broadcastAttempts = []attempt{
	{"Follow a query", func(p page) {
		p.press("f")
		p.play(0.5)
		var reached, broadcasts [2]float64
		for pane := range reached {
			totals := fmt.Sprintf(".pane:nth-child(%d) .totals", pane+1)
			reached[pane] = p.number(totals, `^(\d+) nodes reached`)
			broadcasts[pane] = p.number(totals, `(\d+) broadcasts`)
			p.expect(fmt.Sprintf("%s.reached.length === %g", pictureOf(pane), reached[pane]))
		}
		p.within("PGB's reach against flooding's", reached[1]/reached[0], 0.75, 1.05)
		p.within("its broadcasts against flooding's", broadcasts[1]/broadcasts[0], 0.1, 0.5)
	}},
	{"Set the ttl", func(p page) {
		p.set("protocol.ttl", "2")
		p.play(30)
		for pane := range 2 {
			p.within("the reach against before", p.mean("Nodes reached", pane, 42, 60)/p.mean("Nodes reached", pane, 10,
				30), 0.1, 0.6)
		}
	}},
}

var hiddenAttempts = []attempt{
	{"Step from frame to frame", func(p page) {
		p.pressUntil("s", ".pane:first-child .ticker", `[AC] sends data to B`)
		p.pressUntil("s", ".pane:first-child .ticker", `[AC] loses a frame to B`)
		p.says("#legend", "backoff")
		// After a lost frame the window is twice the one before, or 16 again once the frame is given up.
		p.expect(fmt.Sprintf(`{0: [0, 2].flatMap((lane) => {
			const bars = %s.diagram.bars.filter((bar) => bar.lane === lane && !/frozen|left/.test(bar.text));
			const window = (bar) => Number(bar.text.split(" of ")[1]);
			return bars.flatMap((bar, i) =>
				bar.lost && bars[i - 1] && bars[i + 1] ? [window(bars[i + 1]) / window(bars[i - 1])] : []);
		})}[0].reduce((all, ratio) => all !== false && (ratio === 2 || ratio === 16 / 1024), undefined)`, pictureOf(0)))
	}},
	{"On the right, find an RTS", func(p page) {
		p.pressUntil("s", ".pane:last-child .ticker", `[AC] sends RTS to B`)
		p.pressUntil("s", ".pane:last-child .ticker", `B sends CTS to [AC]`)
		p.pressUntil("s", ".pane:last-child .ticker", `B sends ACK to [AC]`)
		p.says("#legend", `(?s)reserved.*RTS.*CTS`)
		p.expect(fmt.Sprintf(`((bars) => {
			const reserved = bars.findLast((bar) => bar.kind === "reserved");
			const during = bars.filter((bar) =>
				bar.lane !== 1 && bar.start < reserved.end - 1e-4 && bar.end > reserved.start);
			return during.map((bar) => bar.kind).sort().join() === "data,frozen";
		})(%s.diagram.bars)`, pictureOf(1)))
	}},
	{"Click C, switch it off", func(p page) {
		p.within("the gain from RTS/CTS", p.mean("Delivered", 1, 0.5, 2)/p.mean("Delivered", 0, 0.5, 2), 2, 10)
		p.clickNode(2)
		p.click("#switch")
		p.play(1)
		p.within("the gain with nobody hidden", p.reading("Delivered", 1)/p.reading("Delivered", 0), 0.9, 0.99)
		p.within("the header against the chart",
			p.number(".pane:first-child .totals", `^([\d.]+) Mb/s`)-p.reading("Delivered", 0), 0, 0)
		p.says(".totals", " 0 % of attempts lost")
	}},
}
