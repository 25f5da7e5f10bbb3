package dtn

import (
	"fmt"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Hooks is a [Router] that also follows its links and copies, and takes part in more of the carrier's
// decisions. It embeds [Base] in place of [Defaults], and has its own version of any of these methods.
//
// A hook may read and change the buffer through its [Host], and may change the State of a held copy.
// The carrier asks for the router's Summary again after Start, Stored, Sent, Delivered, Part and Wake.
type Hooks interface {
	Router

	// Start is called when the node enters the network, and again when it returns. Links that it had
	// when it left end without Part.
	Start(host *Host)
	// Stored is called when a copy has entered the buffer. Its Hops is 0 if it was created here.
	// The hook may set its Tickets.
	Stored(host *Host, held *Copy)
	// Divide takes the place of Split. It sets the Tickets and State of the copy that a neighbour would
	// get, and returns the tickets that the sender keeps once that has arrived. With none, the sender
	// deletes its copy. The transfer may yet be refused, so Divide should change nothing else.
	Divide(host *Host, held, given *Copy, to *Neighbour) (kept int)
	// Sent is called when a copy has reached a neighbour, which may be its addressee.
	Sent(host *Host, held *Copy, to *Neighbour)
	// Delivered is called at the addressee, for the first copy of a message.
	Delivered(host *Host, arrived *Copy)
	// Part is called when a link for which Meet was called has gone down.
	Part(host *Host, neighbour *Neighbour, contact Contact)
	// DeliveryPriority orders the copies whose addressee is a neighbour. The highest goes first.
	DeliveryPriority(host *Host, held *Copy) float64
	// Evict chooses the next copy to drop while an incoming one does not fit. It returns a held copy,
	// incoming to turn that away, or nil to leave the choice to storage.eviction.
	Evict(host *Host, incoming *Copy) *Copy
	// Wake is called at the time that was given to [Host.WakeAfter].
	Wake(host *Host)

	embedsBase()
}

// Contact describes a link that has gone down.
type Contact struct {
	// Since is when it came up.
	Since time.Duration
	// Carried is the bytes of the messages that crossed it, in both directions. On the channel "contact" it
	// includes the part of a transfer that the end cut short, at the speed of the sender's previous one.
	Carried protocol.Bytes
}

// Base is all of [Hooks] but Offer. A router that only embeds it behaves as with [Defaults].
type Base struct{ Defaults }

// Start does nothing.
func (Base) Start(*Host) {}

// Stored does nothing.
func (Base) Stored(*Host, *Copy) {}

// Divide asks the router's Split. The given copy shares the held one's State.
func (Base) Divide(host *Host, held, given *Copy, _ *Neighbour) (kept int) {
	kept, given.Tickets = host.carrier.router.Split(held.Tickets)
	return kept
}

// Sent does nothing.
func (Base) Sent(*Host, *Copy, *Neighbour) {}

// Delivered does nothing.
func (Base) Delivered(*Host, *Copy) {}

// Part does nothing.
func (Base) Part(*Host, *Neighbour, Contact) {}

// DeliveryPriority is the same for all copies.
func (Base) DeliveryPriority(*Host, *Copy) float64 { return 0 }

// Evict leaves the choice to storage.eviction.
func (Base) Evict(*Host, *Copy) *Copy { return nil }

// Wake does nothing.
func (Base) Wake(*Host) {}

func (Base) embedsBase() {}

// hooksOf returns a router's hooks, or ones that do nothing if it has none.
func hooksOf(router Router) (hooks Hooks, own bool) {
	if hooks, own := router.(Hooks); own {
		return hooks, true
	}
	if _, meant := router.(interface{ embedsBase() }); meant {
		panic(fmt.Sprintf("%T embeds dtn.Base but is no dtn.Hooks: a method has the wrong signature, or needs a "+
			"pointer; the compiler says which if you assign the router to a variable of that type", router))
	}
	return noHooks{}, false
}

type noHooks struct{ Base }

func (noHooks) Offer(protocol.Node, *Copy, *Neighbour) (float64, bool) { return 0, false }

// Options are rules of the carrier that suit any router. A router's config that embeds Options has their
// keys. A router may instead have a CarrierOptions method of its own.
type Options struct {
	SendOrder       string `key:"send_order" default:"random" choices:"random,fifo" doc:"the order in which a node sends messages of equal priority"`
	DeleteDelivered bool   `key:"delete_delivered" default:"false" doc:"a node deletes its copy when it finds that its neighbour, the addressee, has the message"`
	Acknowledge     bool   `key:"acknowledge" default:"false" doc:"news of each delivery spreads from node to node, and deletes the other copies"`
}

// CarrierOptions returns the options. The carrier looks for this method on the router, and then on its config.
func (o Options) CarrierOptions() Options { return o }

func optionsOf(router Router, config any) Options {
	for _, holder := range []any{router, config} {
		if own, has := holder.(interface{ CarrierOptions() Options }); has {
			return own.CarrierOptions()
		}
	}
	return Options{}
}
