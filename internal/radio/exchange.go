package radio

import (
	"slices"
	"time"
)

// Exchange is the frames of a unicast message and the answers to them, taken together. Their air time
// is spread evenly from Start to End.
type Exchange struct {
	From, To   int32
	Start, End time.Duration
	// Sent is how long the sender is on the air, and Answered how long the addressee is.
	Sent, Answered time.Duration

	stop time.Duration // End, or the instant at which a fault cut the link
}

// stake is one node's part in an exchange that may not be over. All nodes share the exchange, which
// changes only while no region runs.
type stake struct {
	*Exchange
	sending time.Duration
	until   time.Duration // End, or the instant at which a fault cut the node off from the sender
}

// unspent is how much of the time that was booked for a stake has not passed by an instant.
func (s *stake) unspent(now time.Duration) (sending, active time.Duration) {
	left := float64(s.End-max(s.Start, min(now, s.stop, s.until))) / float64(s.End-s.Start)
	return time.Duration(left * float64(s.sending)), time.Duration(left * float64(s.Sent+s.Answered))
}

// Exchange books an exchange that begins now or later. The sender's neighbours, of which the
// addressee is one, overhear all of it.
func (m *Meter) Exchange(now time.Duration, e Exchange, neighbours []int32) {
	e.stop = e.End
	m.addStake(now, e.From, stake{&e, e.Sent, e.End})
	for _, node := range neighbours {
		s := stake{&e, 0, e.End}
		if node == e.To {
			s.sending = e.Answered
		}
		m.addStake(now, node, s)
	}
}

func (m *Meter) addStake(now time.Duration, node int32, s stake) {
	u, stakes := &m.nodes[node], m.stakes[node]
	u.sending += s.sending
	u.active += s.Sent + s.Answered
	if len(stakes) == cap(stakes) {
		stakes = slices.DeleteFunc(stakes, func(old stake) bool {
			if min(old.stop, old.until) > now {
				return false
			}
			sending, active := old.unspent(now)
			u.sending -= sending
			u.active -= active
			return true
		})
	}
	m.stakes[node] = append(stakes, s)
}

// Sever stops booking what a fault keeps a node from sending or hearing. A node that is out of the
// network is separated from itself. No region may be running.
func (m *Meter) Sever(now time.Duration, node int32, separated func(a, b int32, at time.Duration) bool) {
	for i := range m.stakes[node] {
		s := &m.stakes[node][i]
		if separated(s.From, s.To, now) {
			s.stop = min(s.stop, now)
		}
		if separated(s.From, node, now) {
			s.until = min(s.until, now)
		}
	}
	if u := &m.nodes[node]; separated(node, node, now) {
		u.sending -= max(0, u.sendsUntil-now)
		u.active -= max(0, u.activeUntil-now)
		u.sendsUntil, u.activeUntil = min(u.sendsUntil, now), min(u.activeUntil, now)
	}
}
