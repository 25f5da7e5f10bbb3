package run

import (
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

// healing is what Faults keeps in order to tell whether, and since when, all has healed.
type healing struct {
	// changed is when a fault last began or ended.
	changed time.Duration
	// These say that random faults of a kind may still come.
	churning, splitting, pausing bool
	isSplit                      bool // by a partition of either kind

	label   func(node int) string
	journal func(scenario.Fault) // see Options.Faults
}

func (f *Faults) labels(nodes ...int32) (labels []string) {
	for _, node := range nodes {
		labels = append(labels, f.label(int(node)))
	}
	return labels
}

// note records what begins or ends now, as the entry of a schedule that would do the same.
func (f *Faults) note(entry scenario.Fault) {
	now := f.world.Now()
	if f.changed = now; f.journal != nil {
		entry.At = &now
		f.journal(entry)
	}
}

// endRandom stops the faults that no entry of the schedule has made, and heals what they did.
func (f *Faults) endRandom() {
	keys := &f.scenario.Faults
	if keys.Loss > 0 {
		f.SetLoss(0)
	}
	if keys.Duplicate > 0 {
		f.SetDuplicate(0)
	}
	if keys.Drift > 0 {
		f.SetDrift(0)
	}
	if f.splitting {
		f.SetPartitions(0, 0)
		f.Heal()
	}
	f.SetChurn(0, 0)
	f.SetPauses(0, 0)
	for node := range int32(f.scenario.Network.Nodes) {
		f.setDown(node, f.held[node])
		f.setPaused(node, f.heldPaused[node])
	}
}

// lastChange is when a fault last began or ended, or when the keys say that one will.
func (f *Faults) lastChange() time.Duration {
	return max(f.changed, f.world.LastOutage(), f.scenario.Faults.LastChange())
}

// unrest names a fault that keeps nodes from progress and is not due to heal. A node that stays down is
// none: the others must cope.
func (f *Faults) unrest() string {
	switch {
	case f.world.Now() <= f.scenario.Faults.LastChange():
		return ""
	case f.churning || f.splitting || f.pausing:
		return "random faults go on until the end; set faults.until"
	case f.isSplit:
		return "a partition never heals"
	case len(f.heldPaused) > 0:
		return "a paused node never resumes"
	}
	return ""
}
