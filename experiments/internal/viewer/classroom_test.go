//go:build site

package viewer

import (
	"encoding/xml"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// This file tests what a class does with the page: messages, links, pictures and presentations.

const firstMap = "app.view.maps[0]"

func TestClassroomDrawsReadsAndDropsAMessageAndALinkKeepsIt(t *testing.T) {
	p := visit(t, libraryOf(t, "consensus", nil))
	p.pressUntil("s", ".ticker", `E sends request-vote to B`)
	p.expect(firstMap + ".envelopes.length === 2 && " + firstMap + ".arrows.length === 2")
	at := p.spotOf("map.envelopes[0].from")
	p.drag(at, at)
	p.says("#message", `(?s)request-vote from E to A.*term: ?1.*In flight`)
	p.press("kml")
	p.says("#message", `(?s)from E to B.*to be delayed`)
	p.photograph("message")

	link, shown := evaluate[string](p, "location.href"), p.text("#message, .ticker, #clock, .totals")
	p.load(link)
	p.says("#message, .ticker, #clock, .totals", "^"+regexp.QuoteMeta(shown)+"$")
	p.pressUntil("s", ".ticker", `A misses request-vote from E`)
	p.play(1.2)
	p.says("#message", `Received at 3\.158`)

	// An arrow of the diagram opens a message that has long arrived.
	at = evaluate[spot](p, `{const map = %s, {from, to} = map.arrows.at(-1), box = map.diagram.getBoundingClientRect();
		({X: box.x + 0.2 * from.x + 0.8 * to.x, Y: box.y + 0.2 * from.y + 0.8 * to.y})}`, firstMap)
	p.drag(at, at)
	p.says("#message", `(?s)from \w to \w.*Received at`)
	p.says("#tamper", "^$")

	p.fill("#seed", "5")
	p.expect(`location.hash.startsWith("#consensus&seed=5&t=0")`)
}

func TestClassroomSavesWhatItDrawsAsSVG(t *testing.T) {
	p := visit(t, libraryOf(t, "", append(oddTrace(t), "protocol.name=consensus", "lesson.numbers=true",
		`lesson.diagram=["west", "east"]`)))
	p.goTo(5)
	p.run(`window.saved = []; URL.createObjectURL = (blob) => (blob.text().then((text) => saved.push(text)), "");
		HTMLAnchorElement.prototype.click = () => {}`)
	p.click("#share")
	for i, canvas := range []string{"canvas", "diagram"} {
		p.click(fmt.Sprintf("#pictures button:nth-child(%d)", i+1))
		p.until(fmt.Sprintf("saved.length > %d", i))
		svg := evaluate[string](p, "saved[%d]", i)
		if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil || strings.Contains(svg, "<img") ||
			!strings.Contains(svg, ">west</text>") {
			t.Errorf("%v in %s", err, svg)
		}
		// The browser's own rendering of the file must look like the canvas.
		p.run(fmt.Sprintf(`const image = new Image(), canvas = %s.%s; window.differing = undefined;
			const pixels = (source) => {
				const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
				pen.fillStyle = "#fff"; pen.fillRect(0, 0, 1e4, 1e4); pen.drawImage(source, 0, 0);
				return pen.getImageData(0, 0, canvas.width, canvas.height).data;
			};
			image.onload = () => {
				const [a, b] = [pixels(image), pixels(canvas)];
				differing = a.filter((byte, i) => Math.abs(byte - b[i]) > 100).length / b.filter((byte) => byte < 200).length;
			};
			image.src = "data:image/svg+xml," + encodeURIComponent(saved[%d])`, firstMap, canvas, i))
		p.until("differing !== undefined")
		p.within("the share of the "+canvas+"'s ink that differs", evaluate[float64](p, "differing"), 0, 0.25)
	}
}

func TestClassroomIsDrivenByAClickerAndEmbedsAPane(t *testing.T) {
	p := visit(t, libraryOf(t, "election", nil))
	p.run("document.documentElement.requestFullscreen = undefined")
	p.press("h" + kb.PageDown + kb.ArrowRight)
	p.says("#guide", `(?s)heard a better claim.*2 of 6`)
	p.says("#lesson, #controls", "^$")
	p.says(".totals", `^23 × leader · 1 × follower$`)
	p.within("the chart of leaders", p.reading("Leaders", 0), 23, 23)
	p.press(kb.PageUp)
	p.says("#guide", "1 of 6")
	p.load(evaluate[string](p, "location.href"))
	p.press(strings.Repeat(kb.PageDown, 5))
	p.says("#guide", "6 of 6")
	p.expect(pictureOf(0) + ".down.length === 1")
	p.press(kb.PageDown)
	p.expect("app.player.playing")

	p.load(evaluate[string](p, "location.origin") + "/#hidden-terminals&t=2.5&view=diagram&pane=2")
	p.says(".pane strong, .chart, #lesson, .map", "^RTS/CTS$")
	p.photograph("embedded")
}

func TestClassroomKeepsItsControlsOnASmallScreen(t *testing.T) {
	p := visit(t, libraryOf(t, "planted-bug", nil))
	p.goTo(120)
	p.clickNode(1)
	for _, screen := range screens {
		p.do(chromedp.EmulateViewport(screen.width, screen.height, chromedp.EmulateScale(screen.scale)))
		p.until(fmt.Sprint("innerHeight === ", screen.height))
		p.expect(onScreen("header *, #controls *, #tools, #switch, #legend, #violation"))
		p.within("the share of the screen that the history has",
			evaluate[float64](p, `document.querySelector("#evidence .story").clientHeight / innerHeight`), 0.3, 1)
		p.photograph("violation-" + screen.name)
	}
}

func TestClassroomKeepsBadgesOffLabelsAndTheLegendTrue(t *testing.T) {
	p := visit(t, libraryOf(t, "consensus", nil))
	p.press("s")
	for range 6 {
		p.press("d")
		p.expect(`((map) => {
			const [pen, texts, badges] = [map.canvas.getContext("2d"), [], []];
			pen.fillText = (text, x, y) => texts.push({x, y, width: pen.measureText(text).width});
			pen.fillRect = (x, y, side) => badges.push({x: x + side / 2, y: y + side / 2, side});
			map.draw();
			delete pen.fillText, delete pen.fillRect;
			const covers = (b, t) => Math.abs(b.x - t.x) < (b.side + t.width) / 2 && Math.abs(b.y - t.y) < b.side / 2 + 5;
			return badges.length > 0 && !badges.some((b) => texts.some((t) => covers(b, t)));
		})(` + firstMap + ")")
	}

	p.fill("#lessons", "broadcast")
	p.press("fss")
	p.expect(`((entry) => {
		const {width, height} = entry.firstChild, [r, g, b] = entry.firstChild.getContext("2d").getImageData(width / 2, height / 2, 1, 1).data;
		const want = parseInt(` + firstMap + `.shown.palette.kind("query").slice(1), 16);
		return Math.hypot(r - (want >> 16), g - ((want >> 8) & 255), b - (want & 255)) < 4;
	})([...document.querySelectorAll("#legend li")].find((item) => item.innerText === "broadcasting query"))`)

	p.fill("#lessons", "aodv")
	p.expect(pictureOf(0) + `.parties.map(({name, to}) => name + to).join() === "source31,destination20"`)
}
