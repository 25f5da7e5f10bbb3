package dtn_test

import (
	"strings"
	"testing"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/dtn"
)

func TestACopyThatExpiresOnItsWayIsVoid(t *testing.T) {
	// The transfer takes four seconds.
	keys := events(t, "0 CONN 0 1 up\n1 C M1 0 1 50000\n20 CONN 0 1 down\n") + "channel.data_rate=0.1 "
	for _, channel := range []string{"contact", "ideal"} {
		for ttl, want := range map[string]struct {
			delivered int64
			expired   float64
		}{"2s": {0, 2}, "10s": {1, 1}} {
			m := simulate(t, define(flooding{}), keys+"channel.model="+channel+" messages.ttl="+ttl).Metrics
			if m.Messages.Relayed != want.delivered || m.Counters["expired"] != want.expired {
				t.Errorf("%s, %s: %d transfers and %v, want %+v", channel, ttl, m.Messages.Relayed, m.Counters, want)
			}
		}
	}
}

// The addressee does not store a message, so it needs no room for it. The ONE asks for room all the same.
func TestAMessageLargerThanABuffer(t *testing.T) {
	keys := events(t, "0 CONN 0 1 up\n0 CONN 0 2 up\n1 C M1 0 1 5000\n9 CONN 0 1 down\n")
	const smallSource, smallOthers = `[{nodes=1,capacity="1kB"},{nodes=2}]`, `[{nodes=1},{nodes=2,capacity="1kB"}]`
	for _, c := range []struct {
		channel, groups string
		transfers       int64
		warning         string
	}{
		{"ideal", smallOthers, 1, ""},
		{"contact", smallOthers, 0, "addressee's whole buffer"},
		{"ideal", smallSource, 0, "source's whole buffer"},
		{"contact", smallSource, 0, "source's whole buffer"},
		{"contact", `[{nodes=3,capacity="5kB"}]`, 2, ""},
	} {
		result := simulate(t, define(flooding{}), keys+"channel.model="+c.channel+" network.groups="+c.groups)
		m, warnings := result.Metrics.Messages, strings.Join(result.Warnings, "")
		if m.Relayed != c.transfers || m.Delivered != min(c.transfers, 1) ||
			!strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%+v: %d transfers, %d delivered, and the warnings %q", c, m.Relayed, m.Delivered, warnings)
		}
	}
}

func TestDuplicatesMakeNoFurtherTransfers(t *testing.T) {
	keys := events(t, "0 CONN 0 1 up\n0 CONN 1 2 up\n1 C M1 0 2 5000\n9 CONN 0 1 down\n") + "faults.duplicate=1 "
	for _, channel := range []string{"contact", "ideal", "dcf", "links"} {
		m := simulate(t, define(flooding{}), keys+"channel.model="+channel).Metrics.Messages
		if m.Delivered != 1 || m.Relayed != 2 || m.Copies.Started != 2 {
			t.Errorf("%s: %d transfers started, %d ended and %d delivered", channel, m.Copies.Started, m.Relayed, m.Delivered)
		}
	}
}

func TestAMessageIsNotSentOverAndOverToANodeWhoseClockHasItExpired(t *testing.T) {
	keys := events(t, "0 CONN 0 1 up\n5 C M1 0 1 5000\n30 CONN 0 1 down\n") +
		"messages.ttl=10 channel.data_rate=1 faults.schedule=[{at=0,clock=[1],rate=5}] "
	for _, channel := range []string{"contact", "ideal"} {
		if m := simulate(t, define(flooding{}), keys+"channel.model="+channel).Metrics.Messages; m.Copies.Started > 1 {
			t.Errorf("%s: %d transfers started", channel, m.Copies.Started)
		}
	}
}

type sociable struct{ flooding }

func (sociable) Meet(node protocol.Node, _ *dtn.Neighbour) { node.Count("met", 1) }

func TestAContactThatLastsNoTimeIsAMeetingAndCarriesNothing(t *testing.T) {
	keys := events(t, "1 C M1 0 1 1\n5 CONN 0 1 up\n5 CONN 0 1 down\n5 CONN 0 2 up\n5 CONN 0 2 down\n"+
		"7 CONN 1 0 up\n7 CONN 1 0 down\n") + "duration=10 "
	for more, meetings := range map[string]float64{
		"channel.model=contact": 6,
		"channel.model=contact faults.schedule=[{at=6,crash=[1]}]":     4,
		"channel.model=contact faults.schedule=[{at=2,partition=[2]}]": 4,
		// No summary can cross it.
		"channel.model=ideal": 0,
	} {
		m := simulate(t, define(sociable{}), keys+more).Metrics
		if m.Counters["met"] != meetings || m.Counters["aborted"] != 0 || m.Messages.Reachable != 0 || len(m.Air) > 0 {
			t.Errorf("%s: %v, %d reachable, and sent %v", more, m.Counters, m.Messages.Reachable, m.Air)
		}
	}
}
