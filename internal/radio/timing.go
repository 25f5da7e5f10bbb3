package radio

import "time"

// The bytes of the MAC's own frames, and of its header and checksum around a payload.
const (
	headerBytes = 28
	ackBytes    = 14
	rtsBytes    = 20
)

// Params is the part of the interface that a scenario can set.
type Params struct {
	PHY
	Rates
	RTS bool
	// FrameBytes is the payload of each frame of a large message.
	FrameBytes int64
	// Queue bounds the single frames that wait at a node, and Backlog the large messages.
	Queue, Backlog int
	// Patience is how long a node persists with a message, beyond a multiple of its idle time.
	Patience time.Duration
	// Physical is nil unless the channel is sinr.
	Physical *Physical
	// Mix is nil unless some nodes have another data rate.
	Mix *Mix
	// Keys points to the struct of the model's own keys, if it has any.
	Keys any
}

// Standard is 802.11a at 54 Mb/s, as the scenario defaults have it.
var Standard = Params{PHY: PHYs[0], Rates: PHYs[0].Defaults, FrameBytes: 1500, Queue: 50, Backlog: 16, Patience: 10 * time.Second}

// DataTime is the air time of a unicast frame with a payload.
func (r *Params) DataTime(payload int64) time.Duration {
	return r.onAir(payload+headerBytes, r.DataRate)
}

// BroadcastTime is the air time of a broadcast frame with a payload.
func (r *Params) BroadcastTime(payload int64) time.Duration {
	return r.onAir(payload+headerBytes, r.BroadcastRate)
}

// AckTime is the air time of an ACK, and of a CTS.
func (r *Params) AckTime() time.Duration { return r.onAir(ackBytes, r.ControlRate) }

// RTSTime is the air time of an RTS.
func (r *Params) RTSTime() time.Duration { return r.onAir(rtsBytes, r.ControlRate) }

// ExchangeTime runs from the start of a unicast frame, or of its RTS, to the end of its ACK.
func (r *Params) ExchangeTime(payload int64) time.Duration {
	exchange := r.DataTime(payload) + r.SIFS + r.AckTime()
	if r.RTS {
		exchange += r.RTSTime() + r.SIFS + r.AckTime() + r.SIFS
	}
	return exchange
}

// IdleTime is the mean time that a unicast message takes with the air to itself.
func (r *Params) IdleTime(bytes int64) time.Duration {
	total := time.Duration(bytes/r.FrameBytes) * (r.DIFS + r.meanBackoff(0) + r.ExchangeTime(r.FrameBytes))
	if rest := bytes % r.FrameBytes; rest > 0 || bytes == 0 {
		total += r.DIFS + r.meanBackoff(0) + r.ExchangeTime(rest)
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
