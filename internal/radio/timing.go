package radio

import (
	"math"
	"time"
)

// Timing of 802.11a without QoS.
const (
	Slot = 9 * time.Microsecond
	SIFS = 16 * time.Microsecond
	DIFS = SIFS + 2*Slot
	// EIFS leaves room for an ACK at the lowest rate after a frame that could not be decoded.
	EIFS = SIFS + 44*time.Microsecond + DIFS
	// SenseDelay is how long a frame is on the air before others notice it.
	SenseDelay = 4 * time.Microsecond
	// ResponseTimeout is how long a sender waits for a CTS or an ACK to begin.
	ResponseTimeout = SIFS + Slot + Preamble

	MinWindow = 16
	MaxWindow = 1024
	Attempts  = 7

	// LargestFrame is the largest payload (MSDU) of one frame, and so of a broadcast.
	LargestFrame = 2304

	// Preamble begins every frame.
	Preamble    = 20 * time.Microsecond
	symbol      = 4 * time.Microsecond
	serviceBits = 22
	headerBytes = 28
	ackBytes    = 14
	rtsBytes    = 20
)

// Params is the part of the interface that a scenario can set. Rates are in Mb/s.
type Params struct {
	DataRate, ControlRate, BroadcastRate float64
	RTS                                  bool
	// FrameBytes is the payload of each frame of a large message.
	FrameBytes int64
	// Queue bounds the single frames that wait at a node, and Backlog the large messages.
	Queue, Backlog int
	// Patience is how long a node persists with a message, beyond a multiple of its idle time.
	Patience time.Duration
	// Physical is nil unless the channel is sinr.
	Physical *Physical
	// Keys points to the struct of the model's own keys, if it has any.
	Keys any
}

// Standard is 802.11a at 54 Mb/s, as the scenario defaults have it.
var Standard = Params{DataRate: 54, ControlRate: 24, BroadcastRate: 6, FrameBytes: 1500, Queue: 50, Backlog: 16, Patience: 10 * time.Second}

func onAir(bytes int64, mbps float64) time.Duration {
	bitsPerSymbol := mbps * float64(symbol/time.Microsecond)
	return Preamble + symbol*time.Duration(math.Ceil(float64(serviceBits+8*bytes)/bitsPerSymbol))
}

// DataTime is the air time of a unicast frame with a payload.
func (r *Params) DataTime(payload int64) time.Duration { return onAir(payload+headerBytes, r.DataRate) }

// BroadcastTime is the air time of a broadcast frame with a payload.
func (r *Params) BroadcastTime(payload int64) time.Duration {
	return onAir(payload+headerBytes, r.BroadcastRate)
}

// AckTime is the air time of an ACK, and of a CTS.
func (r *Params) AckTime() time.Duration { return onAir(ackBytes, r.ControlRate) }

// RTSTime is the air time of an RTS.
func (r *Params) RTSTime() time.Duration { return onAir(rtsBytes, r.ControlRate) }

// ExchangeTime runs from the start of a unicast frame, or of its RTS, to the end of its ACK.
func (r *Params) ExchangeTime(payload int64) time.Duration {
	exchange := r.DataTime(payload) + SIFS + r.AckTime()
	if r.RTS {
		exchange += r.RTSTime() + SIFS + r.AckTime() + SIFS
	}
	return exchange
}

// MeanAccess is the mean wait for an idle medium between one sender's frames.
const MeanAccess = DIFS + Slot*(MinWindow-1)/2

// IdleTime is the mean time that a unicast message takes with the air to itself.
func (r *Params) IdleTime(bytes int64) time.Duration {
	total := time.Duration(bytes/r.FrameBytes) * (MeanAccess + r.ExchangeTime(r.FrameBytes))
	if rest := bytes % r.FrameBytes; rest > 0 || bytes == 0 {
		total += MeanAccess + r.ExchangeTime(rest)
	}
	return total
}

// AirTimes is how long the sender of a unicast message is on the air if no frame is lost, and how
// long its addressee is.
func (r *Params) AirTimes(bytes int64) (sent, answered time.Duration) {
	frames := time.Duration(bytes / r.FrameBytes)
	sent = frames * r.DataTime(r.FrameBytes)
	if rest := bytes % r.FrameBytes; rest > 0 || bytes == 0 {
		frames++
		sent += r.DataTime(rest)
	}
	if r.RTS {
		return sent + frames*r.RTSTime(), 2 * frames * r.AckTime()
	}
	return sent, frames * r.AckTime()
}

// Window is the number of backoff slots to draw from, after some failed attempts.
func Window(failures int) int { return min(MinWindow<<failures, MaxWindow) }

// RetryTime is the mean time that all attempts at a frame of some air time take, if none is acknowledged.
func (r *Params) RetryTime(frame time.Duration) (total time.Duration) {
	for failures := range Attempts {
		total += DIFS + Slot*time.Duration(Window(failures)-1)/2 + frame + ResponseTimeout
	}
	return total
}
