//go:build site

package viewer

import (
	"errors"
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/internal/testenv"
)

// This file tests a site in a browser. It needs Go's compiler for WebAssembly, npm and some minutes.

var (
	builtSite    = flag.String("site", "", "test this site, and build none")
	wholeLessons = flag.Bool("whole", false, "compare the digests of whole lessons, and not of their first seconds")
)

// host is a plain file server that has a site below its root, and remembers what it was asked for.
type host struct {
	url, dir string
	lock     sync.Mutex
	paths    []string
}

func writeSite(t *testing.T, module string, args ...string) string {
	testenv.Program(t, "npm")
	dir := t.TempDir()
	command := exec.Command("go", append([]string{"run", ".", "site", "--out", dir}, args...)...)
	command.Dir = filepath.Join("../../..", module)
	if said, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	return dir
}

func newHost(t *testing.T, dir string) *host {
	h, files := &host{dir: dir}, http.StripPrefix("/course/", http.FileServer(http.Dir(dir)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h.lock.Lock()
		h.paths = append(h.paths, r.URL.Path)
		h.lock.Unlock()
		files.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	h.url = server.URL + "/course/"
	return h
}

func (h *host) wasAskedFor(part string) bool {
	h.lock.Lock()
	defer h.lock.Unlock()
	return slices.ContainsFunc(h.paths, func(path string) bool { return strings.Contains(path, part) })
}

func TestSite(t *testing.T) {
	dir := *builtSite
	if dir == "" {
		dir = writeSite(t, "cmd/driftsim")
	}
	for _, part := range []struct {
		name string
		test func(page, *host)
	}{
		{"start", startsSmall}, {"digests", givesNativeDigests}, {"python", catchesAndPassesPython},
		{"errors", pointsAtErrors}, {"link", keepsCodeOfALinkHarmless},
	} {
		t.Run(part.name, func(t *testing.T) { part.test(newPage(t), newHost(t, dir)) })
	}
}

func startsSmall(p page, h *host) {
	size := must(os.Stat(filepath.Join(h.dir, "engine.wasm.gz")))(p.t).Size()
	p.within("the engine's megabytes", float64(size)/1e6, 1, 6)
	p.load(h.url)
	p.t.Logf("the engine has %d bytes, and the first lesson is drawn %.0f ms after the request for the page",
		size, evaluate[float64](p, "performance.now()"))
	p.press(" ")
	p.until(firstMap + ".shown.frame.time > 0.5")
	if h.wasAskedFor("vendor") {
		p.t.Error("a lesson without Python loads it")
	}

	// A slide on another site embeds a pane.
	p.load(h.url + "#consensus&t=5")
	p.click("#share")
	p.run(`const choice = document.querySelector("#embed-view"); choice.selectedIndex = 2; choice.onchange()`)
	frame := evaluate[string](p, `document.querySelector("#embed").value`)
	slides := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<!doctype html><link rel="icon" href="data:,"><h1>Raft</h1>`, frame)
	}))
	defer slides.Close()
	p.load(regexp.MustCompile(`src="(.*?)"`).FindStringSubmatch(strings.ReplaceAll(frame, "&amp;", "&"))[1])
	p.says("#clock, .map, #lesson", `^0:00:05\.0000$`)
	p.do(chromedp.Navigate(slides.URL))
	if *screenshots != "" {
		time.Sleep(10 * time.Second)
		p.photograph("slide")
	}
}

func givesNativeDigests(p page, h *host) {
	library := libraryOf(p.t, Lessons[0], nil)
	library.isSandboxed = true
	editors := filepath.Join(library.folder, "lessons", EditorLesson+".toml")
	if err := library.add(EditorLesson, "", editors, false, nil); err != nil {
		p.t.Fatal(err)
	}
	p.load(h.url)
	for _, name := range append(slices.Clone(Lessons), EditorLesson) {
		chosen, c := library.find(name), choice{lesson: name}
		scenarios, _, _ := library.resolve(chosen, c)
		if !*wholeLessons {
			// This is as far as twenty seconds of play go.
			short := chosen.Start + time.Duration(max(chosen.Speed, 0.1)*float64(20*time.Second))
			c.set = []string{fmt.Sprint("duration=", min(short, scenarios[0].Duration).Seconds())}
		}
		scenarios, _, err := library.resolve(chosen, c)
		if err != nil {
			p.t.Fatal(err)
		}
		p.run(fmt.Sprintf(`location.hash = %q`, c.String()+"&t=1000000"))
		began := time.Now()
		for ; !evaluate[bool](p, "app.view.setup.lesson.name === %q && !app.player.busy && %s.shown?.frame.ended === true",
			name, firstMap); time.Sleep(100 * time.Millisecond) {
			if time.Since(began) > 10*longestWait || p.text("#notice, #report") != "" {
				p.t.Fatalf("%s does not end: %s", name, p.text("#notice, #report"))
			}
		}
		p.t.Logf("%s: %v simulated in %.1f s", name, scenarios[0].End(), time.Since(began).Seconds())
		for pane, s := range scenarios {
			if result, err := run.Run(p.t.Context(), s, run.Options{}); err == nil {
				p.says(fmt.Sprintf(".pane:nth-child(%d) .ticker", pane+1), "Digest "+result.Digest+"$")
				p.t.Log(name, result.Digest)
			} else if broken, isViolation := err.(*run.Violation); isViolation { //nolint:errorlint // it is not wrapped
				p.says("#violation", regexp.QuoteMeta(broken.Summary()))
				p.t.Log(name, broken.Summary())
				break
			} else {
				p.t.Fatal(err)
			}
		}
	}
}

func (p page) code() string { return evaluate[string](p, "app.editor.field.text") }

// enter types a text in place of the editor's, at one stroke.
func (p page) enter(text string) {
	p.t.Helper()
	p.run(`document.querySelector("#code").shadowRoot.querySelector(".cm-content").focus()`)
	p.do(chromedp.KeyEvent("a", chromedp.KeyModifiers(2)))
	p.run(fmt.Sprintf(`const data = new DataTransfer(); data.setData("text/plain", %q);
		document.querySelector("#code").shadowRoot.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData: data}))`, text))
	if got := p.code(); got != text {
		p.t.Fatalf("the editor has %q", got)
	}
}

func catchesAndPassesPython(p page, h *host) {
	p.do(chromedp.EmulateViewport(1366, 768))
	p.load(h.url + "#python")
	p.play(10)
	p.says(".totals", `1 × server`)
	p.photograph("python")

	p.click("#check")
	p.says("#report", `(?s)at most one node has the lock.*3 nodes and 1 fault.*node 0 is down`)
	p.click("#show-failure")
	p.says("#violation", `both are inside`)
	p.photograph("python-failure")

	mended := strings.NewReplacer("list[int] | None = None", "list[int] | None = self.saved",
		"            self.serve(message.kind, [message.sender, ticket])\n",
		"            self.serve(message.kind, [message.sender, ticket])\n            self.save(self.holder)\n").Replace(p.code())
	p.enter(mended)
	// The last line is typed key by key, and none of its letters may act as a key of the page.
	p.do(chromedp.KeyEvent("# saved, so that a crash keeps it"))
	p.load(evaluate[string](p, "location.href"))
	if got := p.code(); got != mended+"# saved, so that a crash keeps it" {
		p.t.Fatalf("after a reload the editor has %q", got)
	}
	p.says("#violation", `both are inside`)
	p.click("#check")
	p.says("#report", `^All 50 seeds pass`)
	p.goTo(1000)
	p.says(".ticker", "The run is over")
	p.do(chromedp.EmulateViewport(911, 512, chromedp.EmulateScale(1.5)))
	p.photograph("python-passed")
}

const protocolWith = `import driftsim

