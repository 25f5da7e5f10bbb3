//go:build site

package viewer

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// attempt does one thing that a lesson says to try, from the lesson's start, and checks what the
// lesson says will happen. It is known by the first words of its advice.
type attempt struct {
	advice string
	try    func(p page)
}

var attempts = map[string][]attempt{
	"start": startAttempts, "walk": walkAttempts, "level": levelAttempts, "flash-crowd": crowdAttempts,
	"caching": cachingAttempts, "broadcast": broadcastAttempts, "hidden-terminals": hiddenAttempts,
	"election": electionAttempts, "consensus": consensusAttempts, "planted-bug": bugAttempts,
	"aodv": aodvAttempts, "epidemic": epidemicAttempts,
}

const mapsAreDrawn = `[...document.querySelectorAll(".map canvas")].every((canvas) =>
	canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height * 0.8).data.some((byte) => byte > 0))`

func TestEveryLessonDoesWhatItSays(t *testing.T) {
	library := libraryOf(t, Lessons[0], nil)
	tab := visit(t, library)
	for _, name := range Lessons {
		chosen := library.find(name)
		// TestEveryGuidedStepIsReached goes through the other lessons.
		if len(attempts[name]) != len(chosen.Try) && (attempts[name] != nil || chosen.Steps == nil) {
			t.Fatalf("%s says to try %d things, and %d are tested", name, len(chosen.Try), len(attempts[name]))
		}
		for i, a := range attempts[name] {
			t.Run(fmt.Sprint(name, "/", i+1), func(t *testing.T) {
				p := page{t, tab.ctx}
				// By way of another lesson, since a restart would keep the filter and the diagram.
				if p.text("#title") == chosen.Title {
					p.fill("#lessons", Lessons[(slices.Index(Lessons, name)+1)%2])
				}
				p.fill("#lessons", name)
				p.says(fmt.Sprintf("#try li:nth-child(%d)", i+1), "^"+regexp.QuoteMeta(a.advice))
				p.expect(mapsAreDrawn)
				a.try(p)
				p.says("#notice", "^$")
				p.photograph(fmt.Sprint(name, "-", i+1))
			})
		}
	}
}

// TestPhotographEveryLesson shows each lesson at a guided step, on every screen and as a presentation.
func TestPhotographEveryLesson(t *testing.T) {
	if *screenshots == "" {
		t.Skip("needs -screenshots")
	}
	library := libraryOf(t, Lessons[0], nil)
	tab := visit(t, library)
	for _, chosen := range library.lessons {
		t.Run(chosen.Name, func(t *testing.T) {
			p := page{t, tab.ctx}
			p.fill("#lessons", chosen.Name)
			p.press(strings.Repeat(kb.PageDown, max(2, len(chosen.Steps)-1)))
			for _, screen := range screens[:2] {
				p.do(chromedp.EmulateViewport(screen.width, screen.height, chromedp.EmulateScale(screen.scale)))
				p.photograph(chosen.Name + "-" + screen.name)
				p.expect(onScreen("header *, #tools, #legend, #guide"))
			}
			p.do(chromedp.EmulateViewport(390, 800))
			p.photograph(chosen.Name + "-narrow")
			p.do(chromedp.EmulateViewport(1366, 768))
			p.run("document.documentElement.requestFullscreen = undefined")
			p.press("h")
			p.photograph(chosen.Name + "-hall")
			p.press("h")
		})
	}
}

func TestEveryGuidedStepIsReached(t *testing.T) {
	library := libraryOf(t, Lessons[0], nil)
	for _, chosen := range library.lessons {
		if len(chosen.Steps) == 0 {
			continue
		}
		d := drive(t, library, "")
		d.do(request{Do: "open", Address: chosen.Name})
		d.sim.plot.stop()
		var moments []string
		for i, step := range chosen.Steps {
			a := d.try(request{Do: "guide", Step: i + 1})
			if a.Notice != "" || slices.Contains(moments, a.Frame.Whereabouts) {
				t.Fatalf("%s, step %d: %s", chosen.Name, i+1, a.Notice)
			}
			moments = append(moments, a.Frame.Whereabouts)
			p := a.Frame.Pictures[len(a.Frame.Pictures)-1]
			t.Logf("%s %d at %.4f: %s\n    %s | %s | %s | %v", chosen.Name, i+1, a.Frame.Time, step.Say, captionOf(a.Frame),
				a.Frame.Pictures[0].Totals, p.Totals, a.Frame.Present)
		}
		if again := d.do(request{Do: "guide", Step: min(2, len(moments))}).Whereabouts; again != moments[min(2, len(moments))-1] {
			t.Errorf("%s: going back to step 2 gives %s", chosen.Name, again)
		}
	}
}

func TestACheckInThePageLeadsToItsShrunkFailure(t *testing.T) {
	for bug, want := range []string{"All 8 seeds pass. What held: ", "is violated"} {
		library := libraryOf(t, "", []string{"protocol.name=mutex", "duration=15", fmt.Sprint("protocol.bug=", bug)})
		d := drive(t, library, "")
		if a := d.try(request{Do: "check", Value: "8"}); !strings.Contains(a.Notice, "only a site") {
			t.Fatalf("the demo's server answers %+v", a)
		}
		library.isSandboxed = true
		v := d.try(request{Do: "check", Value: "8"}).Check
		if !strings.Contains(v.Text, want) || (v.Address == "") != (bug == 0) {
			t.Fatalf("bug %d: %+v", bug, v)
		}
		if bug == 0 {
			continue
		}
		if got := d.do(request{Do: "open", Address: v.Address}).Violation; got == nil ||
			!strings.Contains(v.Text, strings.TrimSuffix(got.Detail, ".")) || len(d.setup.Labels) > 3 {
			t.Errorf("%s opens %+v on %d nodes, for %s", v.Address, got, len(d.setup.Labels), v.Text)
		}
	}
}
