package routers_test

import (
	"testing"

	"github.com/driftsim/driftsim/protocol/protocoltest"
)

// A kilobyte takes a second on this link.
const contact = "> set channel.model=contact channel.data_rate=0.008\n"

func TestEpidemicStoresCarriesAndForwards(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=epidemic
		> nodes a=0,0 b=80,0 c=500,0 d=580,0
		> show time send deliver detail
		> message a d
		> run 10s
		0.000 a shows: holds 1
		0.001 a sends data to b
		1.001 b shows: holds 1
		> move b=420,0
		> run 10s
		10.001 b sends data to c
		11.001 c shows: holds 1
		11.002 c sends data to d
		12.002 d is delivered message 1 from a on hop 3
		# The addressee remembers the message, and takes it no more.
		> move a=600,0
		> run 10s`)
}

func TestDirectWaitsForTheAddressee(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=direct
		> nodes a=0,0 b=80,0 c=160,0
		> show send deliver
		> message a c
		> run 10s
		> move c=0,80
		> run 10s
		a sends data to c
		c is delivered message 1 from a on hop 1`)
}

func TestFirstContactHandsOneCopyOnAndNeverBack(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=first-contact
		> nodes a=0,0 b=80,0 c=160,0 d=900,0
		> show send detail
		> message a d
		> run 10s
		a shows: holds 1
		a sends data to b
		b shows: holds 1
		a shows: nothing
		b sends data to c
		c shows: holds 1
		b shows: nothing
		> move a=160,80
		> run 10s`)
}

func TestSprayAndWaitHalvesItsTickets(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=spray-and-wait protocol.copies=5
		> nodes a=0,0 b=80,0 c=160,0 d=240,0 e=900,0
		> show detail deliver
		> message a e
		> run 10s
		a shows: holds 1 (5 tickets)
		b shows: holds 1 (2 tickets)
		a shows: holds 1 (3 tickets)
		c shows: holds 1
		b shows: holds 1
		# With one ticket, c gives d nothing and waits.
		> move e=160,80
		> run 10s
		e is delivered message 1 from a on hop 3`)
}

func TestSourceSprayGivesOneTicketAtATime(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=spray-and-wait protocol.binary=false
		> nodes a=0,0 b=80,0 c=160,0 d=900,0
		> show detail
		> message a d
		> run 10s
		a shows: holds 1 (6 tickets)
		b shows: holds 1
		a shows: holds 1 (5 tickets)`)
}

func TestProphetFollowsPastMeetings(t *testing.T) {
	for _, channel := range []string{"contact", "airtime"} {
		protocoltest.Check(t, `
			> set protocol.name=prophet channel.model=`+channel+`
			> nodes a=0,0 b=500,0 c=1000,0 d=1080,0 stranger=0,80
			> show send:data
			> message a d
			> run 10s
			# b hears of d from c, which has met it.
			> move d=2000,0
			> move b=920,0
			> run 10s
			> move b=80,0
			> run 10s
			a sends data to b
			> move c=160,0
			> run 10s
			b sends data to c`)
	}
}

func TestTheSenderKeepsTheLinkButDeliveriesComeFirst(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=epidemic
		> nodes a=0,0 b=80,0 far=900,0
		> show send
		> message a far
		> run 100ms
		a sends data to b
		> message a far
		> message b far
		> message b a
		> show carry deliver
		> run 10s
		b takes message 1 on hop 1
		a is delivered message 4 from b on hop 1
		a takes message 3 on hop 1
		b takes message 2 on hop 1`)
}

