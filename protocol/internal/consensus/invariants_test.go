package consensus

import (
	"testing"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

// Each history is legal until its last step, which breaks the invariant of the same index.
func TestEveryInvariantCanFail(t *testing.T) {
	type step struct {
		node   protocol.NodeID
		role   role
		term   int
		log    log
		commit int
	}
	a, b, c := entry{term: 1, command: 'a'}, entry{term: 2, command: 'b'}, entry{term: 3, command: 'c'}
	for i, history := range [][]step{
		{{0, leader, 1, nil, 0}, {1, leader, 2, nil, 0}, {0, follower, 2, nil, 0}, {2, leader, 1, nil, 0}},
		{{0, leader, 2, log{a, b}, 0}, {0, leader, 3, log{a, c}, 0}, {0, leader, 3, log{a}, 0}},
		{{0, follower, 3, log{a, c}, 0}, {1, follower, 3, log{a, b}, 0}, {1, follower, 3, log{b, c}, 0}},
		{{0, leader, 2, log{a, b}, 2}, {1, leader, 1, log{a}, 0}, {2, leader, 3, log{a, c}, 0}},
		{{0, follower, 3, log{a, b}, 2}, {1, follower, 3, log{a, c}, 1}, {1, follower, 3, log{a, c}, 2}},
	} {
		check := invariants[i].Start(sealed.Key{}, 3)
		for j, s := range history {
			violation := check(s.node, state{disk{term: s.term, log: s.log}, s.role, s.commit})
			if (violation != nil) != (j == len(history)-1) {
				t.Errorf("%s, step %d: %+v", invariants[i].Name(), j+1, violation)
			}
		}
	}
}
