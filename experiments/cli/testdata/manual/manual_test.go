// Package manual has the manual's Go code that is in no other source file, and runs it.
// The folder files has the inputs that the manual leaves to its reader.
package manual

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim"
	"github.com/driftsim/driftsim/experiments"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
	"github.com/driftsim/driftsim/protocol/protocoltest"
	"github.com/driftsim/driftsim/replication"
	"github.com/driftsim/driftsim/results"
)

type everywhere struct{}

func (everywhere) Handle(cache *replication.Cache, e replication.Event) {
	if e.Kind == replication.Obtained || e.Kind == replication.Passing {
		cache.Keep(e.Item)
	}
}

var scheme = replication.Define("everywhere", "keep all that passes",
	func(*struct{}) replication.Policy { return everywhere{} })

func TestThePolicyKeepsCopiesAlongThePath(t *testing.T) {
	protocoltest.Check(t, `
		> nodes origin=0,0 near=80,0 far=160,0
		> set content.origins=1
		> show
		> run 1s
		> want far
		> run 2s
		> holders
		origin near far`, scheme)
}

type config struct {
	Hops int `key:"hops" default:"2" range:"1.." doc:"longest path of a message"`
}

type limited struct {
	dtn.Defaults
	*config
}

func (l limited) Offer(_ protocol.Node, held *dtn.Copy, _ *dtn.Neighbour) (priority float64, ok bool) {
	return 0, held.Hops+1 < l.Hops
}

var router = dtn.Define("limited", "floods for a few hops",
	func(c *config) dtn.Router { return limited{config: c} })

func main() { driftsim.Main(router) }

type nearFirst struct{ dtn.Base }

func (nearFirst) Offer(protocol.Node, *dtn.Copy, *dtn.Neighbour) (float64, bool) { return 0, true }

func (nearFirst) Evict(host *dtn.Host, _ *dtn.Copy) *dtn.Copy {
	return slices.MaxFunc(host.Copies(), func(a, b *dtn.Copy) int { return a.Hops - b.Hops })
}

func TestTheLimitedRouterKeepsToItsHops(t *testing.T) {
	for hops, want := range map[string]int{"2": 0, "3": 1} {
		deliveries := protocoltest.Play(t, `
			> nodes a=0,0 b=80,0 c=160,0 d=240,0
			> set protocol.hops=`+hops+`
			> show deliver
			> message a d
			> run 10s`, router)
		if len(deliveries) != want {
			t.Errorf("%s hops: %q", hops, deliveries)
		}
	}
}

func TestTheOtherRouterDeliversFromFullBuffers(t *testing.T) {
	result := run(t, dtn.Define("near-first", "", func(*struct{}) dtn.Router { return nearFirst{} }),
		"network.nodes=20", "duration=10m", "storage.capacity=3kB", "channel.model=contact")
	if m := result.Metrics.Messages; m.Delivered == 0 || m.Copies.Dropped == 0 {
		t.Errorf("%+v", m)
	}
}

func stopAndWait(p *protocol.Process) {
	if p.ID() != 0 {
		for {
			ping := p.Receive(protocol.NoTimeout)
			p.Send(ping.From, protocol.Message{Kind: "pong"})
		}
	}
	for {
		p.Send(1, protocol.Message{Kind: "ping"})
		if p.Receive(time.Second) != nil {
			p.Sleep(10 * time.Second)
		}
	}
}

var pinger = protocol.Define("pinger", "pings until it is answered",
	func(*struct{}) protocol.Machine { return protocol.Sequential(stopAndWait) }).WithDefaults("content.items=0")

func TestThePingerRestsWhenItIsAnswered(t *testing.T) {
	protocoltest.Check(t, `
		> nodes a=0,0 b=80,0
		> show send
		> run 9s
		a sends ping to b
		b sends pong to a`, pinger)
}

type state struct {
	term           int
	leads, waiting bool
}

var oneLeader = protocol.NewInvariant("at most one leader per term", func() protocol.Check[state] {
	leaders := map[int]protocol.NodeID{}
	return func(changed protocol.NodeID, states []*state) *protocol.Violation {
		s := states[changed]
		if other, found := leaders[s.term]; s.leads && found && other != changed {
			return protocol.Violated([]protocol.NodeID{other, changed}, "have both led term %d", s.term)
		}
		if s.leads {
			leaders[s.term] = changed
		}
		return nil
	}
})

var nobodyWaits = protocol.AfterHealing("nobody waits", func(states []*state, neighbours [][]protocol.NodeID) *protocol.Violation {
	for node, s := range states {
		if s != nil && s.waiting {
			return protocol.Violated([]protocol.NodeID{protocol.NodeID(node)}, "still waits")
		}
	}
	return nil
})

func TestThePropertiesCatchTheirViolations(t *testing.T) {
	for want, exposed := range map[string]state{"have both led": {leads: true}, "still waits": {waiting: true}} {
		newMachine := func(*struct{}) protocol.Machine {
			return protocol.Sequential(func(p *protocol.Process) { p.Expose(exposed) })
		}
		var definition = protocol.Define("stuck", "", newMachine).WithGoals(nobodyWaits)
		definition = definition.WithInvariants(oneLeader)
		if _, err := load(t, definition, "content.items=0", "network.nodes=2", "warmup=0", "duration=1m").Run(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q: %v", want, err)
		}
	}
}

func TestDefaultsMakeARun(t *testing.T) {
	idle := func(*struct{}) protocol.Machine { return protocol.Sequential(func(*protocol.Process) {}) }
	definition := protocol.Define("idle", "", idle).WithDefaults("content.items=0", "warmup=0", "network.nodes=30")
	if nodes := len(run(t, definition, "duration=1s").Nodes.Label); nodes != 30 {
		t.Errorf("%d nodes", nodes)
	}
}

func load(t *testing.T, definition protocol.Definition, set ...string) *experiments.Scenario {
	scenario, err := experiments.Load("", experiments.Options{Set: set, Protocols: []protocol.Definition{definition}})
	if err != nil {
		t.Fatal(err)
	}
	return scenario
}

func run(t *testing.T, definition protocol.Definition, set ...string) *results.Result {
	result, err := load(t, definition, set...).Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result
}
