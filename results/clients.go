package results

// Clients is what the clients of [clients] saw, over the calls that they made after the warm-up.
type Clients struct {
	Calls int64 `json:"calls"`
	// Answered counts the calls that got a reply, and Open those that still awaited one at the end.
	Answered int64 `json:"answered"`
	Open     int64 `json:"open"`
	// Deliveries counts what the nodes delivered of the clients' broadcasts.
	Deliveries int64 `json:"deliveries"`
	// Latency is in seconds, from a call to its reply, or from a broadcast to each delivery.
	Latency Distribution `json:"latency"`
}

func clientMetrics() []metric {
	return []metric{
		row("clients.calls", "Calls of clients", number, "The operations that clients called.").shown(everywhere),
		row("clients.answered", "Calls answered", number, "The calls that got a reply, which a broadcast and a release never need."),
		row("clients.open", "Calls unanswered", number, "The calls that still awaited a reply at the end."),
		row("clients.deliveries", "Deliveries to clients", number, "The times that a node delivered a client's broadcast."),
		row("clients.latency", "latency of a call", seconds,
			"The time from a call to its reply, or from a client's broadcast to each delivery.").shown(everywhere, "p50"),
	}
}

// Property is an invariant, a goal or a rule of the clients that a run did not violate.
type Property struct {
	Name string `json:"name"`
	// Liveness is false for what must hold at every instant.
	Liveness bool `json:"liveness"`
	// Unchecked is empty if the property held. Otherwise it says why the run could not tell.
	Unchecked string `json:"unchecked,omitempty"`
}

// Finding is a line on how a run ended, such as who leads.
type Finding struct {
	Name string `json:"name"`
	Text string `json:"text"`
}