class Mine(driftsim.Protocol):
    def on_start(self):
        print("node", self.id, "of", self.nodes, "<b>")
        self.set_timer("tick", 1)

    def on_timer(self, name):
        %s
`

func pointsAtErrors(p page, h *host) {
	p.load(h.url + "#python")
	for _, c := range [][2]string{
		{"self.send(", `SyntaxError`}, {"self.send(9, 'far')", `ValueError`}, {"while True: pass", `endless loop`},
	} {
		p.enter(fmt.Sprintf(protocolWith, c[0]))
		p.click("#run")
		p.play(2)
		p.says("#report", `(?s)File "lock.py", line 9.*`+c[1])
		p.expect(fmt.Sprintf(`document.querySelector("#code").shadowRoot.querySelector(".cm-line:has(.cm-lintRange-error)")
			.textContent.trim() === %q`, c[0]))
	}
	p.says("#printed", `^node 0 of 4 <b>\n`)
	p.photograph("python-error")

	// This loop swallows the interruption, so only the button ends it.
	p.enter(fmt.Sprintf(protocolWith, "sum(iter(int, 1))"))
	p.click("#run")
	p.run(`app.player.send({do: "goto", value: "2"})`)
	p.until(`document.querySelector("#stop").checkVisibility()`)
	p.click("#stop")
	p.enter(fmt.Sprintf(protocolWith, "self.show('alive')"))
	p.click("#run")
	p.play(2)
	p.says(".totals", "4 × alive")
}

// callsHome tries each way out of the worker, and only ever at the test's own server.
const callsHome = `import driftsim, js
from pyodide.code import run_js

