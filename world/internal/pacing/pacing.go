// Package pacing chooses how many workers a run uses, by trying numbers and timing them.
//
// It compares events per second on the wall clock. A run has the same events however it is divided, so
// at a steady load that is its simulated time per second; and a lull in the load is not taken for a gain.
// Nothing here is fitted to a machine, and the package reads no clock: it is told how long things took.
package pacing

import "time"

const (
	// A trial is given up once it has fallen behind by its allowance. That covers the noise of short
	// measurements, and the cold caches after a switch, which grow with the network as a switch does.
	leastAllowance       = 2 * time.Millisecond
	switchesPerAllowance = 2
	// The following count in allowances. A trial is won by a clear lead, or by any lead when its time is up.
	clearLead, longestTrial = 2, 25
	// The pace to beat is a mean over about so long, and is trusted once it covers the shorter time.
	memory, shortestMemory = 16, 3

	// More workers must be this much faster to be worth their cores.
	leastGain = 1.05
	// If they win by less than this, they have to win a second time.
	narrowWin = 1.15
	// After a trial that was lost, the next waits so many times as long as it cost. Trials so cost under 1 % of a run.
	patience = 125
	// A trial needs a rest of the run that is so many times as long as the trial may cost.
	shortestRest = 50
	// If several workers fall to this share of their pace at the last trial, the machine may have
	// become busy, and fewer are tried without waiting.
	collapse = 0.5
)

// Sample is what a run has done since the last one.
type Sample struct {
	Events int64
	// Took is on the wall clock. It leaves out pauses, and the switch that the last answer called for.
	Took time.Duration
	// Switch is how long a change in the number of workers takes, as far as is known.
	Switch time.Duration
	// Done is the share of the run's simulated time that has passed.
	Done float64
	// Cores is the most workers that the run may have from now on.
	Cores int
}

// Chooser answers each Sample with a number of workers. The zero value begins with one.
//
// It is either settled on a number, whose pace it keeps measuring, or is trying twice or half that.
type Chooser struct {
	settled, tried int // tried is 0 unless a trial is under way
	recent, trial  pace
	proven         float64 // the pace of the settled number when the last trial ended
	triesFewer     bool    // the direction of the next trial, if there is a choice
	elapsed        time.Duration
	notBefore      time.Duration // the elapsed time from which the next trial may begin
}

// pace is some events, and the seconds that they took.
type pace struct{ events, seconds float64 }

func (p *pace) add(s Sample) {
	p.events += float64(s.Events)
	p.seconds += s.Took.Seconds()
}

func (p *pace) perSecond() float64 { return p.events / p.seconds }

// Next returns the number of workers to go on with.
func (c *Chooser) Next(s Sample) int {
	c.elapsed += s.Took
	c.settled = max(c.settled, 1)
	if max(c.settled, c.tried) > s.Cores {
		*c = Chooser{settled: min(c.settled, s.Cores), elapsed: c.elapsed}
		return c.settled
	}
	allowance := max(leastAllowance, switchesPerAllowance*s.Switch)
	if c.tried > 0 {
		c.judge(s, allowance)
	} else {
		c.consider(s, allowance)
	}
	if c.tried > 0 {
		return c.tried
	}
	return c.settled
}

// consider measures the settled number, and begins a trial if one is due and the run can afford it.
func (c *Chooser) consider(s Sample, allowance time.Duration) {
	if excess := (c.recent.seconds + s.Took.Seconds()) / (memory * allowance).Seconds(); excess > 1 {
		c.recent = pace{c.recent.events / excess, c.recent.seconds / excess}
	}
	c.recent.add(s)
	if c.recent.seconds < (shortestMemory*allowance).Seconds() || c.recent.events == 0 {
		return
	}
	collapsed := c.settled > 1 && c.recent.perSecond() < collapse*c.proven
	cost := allowance + 2*s.Switch
	// The rest of the run takes elapsed × (1 - Done) / Done at this pace.
	affordable := c.elapsed.Seconds()*(1-s.Done) >= shortestRest*cost.Seconds()*s.Done
	switch {
	case !affordable || c.elapsed < c.notBefore && !collapsed:
	case c.settled > 1 && (collapsed || c.triesFewer || c.settled == s.Cores):
		c.tried, c.trial = (c.settled+1)/2, pace{}
	case c.settled < s.Cores:
		c.tried, c.trial = min(2*c.settled, s.Cores), pace{}
	}
}

// judge ends a trial once it is won or lost.
func (c *Chooser) judge(s Sample, allowance time.Duration) {
	c.trial.add(s)
	fewer, toBeat := c.tried < c.settled, c.recent.perSecond()*leastGain
	if fewer {
		toBeat = c.recent.perSecond() / leastGain
	}
	// The lead is the time that the trial has saved so far.
	lead, unit := c.trial.events/toBeat-c.trial.seconds, allowance.Seconds()
	over := c.trial.seconds >= longestTrial*unit
	switch {
	case lead >= clearLead*unit || over && lead > 0:
		c.settled, c.recent, c.triesFewer = c.tried, c.trial, fewer
		if c.settled == 1 || c.settled == s.Cores {
			// Only the way back is left to try, and that has just lost.
			c.wait(allowance + 2*s.Switch)
		}
		if !fewer && c.trial.perSecond() < narrowWin*toBeat {
			// The machine may only have sped up meanwhile. If so, the way back wins too.
			c.notBefore, c.triesFewer = 0, true
		}
	case lead <= -unit || over:
		c.triesFewer = !fewer
		c.wait(max(allowance, time.Duration(-lead*float64(time.Second))) + 2*s.Switch)
	default:
		return
	}
	c.tried, c.proven = 0, c.recent.perSecond()
}

func (c *Chooser) wait(cost time.Duration) { c.notBefore = c.elapsed + patience*cost }
