//go:build site

package viewer

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"gonum.org/v1/gonum/stat"

	"github.com/driftsim/driftsim/internal/testenv"
)

// This file drives the page in a browser.

var screenshots = flag.String("screenshots", "", "leave pictures of the lessons in this folder")

// One browser serves all tests, since starting it takes longer than most of them.
var browser context.Context

func startBrowser(t *testing.T) {
	// The defaults include --disable-background-networking, --disable-sync and --no-first-run.
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium")), chromedp.DisableGPU, chromedp.WSURLReadTimeout(longestWait),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("hide-scrollbars", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		// Pages then open paused, so that a test starts from a known instant.
		chromedp.Flag("force-prefers-reduced-motion", true))
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, cancel := chromedp.NewContext(allocator)
	closeBrowser = func() { cancel(); release() }
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	browser = ctx
}

// page is a tab of the browser. Any warning or error on its console fails the test.
type page struct {
	t   *testing.T
	ctx context.Context
}

func visit(t *testing.T, library *Library) page {
	p := newPage(t)
	p.load("http://" + serve(t, library) + "/")
	return p
}

func newPage(t *testing.T) page {
	if browser == nil {
		startBrowser(t)
	}
	ctx, cancel := chromedp.NewContext(browser)
	console, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range console {
			// A hint about reading pixels back, which only these tests do.
			if err == nil && !strings.Contains(message.Text, "willReadFrequently") {
				t.Errorf("console: %v", message)
			}
		}
	}()
	t.Cleanup(func() { cancel(); <-done })
	p := page{t, ctx}
	p.do(chromedp.EmulateViewport(1440, 810))
	return p
}

// load opens an address anew, as a reload or a link does.
func (p page) load(address string) {
	p.t.Helper()
	p.do(chromedp.Navigate("about:blank"), chromedp.Navigate(address))
	// The page's only timeout hides a notice, which a slow machine might not yet have read.
	p.run(`window.setTimeout = () => 0`)
	p.run(`import("./main.js").then((main) => (window.app = main))`)
	p.until("window.app?.view !== undefined")
	p.settle()
}

func (p page) do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.t.Fatal(err)
	}
}

func evaluate[Value any](p page, format string, args ...any) Value {
	p.t.Helper()
	return must(chromedp.Run(p.ctx, chromedp.Evaluate[Value](fmt.Sprintf(format, args...))))(p.t)
}

func (p page) run(script string) { evaluate[bool](p, "{%s}; true", script) }

func (p page) text(selector string) string {
	p.t.Helper()
	return evaluate[string](p, `[...document.querySelectorAll(%q)]
		.filter((e) => e.checkVisibility()).map((e) => e.innerText).join("\n")`, selector)
}

func (p page) until(condition string) {
	p.t.Helper()
	for began := time.Now(); !evaluate[bool](p, "Boolean(%s)", condition); time.Sleep(15 * time.Millisecond) {
		if time.Since(began) > longestWait {
			p.t.Fatalf("never true: %s; the notice is %q", condition, p.text("#notice"))
		}
	}
}

// settle waits for the answers to all that has been asked.
func (p page) settle() {
	p.t.Helper()
	p.until("!app.player.busy")
}

// says returns the match of a pattern in the text of the visible elements that a selector finds.
func (p page) says(selector, pattern string) []string {
	p.t.Helper()
	text := p.text(selector)
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		p.t.Fatalf("%s says %q, not %s; the notice is %q", selector, text, pattern, p.text("#notice"))
	}
	return match
}

// number is the first group of says.
func (p page) number(selector, pattern string) float64 {
	p.t.Helper()
	return must(strconv.ParseFloat(p.says(selector, pattern)[1], 64))(p.t)
}

func (p page) expect(condition string) {
	p.t.Helper()
	if !evaluate[bool](p, "Boolean(%s)", condition) {
		p.t.Errorf("not true: %s", condition)
	}
}

func (p page) within(what string, got, low, high float64) {
	p.t.Helper()
	if math.IsNaN(got) || got < low || got > high {
		p.t.Errorf("%s is %.4g, want %.4g to %.4g", what, got, low, high)
	}
}

func (p page) press(keys string) {
	p.t.Helper()
	for _, key := range keys {
		p.do(chromedp.KeyEvent(string(key)))
		p.settle()
	}
}

// pressUntil presses a key until a pattern appears, as often as a patient user would.
func (p page) pressUntil(key, selector, pattern string) {
	p.t.Helper()
	for presses := 0; presses < 80 && !regexp.MustCompile(pattern).MatchString(p.text(selector)); presses++ {
		p.press(key)
	}
	p.says(selector, pattern)
}

func (p page) click(selector string) {
	p.t.Helper()
	p.expect(fmt.Sprintf("document.querySelector(%q)?.checkVisibility()", selector))
	p.run(fmt.Sprintf("document.querySelector(%q).click()", selector))
	p.settle()
}

// fill gives a field or a list a value, as typing it or choosing it does.
func (p page) fill(selector, value string) {
	p.t.Helper()
	p.expect(fmt.Sprintf("document.querySelector(%q)?.checkVisibility()", selector))
	p.run(fmt.Sprintf("const f = document.querySelector(%q); f.value = %q; f.dispatchEvent(new Event('change'))",
		selector, value))
	p.settle()
}

