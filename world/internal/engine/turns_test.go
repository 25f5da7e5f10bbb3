package engine

import (
	"slices"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

func TestNodesThatTakeTurnsMeetInAWindowAndChangeNoEvent(t *testing.T) {
	var logs [2][]event.Event
	var mostAtOnce [2]int
	for i, turns := range []bool{false, true} {
		config := configOf(strip(mostCoroutines+20), "ideal", &logs[i])
		config.Regions, config.NodeTurns = 1, turns
		inEvent := 0
		w, _ := start(config, 1, func(n protocol.Node, e *protocol.Event) {
			inEvent++
			mostAtOnce[i] = max(mostAtOnce[i], inEvent)
			n.Yield(sealed.Key{})
			chatter(n, e)
			inEvent--
		})
		if err := w.RunUntil(t.Context(), 10*time.Millisecond); err != nil {
			t.Fatal(err)
		}
		w.Close()
	}
	if mostAtOnce != [2]int{1, mostCoroutines} || len(logs[0]) < 2000 || !slices.Equal(logs[0], logs[1]) {
		t.Errorf("%v nodes were in an event at once; %d events without turns, and %d with them",
			mostAtOnce, len(logs[0]), len(logs[1]))
	}
}
