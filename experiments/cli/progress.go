package cli

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/rs/zerolog/log"
	"github.com/schollz/progressbar/v3"
)

const (
	progressSteps = 10_000
	// progressPeriod is the time between the lines for a program that draws its own bar.
	progressPeriod = 200 * time.Millisecond
	// The time between log lines doubles from the first to the longest.
	firstLog, longestLog = 2 * time.Second, 10 * time.Second
	// An estimate beyond this comes from a first step that says nothing of the pace.
	longestEstimate = 30 * 24 * time.Hour
)

// progress is a bar with the time left on a terminal, and a plain log line now and then elsewhere.
// It goes by the wall clock, so it speaks even while the work does not advance.
type progress struct {
	total int64
	began time.Time
	// forProgram logs the share itself, at every progressPeriod.
	forProgram bool

	lock  sync.Mutex
	label string
	share float64
	bar   *progressbar.ProgressBar
	timer *time.Timer // nil once finished
	pause time.Duration
}

func (app *application) newProgress(label string, total int64) *progress {
	p := &progress{label: label, total: max(total, 1), forProgram: app.logProgress}
	if app.interactive() {
		p.bar = progressbar.NewOptions(progressSteps, progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetDescription(label),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish(),
			progressbar.OptionSetRenderBlankState(true))
	}
	return p.start()
}

// announce logs what is being done, if that takes long. The caller ends it with finish.
func announce(label string) *progress { return (&progress{label: label}).start() }

func (p *progress) start() *progress {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.began, p.pause = time.Now(), firstLog
	if p.forProgram {
		p.pause = progressPeriod
	}
	p.timer = time.AfterFunc(p.pause, p.speak)
	return p
}

func (p *progress) speak() {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.timer == nil {
		return
	}
	took := time.Since(p.began)
	p.pause = min(2*p.pause, longestLog)
	switch {
	case p.forProgram:
		log.Info().Float64("progress", p.share).Msg(p.label)
		p.pause = progressPeriod
	case p.bar != nil:
		p.bar.Describe(fmt.Sprintf("%s (%s)", p.label, took.Round(time.Second)))
		p.pause = time.Second
	case p.share < 1 && float64(took) < p.share*float64(longestEstimate):
		left := time.Duration(float64(took) * (1 - p.share) / p.share)
		log.Info().Msgf("%s: %.0f %%, about %s left", p.label, 100*p.share, left.Round(time.Second))
	default:
		log.Info().Msgf("%s: %s so far", p.label, took.Round(time.Second))
	}
	p.timer.Reset(p.pause)
}

func (p *progress) describe(label string) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if label != p.label && p.bar != nil {
		p.bar.Describe(label)
	}
	p.label = label
}

func (p *progress) set(done int64) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.share = float64(done) / float64(p.total)
	if p.bar != nil {
		// A full bar would vanish, though the work may still be finishing.
		// a terminal that went away is no reason to stop
		_ = p.bar.Set(min(int(p.share*progressSteps), progressSteps-1))
	}
}

// clear makes room for a log line.
func (p *progress) clear() {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func (p *progress) finish() {
	p.lock.Lock()
	if p.timer != nil {
		p.timer.Stop()
		p.timer = nil
	}
	p.lock.Unlock()
	p.clear()
}
