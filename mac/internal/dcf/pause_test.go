package dcf

import (
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/scripted"
	"github.com/driftsim/driftsim/mac/internal/mactest"
	"github.com/driftsim/driftsim/spatial"
)

// slow is a radio whose frames are longer than most backoffs.
func slow() radio.Params {
	params := radio.Standard
	params.DataRate, params.ControlRate = 2, 1
	return params
}

func TestHiddenSendersOfLongFramesDoNotLockEachOtherOut(t *testing.T) {
	// Four senders that cannot hear each other surround one receiver.
	star := scripted.Placed(spatial.Point{}, spatial.Point{X: 90}, spatial.Point{X: -90}, spatial.Point{Y: 90}, spatial.Point{Y: -90})
	for _, bytes := range []int64{1500, 9000} {
		for seed := range int64(20) {
			b := mactest.New(New, slow(), star, 0, seed)
			for sender := range int32(4) {
				b.Send(0, radio.Message{From: sender + 1, Bytes: bytes})
			}
			b.RunUntil(time.Minute)
			if last := b.Outcomes[3]; b.Counters().Expired > 0 || last.At > 2*time.Second {
				t.Fatalf("%d bytes, seed %d: the last message ended as %+v, after %+v", bytes, seed, last, *b.Counters())
			}
		}
	}
}

// line has two hidden senders, nodes 0 and 2. The frames of node 2 destroy those of node 0 at node 1.
var line = scripted.Placed(spatial.Point{}, spatial.Point{X: 80}, spatial.Point{X: 160}, spatial.Point{X: 240}, spatial.Point{X: -50})

// jammed is a bench on which node 0 reaches node 4 at once, but node 1 only after about a second:
// until then node 2, which node 0 cannot hear, sends to node 3.
func jammed() *mactest.Bench {
	b := mactest.New(New, slow(), line, 0, 1)
	b.Send(0, radio.Message{From: 2, To: 3, Bytes: 240_000})
	b.RunUntil(time.Millisecond)
	return b
}

func TestAPausedMessageHoldsUpOnlyLaterOnesToItsAddressee(t *testing.T) {
	for _, bytes := range []int64{1000, 6000} {
		b := jammed()
		b.Send(time.Millisecond, radio.Message{To: 1, Bytes: bytes})
		b.Send(time.Millisecond, radio.Message{To: 1, Bytes: bytes + 1})
		b.Send(time.Millisecond, radio.Message{To: 4, Bytes: bytes + 2})
		b.Send(time.Millisecond, radio.Message{To: radio.Everyone, Bytes: 64})
		b.RunUntil(time.Minute)
		ended := map[int64]time.Duration{}
		for _, o := range b.Outcomes {
			if !o.Failed {
				ended[o.Message.Bytes] = o.At
			}
		}
		if len(ended) != 5 || max(ended[bytes+2], ended[64]) > 200*time.Millisecond {
			t.Errorf("%d bytes: the other traffic was held up or lost: %v", bytes, ended)
		}
		if ended[bytes] < time.Second || ended[bytes+1] < ended[bytes] {
			t.Errorf("%d bytes: the messages to the jammed node came early or out of order: %v", bytes, ended)
		}
	}
}

func TestAPausedMessageGoesOnWhereItStopped(t *testing.T) {
	b := mactest.New(New, slow(), line, 0, 1)
	b.Send(0, radio.Message{To: 1, Bytes: 40 * 1500})
	b.Send(0, radio.Message{To: 4, Bytes: 30 * 1500})
	b.RunUntil(100 * time.Millisecond)
	b.Send(100*time.Millisecond, radio.Message{From: 2, To: 3, Bytes: 100 * 1500})
	b.RunUntil(time.Minute)
	c := b.Counters()
	if acknowledged := c.Frames - c.Collisions; acknowledged != 170 || b.Outcomes[0].Message.To != 4 {
		t.Errorf("%d frames were acknowledged, want 170, and node 4 should be served first: %+v", acknowledged, b.Outcomes)
	}
}
