//go:build site

package viewer

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/driftsim/driftsim/protocol"
)

func TestPageStepsInspectsAndGoesBackByKeyboard(t *testing.T) {
	p := visit(t, libraryOf(t, "level", nil))
	p.press("s")
	first := p.says(".ticker", `.*node \d+ wants item 1`)[0]
	p.press("s")
	p.says(".ticker", `node \d+ broadcasts query`)
	p.press("b")
	p.says(".ticker", regexp.QuoteMeta(first))

	p.press("d")
	p.says("#inspector", `At 100\.0 s, on item 1: served \d+ MB against a budget of 10: replicate`)
	p.says("#clock", `^0:01:40\.0000$`)
	p.press(kb.ArrowLeft)
	p.says("#inspector", "Holds nothing")
	p.press("tn")
	p.expect(`document.querySelector(".diagram").checkVisibility() && app.view.maps[0].numbered`)
	p.press("o")
	p.says("#inspector", "Switched off")

	p.typeIn("#goto", "1m")
	p.says("#clock", `^0:01:00\.0000$`)
	p.says("#inspector", `\d neighbours`)
	p.expect(`app.view.charts.every((chart) => chart.changes.length === 0 && chart.lines[0].points.length === 4)`)
	p.typeIn("#goto", "soon")
	p.says("#notice", "not a duration")

	p.do(chromedp.EmulateViewport(360, 700))
	p.until("innerWidth === 360")
	p.expect("document.documentElement.scrollWidth <= 360")
	p.photograph("narrowest")
}

func TestPageOutlivesLongValuesAndALostConnection(t *testing.T) {
	var rates []string
	for item := range 1000 {
		rates = append(rates, fmt.Sprintf("%.6g", 0.00001*float64(1+item%7)))
	}
	list := "[" + strings.Join(rates, ", ") + "]"
	p := visit(t, libraryOf(t, "", []string{"network.nodes=20", "content.items=1000", "content.rate=" + list}))
	const rate = `document.querySelector("#knob-content-rate").value`
	p.expect(rate + ` === "0.03997"`)
	p.click(`[aria-label="Double total rate"]`)
	p.expect(rate + ` === "0.07994"`)
	p.says("#legend", "number of items held")
	p.fill("#knob-content-rate", list)
	p.says("#notice", "too long")
	p.play(20)
	p.photograph("thousand-items")

	p.run(`const send = WebSocket.prototype.send;
		WebSocket.prototype.send = function () { WebSocket.prototype.send = send; this.close(); }`)
	p.press("s")
	p.says("#notice", "connection .* is lost")
	p.press("r")
	p.says("#clock", `^0:00:00`)
	p.press("s")
	p.says(".ticker", "wants item|already has")
}

func TestPageKeepsLabelsAsText(t *testing.T) {
	p := visit(t, libraryOf(t, "", append(oddTrace(t), "lesson.title="+markupLabel), counting))
	p.fill("#beside", "caching")
	p.says("#panes", `(?s)counting.*caching`)
	p.clickNode(0)
	p.says("#node-name", regexp.QuoteMeta(markupLabel))
	p.press("a")
	p.says("#stories", regexp.QuoteMeta(markupLabel)+" wants item")
	p.expect(`document.querySelectorAll("aside img, main img").length === 0`)
}

func TestPageShowsOnlyWhatApplies(t *testing.T) {
	p := visit(t, libraryOf(t, "", []string{"protocol.name=election"}))
	p.play(3)
	p.press("d")
	ofContent := regexp.MustCompile(`(?i)item|quer|cop(y|ies)|replica|crowd|cellular`)
	if found := ofContent.FindString(p.text("header, #inspector, #lesson, #controls, main")); found != "" {
		t.Errorf("a protocol without content has %q on its page", found)
	}
	p.says(".chart strong", `^Messages sent per second\nLeaders\nLatest term$`)
	p.photograph("plain-election")
}

func TestPageDrawsNoDistancesForContactsAndNoDiscForSINR(t *testing.T) {
	path := filepath.Join(t.TempDir(), "contacts.txt")
	contacts := "0 CONN 1 2 up\n5 CONN 2 3 up\n8 CONN 3 4 up\n9 CONN 5 1 up\n" +
		"50 CONN 1 2 down\n60 CONN 2 3 down\n70 CONN 3 4 down\n80 CONN 5 1 down\n"
	if err := os.WriteFile(path, []byte(contacts), 0o600); err != nil {
		t.Fatal(err)
	}
	p := visit(t, libraryOf(t, "", []string{"mobility.file='" + path + "'", "protocol.name=epidemic",
		"messages.interval=5s"}))
	p.goTo(30)
	before := p.nodeSpot(1)
	p.drag(before, p.spotOf("{x: 10, y: 10}"))
	p.says("#inspector", "2 neighbours")
	p.expect("app.view.setup.range === 0 && app.view.setup.metres === 0 && !app.view.maps[0].shown.frame.touched")
	p.photograph("contacts")

	p = visit(t, libraryOf(t, "hidden-terminals", []string{"channel.model=sinr", "lesson.start=0.1"}))
	p.says("#legend", `(?s)in nominal range.*RTS`)
	p.photograph("sinr")
}

