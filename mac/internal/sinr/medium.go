// Package sinr is a physical radio for the DCF: path loss, shadowing, fading, summed interference,
// preamble detection and OFDM errors, by the rules of ns-3's YansWifiPhy. docs/concepts/radio.md has them.
//
// Two things make it fast. A receiver has no events of its own (receiver.go). And a frame is worked
// out only at the nodes that are awake: those with something to send, or with a frame to receive.
// A node that wakes is given the frames that it missed in the last moments. Every random number is
// a hash of the frame and the node, so it is the same whenever it is drawn.
package sinr

import (
	"cmp"
	"slices"
	"time"

	"github.com/driftsim/driftsim/internal/radio"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/spatial"
)

const (
	// linger keeps a node awake after its last frame, since another is likely and waking costs a search.
	linger = 3 * time.Millisecond
	// memory is how long after its reservation a frame is still given to a node that wakes. It
	// covers EIFS, and the frames that may have kept the node from locking on a later one.
	memory = 500 * time.Microsecond
)

// Frame is what a node puts on the air.
type Frame struct {
	// Serial is unique in the run, and never 0.
	Serial              uint64
	From, To            int32
	Rate                Rate
	Length, Reservation time.Duration
}

// transmission is a frame with its time and place.
type transmission struct {
	Frame
	start, end time.Duration
	origin     spatial.Point
	key        uint64
}

func (t *transmission) forgotten() time.Duration { return t.end + t.Reservation + memory }

// keyAt decides all that is random about the frame at one node.
func (t *transmission) keyAt(node int32) uint64 { return random.Mix(t.key + uint64(node)<<32) }

// Medium is the air and every node's radio. An event that uses it touches the audience of its
// station, and their audiences. Each region needs a copy of its own, from ForRegion.
type Medium struct {
	propagation
	view *spatial.View
	key  uint64

	// By node.
	receivers []receiver
	// awakeUntil is when a node stops being given frames: never while it is active, else at its
	// receiver's listensUntil.
	awakeUntil []time.Duration
	// recent is a node's last two frames, the later first, and recalledUntil when both are forgotten.
	recent        [][2]transmission
	recalledUntil []time.Duration

	missed      []*transmission
	listeners   []int32
	powers      []float64
	interrupted []Interruption
}

// New returns a medium with nothing on the air. The view's audiences must reach to the cut-off.
func New(config radio.Config) *Medium {
	fillHazardTables()
	nodes := config.View.Nodes()
	stream := random.NewStream(config.Seed, random.Fading, 0)
	m := &Medium{
		propagation: newPropagation(config.Radio.Physical, config.Radio.Symbol, config.Range, config.Seed),
		view:        config.View, key: stream.Uint64(),
		receivers: make([]receiver, nodes), awakeUntil: make([]time.Duration, nodes),
		recent: make([][2]transmission, nodes), recalledUntil: make([]time.Duration, nodes),
	}
	for node := range m.receivers {
		m.receivers[node] = receiver{phy: &config.Radio.PHY, due: spatial.Forever}
	}
	return m
}

// ForRegion returns the same medium with scratch space of its own.
func (m *Medium) ForRegion() *Medium {
	own := *m
	own.missed, own.interrupted = nil, nil
	own.listeners, own.powers = nil, nil
	return &own
}

// Activate keeps a node awake until Deactivate.
func (m *Medium) Activate(node int32, at time.Duration) {
	m.Listen(node, at, at)
	m.awakeUntil[node] = spatial.Forever
}

// Deactivate tells that an active node has nothing more to send.
func (m *Medium) Deactivate(node int32, at time.Duration) {
	m.Listen(node, at, at)
	m.awakeUntil[node] = m.receivers[node].listensUntil
}

// Listen keeps a node awake for a frame that is about to begin, and that ends at some instant.
func (m *Medium) Listen(node int32, at, end time.Duration) {
	if m.awakeUntil[node] <= at {
		m.wake(node, at)
	}
	r := &m.receivers[node]
	r.listensUntil = max(r.listensUntil, end+linger)
	m.awakeUntil[node] = max(m.awakeUntil[node], r.listensUntil)
}

