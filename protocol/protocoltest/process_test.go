package protocoltest_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/protocoltest"
)

func straightLine(code func(*protocol.Process)) protocol.Definition {
	newMachine := func(*struct{}) protocol.Machine { return protocol.Sequential(code) }
	return protocol.Define("test", "for a test", newMachine).WithDefaults("content.items=0")
}

// stopAndWait is the example of docs/guides/writing-a-protocol.md, with its outcomes as decisions.
func stopAndWait(p *protocol.Process) {
	if p.ID() != 0 {
		for {
			ping := p.Receive(protocol.NoTimeout)
			p.Send(ping.From, protocol.Message{Kind: "pong", Body: ping.Body})
		}
	}
	for number := 1; number <= 3; number++ {
		p.Send(1, protocol.Message{Kind: "ping", Body: number})
		for p.Receive(time.Second) == nil {
			p.Decide(protocol.NoItem, "repeat", "no pong")
			p.Send(1, protocol.Message{Kind: "ping", Body: number})
		}
		p.Decide(protocol.NoItem, "rest", fmt.Sprint("pong ", number))
		p.Sleep(10 * time.Second)
	}
}

func TestStraightLineCodeBlocksTimesOutAndRestarts(t *testing.T) {
	for _, dispatch := range []string{"inline", "goroutine"} {
		protocoltest.Check(t, `
			> nodes a=0,0 b=80,0
			> set engine.dispatch=`+dispatch+`
			> show time decide
			> run 5s
			0.002 a decides: pong 1: rest
			> crash b
			> run 7500ms
			11.002 a decides: no pong: repeat
			12.002 a decides: no pong: repeat
			> recover b
			> run 1m
			13.002 a decides: no pong: repeat
			13.005 a decides: pong 2: rest
			23.007 a decides: pong 3: rest`, straightLine(stopAndWait))
	}
}

func TestWhatComesDuringASleepWaitsInTheMailbox(t *testing.T) {
	protocoltest.Check(t, `
		> nodes a=0,0 b=80,0
		> show time observe count
		> run 1m
		0.001 b counts mailbox_overflow: 1
		1.000 b observes in order: 4096`, straightLine(func(p *protocol.Process) {
		if p.ID() == 0 {
			for number := range 4097 {
				p.Send(1, protocol.Message{Body: number})
			}
			return
		}
		p.Sleep(time.Second)
		count := 0
		for packet := p.Receive(0); packet != nil && packet.Body == count; packet = p.Receive(0) {
			count++
		}
		p.Observe("in order", float64(count))
	}))
}

func TestAProcessEndsWithItsNodeAndWithTheRun(t *testing.T) {
	var story []string
	protocoltest.Play(t, `
		> nodes a=0,0 b=80,0
		> run 1s
		> crash b
		> run 2s`, straightLine(func(p *protocol.Process) {
		label := p.Label(p.ID())
		defer func() { story = append(story, label+" ends") }()
		p.Sleep(2 * time.Second)
		story = append(story, label+" wakes")
		p.Next(protocol.NoTimeout)
	}))
	if got := fmt.Sprint(story); got != "[b ends a wakes a ends]" {
		t.Error(got)
	}
}

func TestWhatAProcessKeepsWhileItWaitsStaysItsOwn(t *testing.T) {
	for _, engine := range []string{"dispatch=inline", "dispatch=goroutine", "regions=3"} {
		protocoltest.Check(t, `
			> nodes a=0,0 b=80,0 c=160,0
			> set engine.`+engine+`
			> show decide
			> run 1500ms
			a decides: [1]: list
			> crash b
			> run 5s
			a decides: done: end
			c decides: [1]: list
			c decides: done: end`, straightLine(func(p *protocol.Process) {
			defer p.Decide(protocol.NoItem, "end", "done")
			neighbours, decide := p.Neighbours(), p.Decide
			p.Sleep(time.Duration(p.ID()+1) * time.Second)
			if p.ID() == 0 {
				p.Neighbours()[0] = 7
			}
			decide(protocol.NoItem, "list", fmt.Sprint(neighbours))
			p.Sleep(time.Second)
		}))
	}
}
