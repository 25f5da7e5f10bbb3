package dtn_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
	"github.com/driftsim/driftsim/results"
)

func load(t *testing.T, definition protocol.Definition, keys string) *experiments.Scenario {
	t.Helper()
	s, err := experiments.Load("", experiments.Options{
		Protocols: []protocol.Definition{definition}, Set: strings.Fields(keys), Workers: 1,
	})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func simulate(t *testing.T, definition protocol.Definition, keys string) *results.Result {
	t.Helper()
	result, err := load(t, definition, keys).Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func define(router dtn.Router) protocol.Definition {
	return dtn.Define("test", "", func(*struct{}) dtn.Router { return router })
}

// events gives the keys that take contacts and messages from some of The ONE's external events.
func events(t *testing.T, lines string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "events.txt")
	if err := os.WriteFile(path, []byte(lines), 0o600); err != nil {
		t.Fatal(err)
	}
	return " mobility.file=" + path + " messages.file=" + path + " "
}

// picky has several priorities, classes that tie, tickets that change a copy's class, and refusals.
type picky struct{ dtn.Defaults }

func (picky) Tickets() int { return 6 }

func (picky) Split(tickets int) (kept, given int) { return tickets - 1, tickets - 1 }

func (picky) Accept(node protocol.Node, offered *dtn.Copy) bool {
	return (offered.Number+int(node.ID()))%7 != 0
}

func (picky) Offer(node protocol.Node, held *dtn.Copy, to *dtn.Neighbour) (float64, bool) {
	node.Count("asked", 1)
	return float64((int(to.ID) + held.Tickets) % 2), held.Tickets > 1
}

type classified struct{ picky }

func (classified) OfferClass(held *dtn.Copy) int { return held.Tickets }

// checked fails its test if an event leaves the books of its carrier wrong. On contact an event changes
// the neighbours' carriers too, so those are checked as well.
type checked struct {
	protocol.Machine
	t       *testing.T
	started map[protocol.NodeID]protocol.Machine // nil off contact
}

func (c checked) Handle(node protocol.Node, event *protocol.Event) {
	c.Machine.Handle(node, event)
	err := dtn.CheckCarrier(c.Machine)
	if c.started != nil {
		c.started[node.ID()] = c.Machine
		for _, neighbour := range node.Neighbours() {
			if other := c.started[neighbour]; other != nil && err == nil {
				err = dtn.CheckCarrier(other)
			}
		}
	}
	if err != nil && !c.t.Failed() {
		c.t.Errorf("at %v: %v", node.Now(), err)
	}
}

func TestClassesAndBacklogsChangeNoTransfer(t *testing.T) {
	const base = `content.items=0 warmup=0 network.nodes=8 network.width=400 network.height=200 mobility.speed=10
		mobility.pause=0 duration=30 messages.interval=0.15s messages.ttl=25s channel.data_rate=0.2 faults.loss=0.05
		faults.uptime=30s faults.downtime=1s storage.capacity=50kB`
	for _, channel := range []string{"contact", "ideal"} {
		for _, eviction := range []string{"fifo", "lfu", "random"} {
			var started map[protocol.NodeID]protocol.Machine
			if channel == "contact" {
				started = map[protocol.NodeID]protocol.Machine{}
			}
			fast := protocol.Define("test", "", func(config *struct{}) protocol.Machine {
				return checked{define(classified{}).NewMachine(config), t, started}
			})
			keys := base + " channel.model=" + channel + " storage.eviction=" + eviction
			got, want := simulate(t, fast, keys), simulate(t, define(picky{}), keys)
			if m := got.Metrics; m.Messages.Relayed != want.Metrics.Messages.Relayed || m.Counters["dropped"] == 0 ||
				fmt.Sprint(got.Deliveries) != fmt.Sprint(want.Deliveries) {
				t.Errorf("%s, %s: got %+v, want %+v", channel, eviction, m.Messages, want.Metrics.Messages)
			}
		}
	}
}

type flooding struct{ dtn.Defaults }

func (flooding) OfferClass(*dtn.Copy) int { return 0 }

func (flooding) Offer(node protocol.Node, _ *dtn.Copy, _ *dtn.Neighbour) (float64, bool) {
	node.Count("asked", 1)
	return 0, true
}

func TestAClassifierIsAskedOnceForEachTransfer(t *testing.T) {
	const messages = 1000
	var lines strings.Builder
	lines.WriteString("0 CONN 1 2 up\n0.5 CONN 1 2 down\n")
	for i := range messages {
		fmt.Fprintf(&lines, "1 C M%d 0 2 100\n", i)
	}
	lines.WriteString("2 CONN 0 1 up\n")
	for _, channel := range []string{"contact", "ideal"} {
		m := simulate(t, define(flooding{}), events(t, lines.String())+"duration=40 channel.model="+channel).Metrics
		if m.Messages.Relayed != messages || m.Counters["asked"] != messages {
			t.Errorf("%s: %d transfers, and Offer was asked %g times", channel, m.Messages.Relayed, m.Counters["asked"])
		}
	}
}