// wake gives a node the recent frames that began while it slept.
func (m *Medium) wake(node int32, at time.Duration) {
	asleepFrom, missed := m.awakeUntil[node], m.missed[:0]
	audience, _ := m.view.Audience(node, at)
	for _, peer := range audience {
		if m.recalledUntil[peer] <= at {
			continue
		}
		for i := range m.recent[peer] {
			if t := &m.recent[peer][i]; t.Serial != 0 && t.start >= asleepFrom && t.forgotten() > at {
				missed = append(missed, t)
			}
		}
	}
	slices.SortFunc(missed, func(a, b *transmission) int {
		return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.From, b.From))
	})
	own := [1]int32{node}
	for _, t := range missed {
		if power := m.powersAt(t, own[:], at)[0]; power >= m.sensitivity {
			m.receivers[node].arrive(t, node, power, m.detection)
		}
	}
	m.missed = missed
}

// powersAt is a frame's power at some nodes. The list holds until the next call.
func (m *Medium) powersAt(t *transmission, nodes []int32, at time.Duration) []float64 {
	m.powers = slices.Grow(m.powers[:0], len(nodes))[:len(nodes)]
	m.fillPowers(m.powers, t, nodes, m.view.Epoch(at), at)
	return m.powers
}

func (m *Medium) place(frame Frame, at time.Duration) transmission {
	return transmission{
		Frame: frame, start: at, end: at + frame.Length,
		origin: m.view.Epoch(at).Position(frame.From, at), key: random.Mix(m.key + frame.Serial),
	}
}

// AppendDetectors appends those of some nodes at which a frame that is about to begin is strong
// enough to lock on.
func (m *Medium) AppendDetectors(list, nodes []int32, frame Frame, at time.Duration) []int32 {
	t := m.place(frame, at)
	for i, power := range m.powersAt(&t, nodes, at) {
		if power >= m.detection {
			list = append(list, nodes[i])
		}
	}
	return list
}

// Interruption is a node at which a frame has made an idle medium busy.
type Interruption struct {
	Node int32
	// CountedFrom is when it could begin to count backoff slots.
	CountedFrom time.Duration
}

// Transmit begins a frame, whose sender must be awake. The list holds until the next call.
func (m *Medium) Transmit(frame Frame, at time.Duration) []Interruption {
	recent := &m.recent[frame.From]
	recent[1] = recent[0]
	recent[0] = m.place(frame, at)
	t := &recent[0]
	m.recalledUntil[frame.From] = max(t.forgotten(), recent[1].forgotten())
	m.receivers[frame.From].send(at, t.end)

	m.interrupted = m.interrupted[:0]
	listeners := m.awakeAround(frame.From, at)
	for i, power := range m.powersAt(t, listeners, at) {
		node := listeners[i]
		if r := &m.receivers[node]; power >= m.sensitivity && r.arrive(t, node, power, m.detection) {
			m.interrupted = append(m.interrupted, Interruption{node, r.idleSince})
		}
	}
	return m.interrupted
}

// awakeAround lists the nodes within a node's cut-off that are awake.
func (m *Medium) awakeAround(sender int32, at time.Duration) []int32 {
	audience, _ := m.view.Audience(sender, at)
	m.listeners = slices.Grow(m.listeners[:0], len(audience))
	listeners, awakeUntil, count := m.listeners[:len(audience)], m.awakeUntil, 0
	for _, node := range audience {
		// Who is awake cannot be predicted, so count them by the sign bit, without a branch.
		listeners[count] = node
		count += int(uint64(at-awakeUntil[node]) >> 63)
	}
	return listeners[:count]
}

// Hold makes the medium busy to a node until an instant, and makes it notice any frame that has begun.
func (m *Medium) Hold(node int32, until time.Duration) { m.receivers[node].hold(until) }

// Perception is what a node knows of the medium.
type Perception struct {
	// Decoded is the serial of the last frame that it decoded, and NAV the end of the reservations.
	Decoded uint64
	NAV     time.Duration
	// The medium is busy until BusyUntil whatever happens. IdleFrom is when the node may count
	// backoff slots; while that is ahead, the fate of frames may move it either way.
	BusyUntil, IdleFrom time.Duration
}

// Perceive tells what a node that is awake knows at an instant.
func (m *Medium) Perceive(node int32, at time.Duration) Perception {
	r := &m.receivers[node]
	r.advance(at)
	if at < r.unawareUntil {
		return Perception{r.decoded, r.nav, r.idleSince - r.phy.DIFS, r.idleSince}
	}
	return Perception{r.decoded, r.nav, max(r.busyUntil, r.nav), r.idleFrom()}
}
