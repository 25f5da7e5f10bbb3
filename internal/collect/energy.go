package collect

import (
	"slices"

	"github.com/driftsim/driftsim/results"
)

// EnergyOverNodes fills in the figures that are over nodes.
func EnergyOverNodes(e *results.Energy, nodes *results.NodeEnergy, batteries bool) {
	var spent histogram
	sum, squares := 0.0, 0.0
	for node, joules := range nodes.AboveIdle {
		if nodes.IdleSeconds[node]+nodes.SendingSeconds[node]+nodes.ReceivingSeconds[node] > 0 {
			spent.Add(joules)
			sum += joules
			squares += joules * joules
		}
	}
	e.PerNode = spent.Summary()
	e.Fairness = results.Number(sum * sum / (float64(e.PerNode.Count) * squares))
	if batteries {
		e.Lifetime = lifetime(nodes.EmptyAt)
	}
}

func lifetime(emptyAt []results.Number) *results.Lifetime {
	times := slices.DeleteFunc(slices.Clone(emptyAt), func(at results.Number) bool { return !at.Defined() })
	slices.Sort(times)
	when := func(empty int) results.Number {
		if empty > len(times) {
			return results.Undefined
		}
		return times[empty-1]
	}
	nodes := len(emptyAt)
	return &results.Lifetime{First: when(1), Half: when((nodes + 1) / 2), Last: when(nodes), Empty: int64(len(times))}
}
