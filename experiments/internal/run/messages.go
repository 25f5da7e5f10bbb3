package run

import (
	"cmp"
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
	earliest *earliest.Flood // nil unless the scenario has messages
	// generators has that of [messages] itself first, which also draws the sizes of listed messages.
	generators []*generator
	copies     collect.Copies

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
	// path has the nodes that this copy went through, if the protocol tells of them.
	path []int32
}

// Name is the message's id in messages.file, or else its number from 1.
func (m *Message) Name() string { return cmp.Or(m.name, strconv.Itoa(m.Number+1)) }

func (m *Messages) start(s *scenario.Scenario, w *world.World) {
	m.scenario, m.world = s, w
	for i, traffic := range s.Messages.Traffic {
		g := &generator{Traffic: traffic, messages: m, rand: random.New(s.Seed, random.Messages, i)}
		g.drawPairs()
		m.generators = append(m.generators, g)
	}
	m.followEarliest()
	m.playListed(s.Messages.Listed)
	for _, g := range m.generators {
		g.restart()
	}
}

// Pairs lists the sources and destinations that generators with the key pairs keep to.
func (m *Messages) Pairs() (pairs [][2]int32) {
	for _, g := range m.generators {
		pairs = append(pairs, g.pairs...)
	}
	return pairs
}

func (m *Messages) playListed(listed []scenario.ListedMessage) {
	if len(listed) > 0 {
		m.world.At(listed[0].At, func() {
			m.Send(listed[0])
			m.playListed(listed[1:])
		})
	}
}

// SetInterval changes the mean time between the random messages of [messages] from now on; 0 is never.
func (m *Messages) SetInterval(mean time.Duration) {
	g := m.generators[0]
	g.Interval, g.Gap = mean, nil
	g.restart()
}

// Send makes a message now, whatever its own time. A source that is out of the network makes none.
func (m *Messages) Send(listed scenario.ListedMessage) { m.create(listed, m.generators[0]) }

// create takes what a message leaves open from a generator.
func (m *Messages) create(listed scenario.ListedMessage, g *generator) {
	now, size := m.world.Now(), listed.Size
	if size == 0 {
		size = uniform(g.rand, g.Size)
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
	ttl := m.scenario.TTLOf(listed.From)
	if g.TTL != nil {
		ttl = *g.TTL
	}
	if ttl = cmp.Or(listed.TTL, ttl); ttl > 0 {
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

// copyChanged records an event of the kind Copy.
func (m *Messages) copyChanged(e *event.Event) {
	m.copies.InUse = true
	number, isMessage := event.MessageNumber(e.Request)
	if !isMessage {
		return
	}
	if message := &m.List[number]; e.Name == event.Passed {
		message.path = append(message.path, int32(e.Value))
	} else if message.Created >= m.scenario.Warmup {
		m.copies.Add(e)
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
	metrics := &results.Messages{Unsent: m.unsent, Relayed: m.relayed, Copies: m.copies.Summary()}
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