class Mine(driftsim.Protocol):
    def on_start(self):
        self.show("ran")
        if self.id == 0:
            print(run_js("""const url = %q, report = [];
                const own = (name) => Object.getPrototypeOf(Object.getPrototypeOf(self))[name].bind(self);
                for (const attempt of [
                    () => { const r = new XMLHttpRequest(); r.open("GET", url + "xhr", false); r.send(); },
                    () => own("importScripts")(url + "script"),
                    () => own("fetch")(url + "fetch", {mode: "no-cors"}).catch(() => {}),
                    () => import(url + "module").catch(() => {}),
                    () => new WebSocket(url.replace("http", "ws") + "socket"),
                    () => new EventSource(url + "events"),
                    () => new Worker(URL.createObjectURL(new Blob([` + "`fetch('${url}nested', {mode: 'no-cors'})`" + `]))),
                    () => indexedDB.open("site"),
                ]) try { attempt(); report.push("tried") } catch (error) { report.push(error.name) }
                report.join(" ")"""))
`

func keepsCodeOfALinkHarmless(p page, h *host) {
	p.load(h.url + "#python")
	theirs := fmt.Sprintf(callsHome, h.url+"home-")
	p.enter(theirs)
	p.click("#run")
	p.until(`location.hash.includes("code=")`)
	link := evaluate[string](p, "location.href")

	// Another visitor, who has code of their own, follows the link.
	p.run("localStorage.clear()")
	p.load(h.url + "#python")
	p.enter("# mine")
	for range 2 {
		p.load(link)
		p.says("#from-link", "came with the link")
		p.says(".totals", "server")
		if link = evaluate[string](p, "location.href"); p.code() != theirs || p.text("#printed") != "" {
			p.t.Fatalf("before the click the editor has %q, and %q is printed", p.code(), p.text("#printed"))
		}
	}
	p.click("#run")
	p.says(".totals", "4 × ran")
	p.says("#printed", `^NetworkError NetworkError tried tried \w+ \w+ \w+ SecurityError$`)
	p.play(1)
	p.click("#earlier")
	if p.code() != "# mine" {
		p.t.Errorf("the visitor's own code has become %q", p.code())
	}
	p.run("localStorage.clear()")
	p.load(link)
	p.enter("# edited, and not run")
	p.until(`!location.hash.includes("code=")`)
	if p.load(evaluate[string](p, "location.href")); p.code() != "# edited, and not run" {
		p.t.Errorf("after a reload an edit of the link's code has become %q", p.code())
	}
	p.load(link[:len(link)-40])
	p.says("#report", "damaged")
	if h.wasAskedFor("home-") {
		p.t.Errorf("the code reached its host: %q", h.paths)
	}
}

func TestSiteOfAUsersModuleHasTheirProtocolAndLessons(t *testing.T) {
	lesson := filepath.Join(t.TempDir(), "week 1", "my lesson.toml")
	for path, text := range map[string]string{
		lesson: "duration = 20\nwarmup = 0\nmobility.file = '../traces/Zoë #1.csv'\nlesson.title = 'Week one'\n",
		filepath.Join(lesson, "../../traces/Zoë #1.csv"): "node,x,y\na,0,0\nb,50,0\nc,100,0\n",
	} {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	p := newPage(t)
	p.load(newHost(t, writeSite(t, "examples/gossip", "--no-python", lesson)).url)
	p.says("#title, .pane strong", "^Week one\ngossip$")
	p.goTo(20)
	p.load(evaluate[string](p, "location.href"))
	native := exec.Command("go", "run", ".", "run", lesson)
	native.Dir = "../../../examples/gossip"
	digest := regexp.MustCompile(`Digest +(\w+)`).FindSubmatch(must(native.Output())(t))
	p.says(".ticker", "Digest "+string(digest[1]))
}
