package radio

import "time"

// Meter keeps the time that each node's radio spends sending and receiving. A channel has one only
// if the run counts energy, and nothing that it does may depend on it.
//
// A channel reports in whichever of three ways it knows the time: frame by frame, a whole exchange
// at once, or as shares of the time. An event may report only on stations in its reach.
type Meter struct {
	nodes  []usage
	stakes [][]stake // by node
}

// usage is one node's account. It fills one cache line.
type usage struct {
	// Active time is sending or receiving. A frame or an exchange is booked whole when it begins, so
	// these two sums run ahead of the clock: until sendsUntil and activeUntil, and by the node's stakes.
	// Shares are kept apart, in the integrals.
	sending, active         time.Duration
	sendsUntil, activeUntil time.Duration
	sends, receives         integral
}

// integral is that of a share that changes in steps: offset + share × t, in nanoseconds.
type integral struct{ share, offset float64 }

func (i *integral) add(at time.Duration, change float64) {
	i.share += change
	i.offset -= change * float64(at)
}

func (i *integral) until(at time.Duration) time.Duration {
	return time.Duration(i.offset + i.share*float64(at))
}

// NewMeter returns a meter at which no radio has been used.
func NewMeter(nodes int) *Meter { return &Meter{make([]usage, nodes), make([][]stake, nodes)} }

// Frame books a frame that begins now. Time in which frames overlap at a node counts once, and as
// sending if one of them is its own.
func (m *Meter) Frame(at, length time.Duration, from int32, hearers []int32) {
	end, own := at+length, &m.nodes[from]
	own.sending += extend(&own.sendsUntil, at, end)
	own.active += extend(&own.activeUntil, at, end)
	for _, node := range hearers {
		u := &m.nodes[node]
		u.active += extend(&u.activeUntil, at, end)
	}
}

// extend joins [at, end) to a span that lasts until some instant, and returns the time gained.
func extend(until *time.Duration, at, end time.Duration) time.Duration {
	gained := max(0, end-max(at, *until))
	*until = max(*until, end)
	return gained
}

// Share adds to the shares of its time that a node spends sending and receiving, from an instant
// on. The instant may have passed. Negative shares take earlier ones back.
func (m *Meter) Share(at time.Duration, node int32, sending, receiving float64) {
	u := &m.nodes[node]
	u.sends.add(at, sending)
	u.receives.add(at, receiving)
}

// Read is a node's time spent sending and receiving until now. No region may be running.
func (m *Meter) Read(now time.Duration, node int32) (sending, receiving time.Duration) {
	u := &m.nodes[node]
	sending = u.sending - max(0, u.sendsUntil-now)
	receiving = u.active - max(0, u.activeUntil-now) - sending
	for i := range m.stakes[node] {
		unsent, inactive := m.stakes[node][i].unspent(now)
		sending -= unsent
		receiving -= inactive - unsent
	}
	return sending + u.sends.until(now), receiving + u.receives.until(now)
}
