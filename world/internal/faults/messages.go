package faults

import "github.com/driftsim/driftsim/internal/random"

// This file has the faults that change no link: one-way partitions and duplicates.

// BlockOneWay keeps all messages of some nodes from the others or, if inward is set, those of the
// others from these. It adds to earlier calls.
func (s *State) BlockOneWay(nodes []int32, inward bool) {
	s.makeSenders()
	muted := make([]bool, s.view.Nodes())
	for _, node := range nodes {
		muted[node] = true
	}
	for node := range muted {
		muted[node] = muted[node] != inward
	}
	s.oneWay = append(s.oneWay, muted)
}

// Unblock ends every one-way partition.
func (s *State) Unblock() { s.oneWay = nil }

func (s *State) blocked(from, to int32) bool {
	for _, muted := range s.oneWay {
		if muted[from] && !muted[to] {
			return true
		}
	}
	return false
}

// SetDuplicate sets the chance that a message arrives twice.
func (s *State) SetDuplicate(chance float64) {
	if chance > 0 && s.repeaters == nil {
		s.makeSenders()
		for node := range s.view.Nodes() {
			s.repeaters = append(s.repeaters, random.NewStream(s.seed, random.Duplicate, node))
		}
	}
	s.duplicate = chance
}

// MayDuplicate tells whether that chance is above 0. If not, Duplicates must not be called.
func (s *State) MayDuplicate() bool { return s.duplicate > 0 }

// Duplicates decides whether a message that has reached one receiver is to arrive again.
func (s *State) Duplicates(from int32) bool {
	if s.repeaters[from].Float64() >= s.duplicate {
		return false
	}
	s.senders[from].duplicated++
	return true
}

// Duplicated counts the duplicates that have been made.
func (s *State) Duplicated() (count int64) {
	for i := range s.senders {
		count += s.senders[i].duplicated
	}
	return count
}