func TestPageShowsEveryItemOfANode(t *testing.T) {
	p := visit(t, libraryOf(t, "", []string{"network.nodes=12", "network.density=1500", "protocol.name=allocation",
		"protocol.replicas=20", "channel.model=ideal"}))
	p.goTo(99)
	p.run(`app.player.send({do: "advance", seconds: 1.000001})`)
	p.until("app.view.maps[0].shown.frame.time > 100")
	// Each of a node's items has its own colour on the map, and each decision on them its own badge.
	p.expect(`((map) => {
		const {node, items} = map.shown.picture.holds.reduce((a, b) => (b.count > a.count ? b : a));
		const [{x, y}, pen] = [map.spots[node], map.canvas.getContext("2d")];
		const colourAt = (dx, dy) => pen.getImageData(x + dx, y + dy, 1, 1).data.join();
		const angles = items.map((_, i) => (2 * Math.PI * (i + 0.15)) / items.length);
		const colours = new Set(angles.map((angle) => colourAt(19 * Math.sin(angle), -19 * Math.cos(angle))));
		const decisions = map.marks.filter(({shape}) => shape === "hand-over").length;
		let badges = 0;
		pen.fillRect = () => badges++;
		map.draw();
		delete pen.fillRect;
		return items.length > 1 && colours.size === items.length && decisions > 1 && badges === decisions;
	})(app.view.maps[0])`)
	p.photograph("several-items")
}

func TestPageOpensTheExampleLesson(t *testing.T) {
	p := visit(t, libraryOf(t, "../../../examples/lesson.toml", nil))
	p.goTo(16)
	p.says(".totals", `^1 × leader .*\n19 × follower$`)
	p.set("faults.loss", "0.5")
	p.play(60)
	hasty, patient := p.reading("Latest term", 0), p.reading("Latest term", 1)
	p.within("the hasty side's term against the other's", hasty/patient, 2, 50)
	p.photograph("example")
}

func TestPagePlaysASilenceThatNothingEnds(t *testing.T) {
	quiet := []string{"network.nodes=5", "protocol.name=caching", "content.rate=0", "warmup=0", "duration=10m",
		"lesson.speed=0.3"}
	p := visit(t, libraryOf(t, "", quiet))
	p.click("#play")
	// Slow motion looks for an event to skip to after 0.24 s of silence.
	p.until("app.view.maps[0].shown.frame.time > 0.6")
	p.press(" ")
	p.within("the time", p.now(), 0.6, 100)
	p.says("#notice", "^$")
}

func TestPageMovesZoomsAndJumpsByKeyAndChart(t *testing.T) {
	p := visit(t, libraryOf(t, "consensus", nil))
	p.goTo(20)
	p.clickNode(1)
	x := func(node int) float64 { return evaluate[float64](p, "%s.x[%d]", pictureOf(0), node) }
	before := x(1)
	p.run(`const press = new KeyboardEvent("keydown", {key: "ArrowLeft", shiftKey: true, bubbles: true});
		document.body.dispatchEvent(press)`)
	p.settle()
	p.within("the move, in ranges", (x(1)-before)/evaluate[float64](p, "app.view.setup.range"), -0.251, -0.249)

	apart := func() float64 { return p.nodeSpot(0).X - p.nodeSpot(4).X }
	whole := apart()
	p.press("z")
	p.within("the zoom", apart()/whole, 2.49, 2.51)
	middle := p.spotOf("{x: map.canvas.clientWidth / 2, y: 0}")
	p.within("the selected node's distance from the middle", p.nodeSpot(1).X-middle.X, -1, 1)

	// The axis then ends at 25 or 30 s.
	centre := evaluate[spot](p, `{const box = app.view.charts[0].canvas.getBoundingClientRect();
		({X: box.x + box.width / 2, Y: box.y + box.height / 2})}`)
	p.drag(centre, centre)
	p.within("the time after a click on the middle of a chart", p.now(), 11, 16)
}

func TestPageKeepsTheTextsOfCloseNodesApart(t *testing.T) {
	p := visit(t, libraryOf(t, "consensus", nil))
	p.goTo(10)
	p.drag(p.nodeSpot(2), p.spotOf("{x: map.spots[0].x + 12, y: map.spots[0].y - 40}"))
	p.expect(`((map) => {
		const [pen, boxes] = [map.canvas.getContext("2d"), map.spots.map(({x, y}) => ({x, y, width: 20}))];
		pen.fillText = (text, x, y) => boxes.push({x, y, width: pen.measureText(text).width});
		map.draw();
		delete pen.fillText;
		map.draw();
		const meet = (a, b) => a !== b && Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < 14;
		return boxes.length > 20 && !boxes.some((a) => boxes.some((b) => meet(a, b)));
	})(app.view.maps[0])`)
	p.photograph("close-nodes")
}

func TestPageTellsOfARunawayProtocolAndOfTooLittleMemory(t *testing.T) {
	hasty := protocol.Define("hasty", "", func(*struct{}) protocol.Machine {
		return protocol.Sequential(func(p *protocol.Process) {
			for {
				p.Sleep(10)
			}
		})
	})
	p := visit(t, libraryOf(t, "", []string{"content.items=0", "network.nodes=500"}, hasty))
	p.goTo(1)
	p.says("#notice", `^the protocol runs away .*browser_test.go`)
	t.Setenv("DRIFTSIM_MEMORY", "1MB")
	p.press("r")
	p.says("#notice", "needs about .* of memory")
}
