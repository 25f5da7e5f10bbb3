package airtime

import (
	"math"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/mac/internal/mactest"
	"github.com/driftsim/driftsim/spatial"
)

// inRow places nodes on a line, and returns the bench with its channel.
func inRow(rts bool, xs ...float64) (*mactest.Bench, *Channel) {
	var points []spatial.Point
	for _, x := range xs {
		points = append(points, spatial.Point{X: x})
	}
	params := radio.Standard
	params.RTS = rts
	var channel *Channel
	return mactest.New(func(config radio.Config) radio.Channel {
		channel = New(config).(*Channel)
		return channel
	}, params, scripted.Placed(points...), 0, 1), channel
}

func TestWhoSensesWhomDecidesHowTwoTransfersMeet(t *testing.T) {
	// Node 0 sends to node 1, and node 2 to node 3. The threat is to the first of these transfers.
	for name, c := range map[string]struct {
		xs             []float64
		rts            bool
		rivals, others int
		suffered       threat
	}{
		"far apart":              {xs: []float64{0, 80, 400, 480}},
		"one cell":               {xs: []float64{0, 10, 20, 30}, rivals: 1},
		"a victim":               {xs: []float64{0, 80, 160, 240}, others: 1, suffered: dataCollides},
		"its hidden sender":      {xs: []float64{160, 240, 0, 80}, others: 1, suffered: ackDelays},
		"receivers side by side": {xs: []float64{0, 80, 240, 160}, others: 1, suffered: ackCollides},
		"mutually hidden":        {xs: []float64{0, 80, 160, 81}, others: 1, suffered: bothCollide},
		"the same under RTS/CTS": {xs: []float64{0, 80, 160, 81}, rts: true, rivals: 1},
	} {
		b, channel := inRow(c.rts, c.xs...)
		b.Send(0, radio.Message{From: 0, To: 1, Bytes: 1e6})
		b.Send(0, radio.Message{From: 2, To: 3, Bytes: 1e6})
		b.RunUntil(2 * radio.TickPeriod)
		first := channel.transferOf(channel.stations[0].signal)
		if len(first.rivals) != c.rivals || len(first.others) != c.others || c.others > 0 && first.others[0].suffered != c.suffered {
			t.Errorf("%s: rivals %+v, others %+v", name, first.rivals, first.others)
		}
		b.RunUntil(time.Minute)
		for node := range channel.carriers {
			if count := len(channel.signalsAt(int32(node))); count != 0 {
				t.Errorf("%s: node %d still senses %d signals", name, node, count)
			}
		}
	}
}

func TestATransferSpeedsUpWhenItsRivalEnds(t *testing.T) {
	b, _ := inRow(false, 0, 10, 20, 30)
	b.Send(0, radio.Message{From: 0, To: 1, Bytes: 1000 * 1500})
	b.Send(0, radio.Message{From: 2, To: 3, Bytes: 3000 * 1500})
	b.RunUntil(time.Minute)
	// Two stations share about a lone link's goodput equally, so the longer transfer has 2000 frames left.
	const frame = 393.5e-6
	shared, alone := b.Outcomes[0].At.Seconds(), (b.Outcomes[1].At - b.Outcomes[0].At).Seconds()
	if math.Abs(shared/(2000*frame)-1) > 0.05 || math.Abs(alone/(2000*frame)-1) > 0.02 {
		t.Errorf("%.3f s together and %.3f s alone, want about %.3f s each", shared, alone, 2000*frame)
	}
}
