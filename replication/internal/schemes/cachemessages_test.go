package schemes_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/driftsim/driftsim/experiments"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/protocoltest"
	"github.com/driftsim/driftsim/replication"
)

// say puts a line into the transcript.
func say(c *replication.Cache, format string, args ...any) {
	c.Node().Decide(protocol.NoItem, fmt.Sprintf(format, args...), "says")
}

func TestControlMessagesAreRoutedOrFloodedAndPaidFor(t *testing.T) {
	protocoltest.Check(t, `
		> nodes a=0,0 b=80,0 c=160,0 d=240,0 far=900,0
		> show decide
		> run 1s
		a decides: says: routes: true false
		d decides: says: reply from 0 by 2 over 3: hello
		> run 2s
		b decides: says: news from 0 by 0 over 1: <nil>
		c decides: says: news from 0 by 1 over 2: <nil>`, schemeOf(func(c *replication.Cache, e replication.Event) {
		switch {
		case e.Kind == replication.Start && c.Node().ID() == 0:
			// The kind is that of a built-in message, which must do no harm.
			message := protocol.Message{Kind: "reply", Body: "hello"}
			say(c, "routes: %v %v", c.Send(3, message), c.Send(4, message))
			c.SetTimer(2 * time.Second)
		case e.Kind == replication.TimerFired:
			c.Broadcast(2, protocol.Message{Kind: "news"})
		case e.Kind == replication.Received:
			say(c, "%s from %d by %d over %d: %v", e.Message.Kind, e.Sender, e.Neighbour, e.Hops, e.Message.Body)
		}
	}))
}

func TestAttachmentsTravelBothWaysAndBystandersOverhear(t *testing.T) {
	protocoltest.Check(t, `
		> nodes o=0,0 a=80,0 b=160,0 aside=80,80
		> set content.origins=1
		> show decide
		> want b
		> run 1s
		o decides: says: hit ba, 2 and 0 hops, [2 1 0]
		a decides: says: passing bao, 1 and 1 hops, [2 1 0]
		b decides: says: obtained baoa, 0 and 2 hops, [2 1 0]
		aside decides: says: overheard baoa, 2 and 2 hops, [2 1 0]
		> holders
		o aside`, schemeOf(func(c *replication.Cache, e replication.Event) {
		carried, _ := e.Attached.(string)
		names := map[replication.EventKind]string{replication.Hit: "hit", replication.Passing: "passing",
			replication.Obtained: "obtained", replication.Overheard: "overheard"}
		switch {
		case e.Kind == replication.Start:
			c.Watch(replication.Replying, replication.Overheard)
		case e.Kind == replication.Routing || e.Kind == replication.Replying:
			c.Attach(carried+c.Node().Label(c.Node().ID()), 1)
		case names[e.Kind] != "":
			say(c, "%s %s, %d and %d hops, %v", names[e.Kind], carried, e.ToRequester, e.ToServer, c.Path())
		}
		if e.Kind == replication.Overheard {
			c.Keep(e.Item)
		}
	}))
}

func TestAnItemHasOneTimer(t *testing.T) {
	protocoltest.Check(t, `
		> nodes a=0,0
		> set content.items=3
		> show decide time
		> run 9s
		2.000 a decides: says: 1
		3.000 a decides: says: 0`, schemeOf(func(c *replication.Cache, e replication.Event) {
		if e.Kind == replication.Start {
			for i, item := range []int{0, 1, 0, 2} {
				c.SetItemTimer(item, time.Duration(i+1)*time.Second)
			}
			c.CancelItemTimer(2)
		}
		if e.Kind == replication.ItemTimerFired {
			say(c, "%d", e.Item)
		}
	}))
}

func runOwn(t *testing.T, scheme protocol.Definition, set ...string) map[string]float64 {
	t.Helper()
	set = append(set, "network.nodes=12", "channel.model=ideal", "warmup=0", "duration=200", "content.size=1kB")
	s, err := experiments.Load("", experiments.Options{Protocols: []protocol.Definition{scheme}, Set: set})
	if err != nil {
		t.Fatal(err)
	}
	result, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return result.Metrics.Values()
}

func TestWhatAPolicyAddsIsChargedOnEveryHop(t *testing.T) {
	v := runOwn(t, schemeOf(func(c *replication.Cache, e replication.Event) {
		switch {
		case e.Kind == replication.Start:
			c.Watch(replication.Replying)
			c.Broadcast(1, protocol.Message{Kind: "hi", Size: 6})
		case e.Kind == replication.Routing && e.ToRequester == 0:
			c.Attach(1, 10)
		case e.Kind == replication.Replying && e.ToServer == 0:
			c.Attach(1, 20)
		}
	}))
	for kind, want := range map[string]float64{"hi": 64 + 6, "request": 64 + 10, "reply": 1000 + 20} {
		if got := v["air."+kind+".bytes"] / v["air."+kind+".count"]; got != want {
			t.Errorf("a %s takes %v bytes, want %v", kind, got, want)
		}
	}
}

// A policy of an earlier release may draw a random number at every event, so it must get no further ones.
func TestNewKindsOfEventComeOnlyIfAskedFor(t *testing.T) {
	v := runOwn(t, schemeOf(func(c *replication.Cache, e replication.Event) {
		if e.Kind > replication.TimerFired {
			t.Errorf("got an event of kind %d", e.Kind)
		}
		if e.Kind == replication.Passing {
			c.Give(e.Item, e.Neighbour)
		}
	}), "content.validity=50")
	if v["air.copy.count"] == 0 {
		t.Error("no reply was forwarded")
	}
}

func TestAPolicysKeyMayHaveTheNameOfALaterKeyOfTheSearch(t *testing.T) {
	type config struct {
		Period string `key:"hello_period" default:"often"`
	}
	scheme := replication.Define("mine", "a test", func(c *config) replication.Policy {
		return policyFunc(func(cache *replication.Cache, _ replication.Event) { cache.Node().Count(c.Period, 1) })
	})
	v := runOwn(t, scheme, "protocol.hello_period=seldom", "protocol.discovery=clusters")
	if v["counters.seldom"] == 0 || v["air.hello.count"] != 12*200/10 {
		t.Errorf("the policy counted %v, and there were %v hellos", v["counters.seldom"], v["air.hello.count"])
	}
}

// A Cache and an Event were comparable when they were released.
var _ = map[replication.Cache]map[replication.Event]bool{}
