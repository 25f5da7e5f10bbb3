package event

// The kinds of event that only the viewer asks for. They are not in Kinds, nor in the event log.
const (
	// Transmit is a frame of the kind Name from Node to Peer, on the air for Value seconds. It
	// reserves the medium until Since.
	Transmit Kind = "transmit"
	// Backoff is Node drawing Value slots from a contention window of Hops.
	Backoff Kind = "backoff"
	// Freeze is Node's backoff standing still until Since, with Value slots left.
	Freeze Kind = "freeze"
	// Aired is the end of Node's broadcast of Packet. Peer is its receiver, if it had just one.
	Aired Kind = "aired"
	// Held says that Packet, or a copy of it, is kept from Node until Since. Peer is its sender.
	Held Kind = "held"
	// Table is Node showing Table, and Timer is its timer Name being due at Since.
	Table Kind = "table"
	Timer Kind = "timer"
)
