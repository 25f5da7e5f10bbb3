package run

import (
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

func TestTheBoundAllowsForTheGrayZone(t *testing.T) {
	keys := "protocol.name=aodv duration=10 channel.model=sinr channel.data_rate=6" +
		" mobility.file=" + writeFile(t, "far.csv", "node,x,y\n0,0,0\n1,130,0\n") +
		" messages.file=" + writeFile(t, "message.csv", "time,from,to,size\n1,0,1,500\n")
	for grayZone, want := range map[string]int64{"true": 1, "false": 0} {
		if m := metrics(t, keys+" channel.gray_zone="+grayZone).Messages; m.Delivered != want || m.Reachable != want {
			t.Errorf("gray_zone=%s: %d delivered and %d reachable, want %d", grayZone, m.Delivered, m.Reachable, want)
		}
	}
}

// tardy sends a message to its addressee after ten seconds, expired or not.
type tardy struct{ message *protocol.UserMessage }

func (m *tardy) Handle(node protocol.Node, e *protocol.Event) {
	switch e.Kind {
	case protocol.Created:
		m.message = e.UserMessage
		node.SetTimer(10*time.Second, protocol.Timer{})
	case protocol.TimerFired:
		node.Send(m.message.To, protocol.Message{Kind: "data", Size: 1, Body: m.message})
	case protocol.Received:
		node.Arrived(e.Packet.Body.(*protocol.UserMessage), 1)
	default:
	}
}

func TestAMessageThatArrivesAfterItsTimeHasATrueBoundAndAWarning(t *testing.T) {
	file := writeFile(t, "events.txt", "1 C M1 0 1 100\n8 CONN 0 1 up\n20 CONN 0 1 down\n")
	definition := protocol.Define("tardy", "", func(*struct{}) protocol.Machine { return &tardy{} })
	keys := "content.items=0 warmup=0 channel.model=ideal messages.ttl=2s mobility.file=" + file + " messages.file=" + file
	result := simulate(t, load(t, keys, definition), Options{})
	if d := result.Deliveries[0]; d.Earliest != 3 || !(d.Delivered > 11) || result.Metrics.Messages.Reachable != 1 ||
		!strings.Contains(strings.Join(result.Warnings, ""), "after their time to live") {
		t.Errorf("%+v, and the warnings %q", d, result.Warnings)
	}
}
