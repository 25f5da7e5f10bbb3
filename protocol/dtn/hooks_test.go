package dtn_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
	"github.com/driftsim/driftsim/protocol/protocoltest"
)

// A kilobyte takes a second on this link.
const slowContact = "> set channel.model=contact channel.data_rate=0.008\n"

// hooked floods, and has hooks that do nothing.
type hooked struct{ dtn.Base }

func (hooked) Offer(protocol.Node, *dtn.Copy, *dtn.Neighbour) (float64, bool) { return 0, true }

// talkative reports every hook as a decision, and hands on a state that grows with each hop.
type talkative struct{ hooked }

func say(host *dtn.Host, what, format string, args ...any) {
	host.Decide(protocol.NoItem, what, fmt.Sprintf(format, args...))
}

func (talkative) Stored(host *dtn.Host, held *dtn.Copy) {
	if held.Hops == 0 {
		held.State = "new"
	}
	say(host, "stored", "%v from %d, %d bytes used", held.State, held.Sender(), host.Used())
}

func (talkative) Divide(_ *dtn.Host, held, given *dtn.Copy, to *dtn.Neighbour) int {
	given.State = fmt.Sprint(held.State, "+", to.ID)
	return 1
}

func (talkative) Sent(host *dtn.Host, held *dtn.Copy, to *dtn.Neighbour) {
	say(host, "sent", "%v to %d", held.State, to.ID)
}

func (talkative) Delivered(host *dtn.Host, arrived *dtn.Copy) {
	say(host, "delivered", "%v by %v", arrived.State, arrived.Path())
}

func (talkative) Part(host *dtn.Host, neighbour *dtn.Neighbour, contact dtn.Contact) {
	say(host, "part", "%d since %.0f with %d bytes", neighbour.ID, contact.Since.Seconds(), contact.Carried)
}

func TestHooksFollowCopiesAndLinksOnEveryKindOfChannel(t *testing.T) {
	for _, channel := range []string{"contact", "ideal"} {
		protocoltest.Check(t, `
			> set channel.model=`+channel+`
			> nodes a=0,0 b=80,0 c=900,0
			> show decide
			> message a c
			> run 5s
			a decides: new from -1, 1000 bytes used: stored
			b decides: new+1 from 0, 1000 bytes used: stored
			a decides: new to 1: sent
			> move b=850,0
			> run 5s
			a decides: 1 since 0 with 1000 bytes: part
			b decides: 0 since 0 with 1000 bytes: part
			c decides: new+1+2 by [0 1 2]: delivered
			b decides: new+1 to 2: sent`, define(talkative{}))
	}
}

func TestAContactCountsThePartOfATransferThatItCutShort(t *testing.T) {
	protocoltest.Check(t, slowContact+`
		> nodes a=0,0 b=80,0 far=900,0
		> show decide:part
		> message a far
		> message a far
		> run 1501ms
		> move b=300,0
		> run 1s
		a decides: 1 since 0 with 1499 bytes: part
		b decides: 0 since 0 with 1499 bytes: part`, define(talkative{}))
}

// choosy drops the largest copy, which may be the incoming one, and delivers the largest first.
type choosy struct{ dtn.Base }

func (choosy) Offer(protocol.Node, *dtn.Copy, *dtn.Neighbour) (float64, bool) { return 0, false }

func (choosy) DeliveryPriority(_ *dtn.Host, held *dtn.Copy) float64 { return float64(held.Size) }

func (choosy) Evict(host *dtn.Host, incoming *dtn.Copy) *dtn.Copy {
	largest := incoming
	for _, held := range host.Copies() {
		if held.Size > largest.Size {
			largest = held
		}
	}
	return largest
}

func TestARouterOrdersItsDropsAndDeliveries(t *testing.T) {
	protocoltest.Check(t, slowContact+`
		> set storage.capacity=1000B
		> nodes a=0,0 b=900,0
		> show detail
		> message a b 100B
		> message a b 600B
		> message a b 200B
		> message a b 300B
		> message a b 500B
		> run 1s
		a shows: holds 1
		a shows: holds 1, 2
		a shows: holds 1, 2, 3
		a shows: holds 1, 3, 4
		> show deliver
		> move b=80,0
		> run 10s
		b is delivered message 4 from a on hop 1
		b is delivered message 3 from a on hop 1
		b is delivered message 1 from a on hop 1`, define(choosy{}))
}

