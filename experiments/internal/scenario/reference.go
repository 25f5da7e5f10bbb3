package scenario

import "slices"

// HasOwnOptimum tells whether the optimum solves the very problem that the protocol is given: the
// protocol has a budget, and the scenario has nothing that the optimum does not know of.
func (s *Scenario) HasOwnOptimum() bool {
	if s.Search() == nil || find(s.Keys(), "protocol.budget") == nil {
		return false
	}
	oneRatePerItem := s.Content.Tastes <= 1 && s.Content.tasteGroups() <= 1 && s.log == nil
	groupsAlike := !slices.ContainsFunc(s.groups, func(g group) bool { return g.config != nil })
	return oneRatePerItem && groupsAlike && s.BoundedNodes() == 0 && s.origins == 0
}
