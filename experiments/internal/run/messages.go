package run

import (
	"cmp"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/earliest"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/collect"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/random"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
	"github.com/driftsim/driftsim/spatial"
	"github.com/driftsim/driftsim/world"
)

// Messages makes a run's messages between pairs of nodes, and follows each to its delivery. They
// depend on the seed and the keys alone, so every protocol gets the same ones.
type Messages struct {
	// List has the messages created so far, by their Number. It includes those of the warm-up.
	List []Message

	scenario *scenario.Scenario
	world    *world.World
	rand     *rand.Rand
	earliest *earliest.Flood // nil unless the scenario has messages
	pairs    [][2]int32
	process  int // counts the changes of interval; an older process stops

	unsent, relayed, delivered int64
	series                     results.MessageSeries
}

// Message is a user's message and its fate.
type Message struct {
	*protocol.UserMessage
	name string
	// Delivered is when its first copy reached the addressee, after Hops transfers. It is
	// spatial.Forever until then.
	Delivered time.Duration
	Hops      int
}

// Name is the message's id in messages.file, or else its number from 1.
func (m *Message) Name() string { return cmp.Or(m.name, strconv.Itoa(m.Number+1)) }

func (m *Messages) start(s *scenario.Scenario, w *world.World) {
	m.scenario, m.world, m.rand = s, w, random.New(s.Seed, random.Messages, 0)
	if s.Network.Nodes > 1 {
		for range s.Messages.Pairs {
			m.pairs = append(m.pairs, m.drawPair())
		}
	}
	m.followEarliest()
	m.playListed(s.Messages.Listed)
	m.SetInterval(s.Messages.Interval)
}

// Pairs lists the sources and destinations that messages.pairs keeps random messages to.
func (m *Messages) Pairs() [][2]int32 { return m.pairs }

func (m *Messages) playListed(listed []scenario.ListedMessage) {
	if len(listed) > 0 {
		m.world.At(listed[0].At, func() {
			m.Send(listed[0])
			m.playListed(listed[1:])
		})
	}
}

// SetInterval changes the mean time between random messages from now on; 0 is never.
func (m *Messages) SetInterval(mean time.Duration) {
	m.process++
	if mean > 0 && m.scenario.Network.Nodes > 1 {
		m.awaitRandom(m.process, mean)
	}
}

func (m *Messages) awaitRandom(process int, mean time.Duration) {
	at := m.world.Now() + exponential(m.rand, mean)
	if at > cmp.Or(m.scenario.Messages.Until, spatial.Forever) {
		return
	}
	m.world.At(at, func() {
		if process != m.process {
			return
		}
		pair := m.drawPair()
		if len(m.pairs) > 0 {
			pair = m.pairs[m.rand.IntN(len(m.pairs))]
		}
		m.Send(scenario.ListedMessage{From: pair[0], To: pair[1]})
		m.awaitRandom(process, mean)
	})
}

// exponential draws a time of at least a nanosecond.
func exponential(r *rand.Rand, mean time.Duration) time.Duration {
	return max(1, time.Duration(min(r.ExpFloat64()*float64(mean), float64(spatial.Forever))))
}

func (m *Messages) drawPair() [2]int32 {
	nodes := int32(m.scenario.Network.Nodes)
	from := m.rand.Int32N(nodes)
	return [2]int32{from, (from + 1 + m.rand.Int32N(nodes-1)) % nodes}
}

// Send makes a message now, whatever its own time. A source that is out of the network makes none.
func (m *Messages) Send(listed scenario.ListedMessage) {
	keys, now := &m.scenario.Messages, m.world.Now()
	size := listed.Size
	if size == 0 {
		least, greatest := keys.Size[0], keys.Size[len(keys.Size)-1]
		size = least + protocol.Bytes(m.rand.Int64N(int64(greatest-least)+1))
	}
	if !m.world.Epoch().Present(listed.From, now) {
		if now >= m.scenario.Warmup {
			m.unsent++
		}
		return
	}
	message := &protocol.UserMessage{
		Number: len(m.List), Request: event.MessageRequest(listed.From, len(m.List)),
		From: protocol.NodeID(listed.From), To: protocol.NodeID(listed.To), Size: size, Created: now,
	}
	if ttl := cmp.Or(listed.TTL, keys.TTL); ttl > 0 {
		message.Expires = now + ttl
	}
	m.List = append(m.List, Message{UserMessage: message, name: listed.Name, Delivered: spatial.Forever})
	m.findEarliest(message)
	m.world.Post(message)
}

// arrived records an event of the kind Carry or Deliver.
func (m *Messages) arrived(e *event.Event) {
	number, isMessage := event.MessageNumber(e.Request)
	if !isMessage || number >= len(m.List) {
		return
	}
	message := &m.List[number]
	if message.Created >= m.scenario.Warmup {
		m.relayed++
	}
	if e.Kind == event.Deliver {
		message.Delivered, message.Hops = e.At, e.Hops
		m.delivered++
	}
}

func (m *Messages) sample() {
	if m.scenario.Messages.InUse() {
		m.series.Created = append(m.series.Created, int64(len(m.List)))
		m.series.Delivered = append(m.series.Delivered, m.delivered)
	}
}

// addTo enters the metrics of the messages created after the warm-up, as The ONE counts them.
func (m *Messages) addTo(result *results.Result) {
	if !m.scenario.Messages.InUse() {
		return
	}
	metrics := &results.Messages{Unsent: m.unsent, Relayed: m.relayed}
	var latencies, hops []float64
	for _, message := range m.List {
		if message.Created < m.scenario.Warmup {
			continue
		}
		metrics.Created++
		if message.Delivered < spatial.Forever {
			latencies = append(latencies, (message.Delivered - message.Created).Seconds())
			hops = append(hops, float64(message.Hops))
		}
	}
	m.series.LatencyQuantiles = collect.Deliveries(metrics, latencies, hops)
	result.Metrics.Messages, result.Series.Messages = metrics, &m.series
	m.addEarliest(result)
}
