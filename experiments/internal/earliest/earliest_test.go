package earliest_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/experiments/internal/earliest"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

const seconds = 60

// naive floods one message second by second. Nodes hop between places on a line at whole seconds,
// and those on the same or on adjacent places are linked.
func naive(places [][seconds]int, m *protocol.UserMessage) time.Duration {
	has := make([]bool, len(places))
	has[m.From] = true
	for at := m.Created; at < seconds*time.Second && !m.Expired(at); at = at.Truncate(time.Second) + time.Second {
		for grew := true; grew; {
			grew = false
			for a := range places {
				for b := range places {
					if gap := places[a][at/time.Second] - places[b][at/time.Second]; has[a] && !has[b] && gap*gap <= 1 {
						has[b], grew = true, true
					}
				}
			}
		}
		if has[m.To] {
			return at
		}
	}
	return spatial.Forever
}

func TestArrivalsEqualANaiveFlood(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		draw := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		nodes, width := 2+draw.IntN(10), 3+draw.IntN(100)
		places, movement := make([][seconds]int, nodes), make(scripted.Movement, nodes)
		for node := range places {
			for second := range seconds {
				if second == 0 || draw.IntN(5) == 0 {
					places[node][second] = draw.IntN(width)
				} else {
					places[node][second] = places[node][second-1]
				}
				p, start := spatial.Point{X: 80 * float64(places[node][second])}, time.Duration(second)*time.Second
				movement[node] = append(movement[node],
					spatial.Leg{Start: start, End: start + time.Second, From: p, To: p})
			}
		}
		epoch := spatial.NewIndex(sealed.Key{}, movement, 100, 100)
		flood := earliest.New(epoch, false)
		reach := func(at time.Duration) {
			for epoch.End <= at {
				epoch = epoch.At(epoch.End)
				flood.Enter(epoch)
			}
		}
		var messages []*protocol.UserMessage
		for at := time.Duration(0); at < seconds*time.Second; at += time.Duration(draw.IntN(3)) * time.Second / 4 {
			from := draw.IntN(nodes)
			m := &protocol.UserMessage{From: protocol.NodeID(from),
				To: protocol.NodeID((from + 1 + draw.IntN(nodes-1)) % nodes), Created: at}
			if draw.IntN(2) == 0 {
				m.Expires = at + time.Duration(1+draw.IntN(20))*time.Second
			}
			messages = append(messages, m)
			reach(at)
			flood.Add(m)
		}
		reach(seconds * time.Second)
		flood.AdvanceTo(seconds * time.Second)
		for i, m := range messages {
			if want := naive(places, m); flood.Arrivals[i] != want {
				t.Fatalf("%+v arrives at %v, want %v", *m, flood.Arrivals[i], want)
			}
		}
	})
}