func TestAFullBufferDropsTheOldestThatIsNotBeingSent(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=epidemic storage.capacity=2kB
		> nodes a=0,0 b=80,0 far=900,0
		> show deliver
		> message a far
		> run 100ms
		> show detail
		> message a far
		> message a far
		> message a far 3kB
		> run 100ms
		a shows: holds 1, 2
		a shows: holds 1, 3`)
}

func TestEvictionCanGoByUse(t *testing.T) {
	for eviction, left := range map[string]string{"auto": "2, 3", "fifo": "2, 3", "lru": "1, 3", "lfu": "1, 3"} {
		protocoltest.Check(t, contact+`
			> set protocol.name=direct storage.capacity=2kB storage.eviction=`+eviction+`
			> nodes a=0,0 b=80,0 far=900,0
			> show deliver
			> message a b
			> message a far
			> run 10s
			b is delivered message 1 from a on hop 1
			> show detail
			> message a far
			> run 1s
			a shows: holds `+left)
	}
}

func TestABrokenLinkLosesTheBytesAndMessagesExpire(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=epidemic messages.ttl=1m
		> nodes a=0,0 b=80,0 far=900,0
		> show time detail
		> message a far
		> run 900ms
		0.000 a shows: holds 1
		> move b=300,0
		> run 1100ms
		> move b=80,0
		> run 2m
		3.001 b shows: holds 1
		60.000 a shows: nothing
		60.000 b shows: nothing`)
}

func TestTheBufferOutlastsACrash(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=direct
		> nodes a=0,0 b=80,0
		> show deliver
		> message a b
		> run 500ms
		> crash a
		> run 10s
		> recover a
		> run 10s
		b is delivered message 1 from a on hop 1`)
}

func TestOnOtherChannelsKnowledgeIsSent(t *testing.T) {
	protocoltest.Check(t, `
		> set protocol.name=epidemic
		> nodes a=0,0 b=80,0 c=900,0 far=2000,0
		> show send
		> message a far
		> run 10s
		a sends summary to b
		b sends summary to a
		a sends offer to b
		b sends accept to a
		a sends data to b
		# Both offer the message to c, which takes it once.
		> move c=40,40
		> run 10s
		a sends summary to c
		b sends summary to c
		c sends summary to a
		c sends summary to b
		a sends offer to c
		b sends offer to c
		c sends accept to a
		c sends defer to b
		a sends data to c
		b sends offer to c
		c sends refuse to b
		# A summary that lists the message spares the offer.
		> move b=0,500
		> run 1s
		> move b=0,-90
		> run 10s
		a sends summary to b
		b sends summary to a`)
}

func TestSprayAndFocusHandsItsLastTicketToNewerNews(t *testing.T) {
	for _, channel := range []string{"contact", "ideal"} {
		protocoltest.Check(t, `
			> set protocol.name=spray-and-focus protocol.copies=2 protocol.lead=10s protocol.transit=30s
			> set channel.model=`+channel+`
			> nodes a=0,0 b=80,0 c=1000,0 d=1080,0 stranger=3000,0
			> show detail
			> message a d
			> run 100s
			a shows: holds 1 (2 tickets)
			b shows: holds 1
			a shows: holds 1
			> move d=2000,0
			> move stranger=-80,0
			> run 10s
			# b learns from c when c saw d, but counts that as 30 s older, so c still leads by more than 10 s.
			> move a=-160,0
			> move c=160,0
			> run 10s
			c shows: holds 1
			b shows: nothing`)
	}
}

func TestBubbleRapClimbsToCentralNodesAndThenStaysInTheCommunity(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=bubble-rap protocol.familiar=20s
		> nodes a=0,0 loner=500,500 hub=1000,0 x=1080,0 y=920,0 z=1000,80 friend=3000,0 to=3080,0
		> show detail
		> run 10s
		> move hub=1000,500
		> run 20s
		# friend and to have been together long enough to be a community.
		> move to=4000,0
		> message a to
		> move loner=0,80
		> run 5s
		a shows: holds 1
		> move hub=80,-50
		> run 5s
		hub shows: holds 1
		> move friend=160,-80
		> run 5s
		friend shows: holds 1
		hub shows: nothing
		# a still has its copy, and gives hub another.
		hub shows: holds 1`)
}

func TestMaxPropDeletesWhatIsAcknowledgedAndSendsNothingTwice(t *testing.T) {
	protocoltest.Check(t, contact+`
		> set protocol.name=maxprop storage.capacity=1kB
		> nodes a=0,0 b=80,0 to=900,0
		> show detail
		> message a to
		> run 5s
		a shows: holds 1
		b shows: holds 1
		> move b=500,0
		> message b to
		> run 5s
		b shows: holds 2
		> move b=850,0
		> run 5s
		b shows: nothing
		# a has given b the first message before.
		> move b=80,0
		> run 5s
		> move to=0,80
		> run 5s
		a shows: nothing`)
}
