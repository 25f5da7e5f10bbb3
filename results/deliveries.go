package results

// Delivery is the fate of one message. Times are seconds from the start of the warm-up.
type Delivery struct {
	// Name is its id in messages.file, or its number from 1. From and To are labels of nodes.
	Name    string  `json:"name"`
	From    string  `json:"from"`
	To      string  `json:"to"`
	Bytes   int64   `json:"bytes"`
	Created float64 `json:"created"`
	// Earliest is when it could have arrived, had every link passed it on at once. It is undefined
	// if that is not before it expires and the run ends.
	Earliest Number `json:"earliest"`
	// Delivered and Hops are undefined if it did not arrive.
	Delivered Number `json:"delivered"`
	Hops      Number `json:"hops"`
	// Expires is 0 if it has no time to live.
	Expires float64 `json:"expires,omitempty"`
	// Path is the nodes that the delivered copy went through, as in "3->17->5". Only routers give it.
	Path string `json:"path,omitempty"`
}

// Street is a line of a map through the points of X and Y, in the coordinates of the nodes.
type Street struct {
	X []float64 `json:"x"`
	Y []float64 `json:"y"`
}