func (p page) set(key, value string) {
	p.t.Helper()
	p.fill("#knob-"+strings.ReplaceAll(key, ".", "-"), value)
	if notice := p.text("#notice"); notice != "" {
		p.t.Fatal(notice)
	}
}

// typeIn uses the keyboard, which is slower than fill.
func (p page) typeIn(selector, text string) {
	p.run(fmt.Sprintf("document.querySelector(%q).select()", selector))
	p.do(chromedp.KeyEvent(text + kb.Enter))
	p.settle()
}

func (p page) goTo(seconds float64) {
	p.t.Helper()
	p.fill("#goto", fmt.Sprintf("%.6f", seconds))
}

func (p page) now() float64 { return evaluate[float64](p, "app.view.maps[0].shown.frame.time") }

// play stands for playing some simulated seconds. Drawing them all would only take longer.
func (p page) play(seconds float64) {
	p.t.Helper()
	p.goTo(p.now() + seconds)
}

func (p page) toggleKind(name string) {
	p.t.Helper()
	p.run(fmt.Sprintf(`[...document.querySelectorAll("#legend button")].find((b) => b.innerText === %q).click()`, name))
	p.settle()
}

// pictureOf is the script for what a pane shows.
func pictureOf(pane int) string { return fmt.Sprintf("app.view.maps[%d].shown.picture", pane) }

// values lists a line of the chart whose title starts so, over a stretch of time.
func (p page) values(title string, line int, from, to float64) []float64 {
	p.t.Helper()
	return evaluate[[]float64](p, `app.view.charts.find((c) => c.title.startsWith(%q)).lines[%d].points
		.filter((p) => p.time >= %g && p.time <= %g && p.value !== null).map((p) => p.value)`, title, line, from, to)
}

func (p page) mean(title string, line int, from, to float64) float64 {
	p.t.Helper()
	return stat.Mean(p.values(title, line, from, to), nil)
}

// reading is the number beside a line's colour in the key of a chart.
func (p page) reading(title string, line int) float64 {
	p.t.Helper()
	text := evaluate[string](p, `app.view.charts.find((c) => c.title.startsWith(%q)).lines[%d].reading.innerText`,
		title, line)
	return must(strconv.ParseFloat(text, 64))(p.t)
}

// spot is a place in the window.
type spot struct{ X, Y float64 }

// spotOf evaluates a script for a place on the first map, which it may call map.
func (p page) spotOf(script string) spot {
	p.t.Helper()
	return evaluate[spot](p, `{const map = app.view.maps[0], at = %s, box = map.canvas.getBoundingClientRect();
		({X: box.x + at.x, Y: box.y + at.y})}`, script)
}

func (p page) nodeSpot(node int) spot { return p.spotOf(fmt.Sprintf("map.spots[%d]", node)) }

// drag presses the mouse at one place and lets go at another, which may be the same.
func (p page) drag(from, to spot) {
	p.t.Helper()
	p.do(chromedp.MouseEvent(chromedp.MousePressed, from.X, from.Y, chromedp.ButtonLeft, chromedp.ClickCount(1)),
		chromedp.MouseEvent(chromedp.MouseMoved, to.X, to.Y, chromedp.ButtonLeft),
		chromedp.MouseEvent(chromedp.MouseReleased, to.X, to.Y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	p.settle()
}

func (p page) clickNode(node int) {
	p.t.Helper()
	p.drag(p.nodeSpot(node), p.nodeSpot(node))
	p.expect(fmt.Sprintf("app.view.maps[0].shown.frame.selected === %d", node))
}

// inState lists the nodes that have the colour which the legend gives a state.
func (p page) inState(name string) []int {
	p.t.Helper()
	return evaluate[[]int](p, `{const {frame, picture} = app.view.maps[0].shown;
		const state = frame.states.find((s) => s.name === %q);
		picture.looks.filter((look) => look.colour === state?.colour).map((look) => look.node)}`, name)
}

func (p page) photograph(name string) {
	if *screenshots == "" {
		return
	}
	p.run("document.activeElement.blur(); window.painted = false")
	p.run("requestAnimationFrame(() => requestAnimationFrame(() => (window.painted = true)))")
	p.until("window.painted")
	shot := must(chromedp.Run(p.ctx, chromedp.FullScreenshot(100)))(p.t)
	if err := os.WriteFile(filepath.Join(*screenshots, name+".png"), shot, 0o600); err != nil {
		p.t.Fatal(err)
	}
}

// screens are a common laptop, the same at 150 %, and that within a browser's window.
var screens = []struct {
	name          string
	width, height int64
	scale         float64
}{{"100", 1366, 768, 1}, {"150", 911, 512, 1.5}, {"150-window", 911, 430, 1.5}}

// onScreen is the script that tells whether all visible elements that a selector finds lie within the window.
func onScreen(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].filter((e) => e.checkVisibility()).every((e) => {
		const box = e.getBoundingClientRect(); return box.bottom <= innerHeight + 1 && box.right <= innerWidth + 1 })`, selector)
}