// patient offers its copies from the third second to the tenth, and then deletes them.
type patient struct{ dtn.Base }

func (patient) Start(host *dtn.Host) { host.WakeAfter(3 * time.Second) }

func (patient) Offer(node protocol.Node, _ *dtn.Copy, _ *dtn.Neighbour) (float64, bool) {
	return 0, node.Now() >= 3*time.Second && node.Now() < 10*time.Second
}

func (patient) Wake(host *dtn.Host) {
	if host.Now() < 10*time.Second {
		host.WakeAfter(7 * time.Second)
		return
	}
	for _, held := range host.Copies() {
		host.Delete(held)
	}
}

func TestARouterWakesAndDeletes(t *testing.T) {
	for _, channel := range []string{"contact", "ideal"} {
		protocoltest.Check(t, `
			> set channel.model=`+channel+`
			> nodes a=0,0 b=80,0 far=900,0
			> show time detail
			> message a far
			> run 20s
			0.000 a shows: holds 1
			3.00* b shows: holds 1
			10.000 a shows: nothing
			10.000 b shows: nothing`, define(patient{}))
	}
}

func TestOptionsDeleteWhatHasBeenDelivered(t *testing.T) {
	const story = `
		> nodes a=0,0 b=80,0 c=0,80 to=900,0
		> show deliver
		> message a to
		> run 5s
		> show detail
		> move a=850,0
		> run 5s
		> move a=160,0
		> run 5s
		> move c=900,80
		> run 5s`
	for _, channel := range []string{"contact", "ideal"} {
		for key, want := range map[string]string{
			"send_order=random": "",
			// a takes the message again from b, which knows no better.
			"delete_delivered=true": "a shows: nothing, a shows: holds 1, c shows: nothing",
			"acknowledge=true":      "a shows: nothing, b shows: nothing, c shows: nothing",
		} {
			lines := protocoltest.Play(t, "> set protocol.name=epidemic channel.model="+channel+" protocol."+key+story)
			if got := strings.Join(lines, ", "); got != want {
				t.Errorf("%s on %s: %s", key, channel, got)
			}
		}
	}
}

func TestFIFOSendsInTheOrderOfArrival(t *testing.T) {
	commands := "> set protocol.name=epidemic protocol.send_order=fifo\n> nodes a=0,0 b=500,0 far=900,0\n> show carry\n" +
		strings.Repeat("> message a far\n", 8) + "> run 1s\n> move b=80,0\n> run 20s"
	lines := protocoltest.Play(t, slowContact+commands)
	for i := range 8 {
		if want := fmt.Sprintf("b takes message %d on hop 1", i+1); len(lines) != 8 || lines[i] != want {
			t.Fatalf("got %q", lines)
		}
	}
}

// unaware has methods with the names of hooks, as a router from before there were any may have.
type unaware struct{ flooding }

func (unaware) Sent(protocol.Node, *dtn.Copy, *dtn.Neighbour) { panic("not a hook") }

func (unaware) Start() { panic("not a hook") }

func TestHooksThatDoNothingChangeNoTransfer(t *testing.T) {
	keys := "network.nodes=10 network.width=500 network.height=200 mobility.speed=10 duration=60 messages.interval=1 " +
		"storage.capacity=9kB channel.model=ideal"
	if a, b := simulate(t, define(hooked{}), keys), simulate(t, define(unaware{}), keys); a.Digest != b.Digest {
		t.Errorf("%+v differs from %+v", a.Metrics.Messages, b.Metrics.Messages)
	}
}

type misspelt struct{ hooked }

func (misspelt) Part(*dtn.Host) {}

func TestAHookWithTheWrongSignatureStopsTheRun(t *testing.T) {
	_, err := load(t, define(misspelt{}), "network.nodes=2 duration=1").Run(t.Context())
	if err == nil || !strings.Contains(err.Error(), "misspelt embeds dtn.Base but is no dtn.Hooks") {
		t.Errorf("got %v", err)
	}
}
