package world

import "testing"

func TestPaceSettlesOnTheFasterWay(t *testing.T) {
	for _, c := range []struct {
		name        string
		overlapCost float64
		busy        bool
		least, most int
	}{
		{"a free second core", 70, true, 9500, 9999},
		{"a second core that is taken", 900, true, 1, 20},
		{"a quiet network", 70, false, 0, 0},
	} {
		p, overlapped := newPace(), 0
		for range 10_000 {
			cost := 100.0
			if p.streak > 0 {
				cost = c.overlapCost
				overlapped++
			}
			p.learn(cost, c.busy)
		}
		if overlapped < c.least || overlapped > c.most {
			t.Errorf("%s: %d of 10000 stretches overlapped", c.name, overlapped)
		}
	}
}
