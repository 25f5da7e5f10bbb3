package collect

import (
	"testing"

	"github.com/driftsim/driftsim/results"
)

func TestANodeThatWasNeverPresentHasNoPartInTheFairnessOfEnergy(t *testing.T) {
	var sum results.Energy
	// The third node was present and idle. The fourth was absent throughout.
	EnergyOverNodes(&sum, &results.NodeEnergy{
		AboveIdle: []float64{3, 3, 0, 0}, IdleSeconds: []float64{0, 0, 10, 0},
		SendingSeconds: []float64{10, 0, 0, 0}, ReceivingSeconds: []float64{0, 10, 0, 0},
	}, false)
	if sum.Fairness != 2.0/3 || sum.PerNode.Count != 3 || sum.PerNode.Mean != 2 {
		t.Errorf("fairness %v over %+v, want 2/3 over three nodes with a mean of 2", sum.Fairness, sum.PerNode)
	}
}
