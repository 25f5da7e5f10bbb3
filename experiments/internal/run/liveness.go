package run

import (
	"cmp"
	"fmt"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
	"github.com/driftsim/driftsim/spatial"
)

// This file judges what must come to hold. AdvanceTo stops for it at instants that follow from the run
// alone, so the verdict does not depend on who advances the run, or how.

// verdicts is what the session has judged so far.
type verdicts struct {
	// due is the next instant at which something may be overdue, or spatial.Forever once the run has ended.
	due time.Duration
	// goalsMetAfter is the start of the calm in which the goals of AfterHealing were last judged, or -1.
	goalsMetAfter time.Duration
	ofClients     []results.Property
	violation     error // once set, the run is over
}

func (r *Session) startJudging() {
	r.verdicts = verdicts{due: r.Scenario.End(), goalsMetAfter: -1}
	if within := r.Scenario.Liveness.Within; within > 0 && r.Scenario.HasLiveness() {
		r.verdicts.due = min(r.verdicts.due, within)
	}
}

// judge runs when verdicts.due has come.
func (r *Session) judge(now time.Duration) error {
	v, ends := &r.verdicts, now == r.Scenario.End()
	var err error
	if ends && r.Clients != nil {
		var violation *Violation
		if v.ofClients, violation = r.Clients.Finish(); violation != nil {
			err = violation
		}
	}
	if err == nil {
		err = r.judgeProgress(now, ends)
	}
	if err == nil && ends {
		err = r.judgeGoals(now, true)
		v.due = spatial.Forever
	}
	if err != nil {
		v.violation = err
		r.World.ShowViolation(err)
	}
	return err
}

// judgeProgress holds the clients' calls and the goals of AfterHealing against liveness.within.
func (r *Session) judgeProgress(now time.Duration, ends bool) error {
	v, within := &r.verdicts, r.Scenario.Liveness.Within
	if within == 0 {
		return nil
	}
	// What begins after now cannot be overdue before this.
	v.due = min(now+within, r.Scenario.End())
	calm, unrest := r.calmSince()
	if unrest != "" {
		return nil
	}
	if now < calm+within {
		v.due = min(v.due, calm+within)
		return nil
	}
	if r.Clients != nil {
		since, owed := r.Clients.OldestDebt()
		if now-since >= within {
			violation := r.missed(r.Clients.LivenessRule(), owed, now, false)
			violation.Since = since
			return violation
		}
		v.due = min(v.due, min(since, now)+within)
	}
	if v.goalsMetAfter == calm && !ends {
		return nil
	}
	v.goalsMetAfter = calm
	return r.judgeGoals(now, false)
}

// calmSince is when the last fault began or ended, or will. If faults go on, it names them instead.
func (r *Session) calmSince() (since time.Duration, unrest string) {
	since = r.Faults.lastChange()
	if unrest = r.Faults.unrest(); unrest == "" && r.World.Loss() > 0 {
		// Loss cannot be what keeps nodes from progress once they have stopped trying.
		if last, silent := r.World.SilentSince(); !silent || r.World.Now()-last < r.Scenario.Liveness.Within {
			unrest = "messages are lost until the end; set faults.until"
		}
	}
	return since, unrest
}

func (r *Session) judgeGoals(now time.Duration, atEnd bool) error {
	states, exposed := r.World.Exposed()
	for _, goal := range r.Scenario.Protocol.Definition.Goals(sealed.Key{}) {
		if !exposed || goal.IsAtEnd(sealed.Key{}) != atEnd {
			continue
		}
		var found *protocol.Violation
		judge := func() { found = goal.Judge(sealed.Key{}, states, r.neighbours(now)) }
		if err := callUsersCode(fmt.Sprintf("the goal %q", goal.Name()), judge); err != nil {
			return err
		}
		if found != nil {
			return r.missed(goal.Name(), found, now, atEnd)
		}
	}
	return nil
}

// callUsersCode turns a panic of a goal or a finding into an error that names it.
func callUsersCode(what string, code func()) (err error) {
	defer func() {
		value := recover()
		if abort, isAbort := value.(dispatch.Abort); isAbort {
			err = abort.Err
		} else if value != nil {
			err = fmt.Errorf("%s panicked: %v; the state of a node that is down, or has exposed none, is nil", what, value)
		}
	}()
	code()
	return nil
}

// neighbours gives each node's links just before an instant, since a trace may end with the run.
func (r *Session) neighbours(now time.Duration) [][]protocol.NodeID {
	all := make([][]protocol.NodeID, r.Movement.Nodes())
	for node := range all {
		for _, peer := range r.World.LatestEpoch().AppendNeighbours(nil, int32(node), now-1) {
			all[node] = append(all[node], protocol.NodeID(peer))
		}
	}
	return all
}

// missed is the violation of a liveness property, with what may explain it.
func (r *Session) missed(name string, found *protocol.Violation, now time.Duration, atEnd bool) *Violation {
	v := dispatch.NewViolation(name, found, now, r.Scenario.Seed, r.Movement.Nodes(), r.Movement.Label)
	calm, _ := r.calmSince()
	v.Liveness, v.AtEnd, v.Since = true, atEnd, cmp.Or(min(calm, now), now)
	if !atEnd {
		note := "It had liveness.within, " + input.DescribeDuration(r.Scenario.Liveness.Within)
		if calm > 0 {
			note += ", and the last fault began or ended at " + input.FormatSeconds(calm) + " s"
		}
		v.Notes = append(v.Notes, note+".")
	}
	if silence := r.silence(); silence != "" {
		v.Notes = append(v.Notes, "The run is silent "+silence+".")
	}
	if a, b, apart := r.firstUnlinkedPair(now); apart {
		v.Notes = append(v.Notes, fmt.Sprintf("Not all nodes are neighbours: %s and %s are not, and Send reaches only neighbours.",
			r.Movement.Label(a), r.Movement.Label(b)))
	}
	return v
}

// firstUnlinkedPair finds two nodes that are up and on one side of any partition, but have no link.
func (r *Session) firstUnlinkedPair(now time.Duration) (a, b int, found bool) {
	epoch, nodes := r.World.LatestEpoch(), int32(r.Movement.Nodes())
	for a := range nodes {
		for b := a + 1; b < nodes && r.World.Running(a); b++ {
			if !epoch.Separated(a, b, now-1) && epoch.LinkedUntil(a, b, now-1) < now {
				return int(a), int(b), true
			}
		}
	}
	return 0, 0, false
}

// quietTime is how long nothing must have happened before a run counts as silent. A shorter gap is
// more likely a message under way.
const quietTime = time.Second

// silence completes "The run is silent", if it is.
func (r *Session) silence() string {
	last, silent := r.World.SilentSince()
	if !silent || r.World.Now()-last < quietTime {
		return ""
	}
	return "from " + input.FormatSeconds(last.Round(time.Microsecond)) + " s on: no node has had an event since, and none has a timer set"
}
