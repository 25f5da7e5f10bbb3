package protocol

// Look is how the live view draws a node.
type Look struct {
	// State is a word or two, such as "leader". Nodes in one state share a colour and a line of the legend.
	State string
	// Colour is a CSS colour, such as "red" or "#0072b2". If it is empty, the view chooses one for the State.
	Colour string
	// Label is a few characters drawn at the node, such as its term.
	Label string
	// Detail is a line that the view gives when the node is chosen.
	Detail string
}

// Table is a few rows of a node's state. Where nodes show one row each under the same Title, the
// live view lines them up by the names of their Columns, and marks the columns in which they differ.
type Table struct {
	Title   string
	Columns []string
	Rows    [][]Cell
}

// Cell is one value in a [Table].
type Cell struct {
	Text string
	// Colour is a CSS colour for its background, and may be empty.
	Colour string
	// Tentative draws it with a broken outline, as for an entry that is not committed.
	Tentative bool
}

// Combine says how a live chart makes one value of those of the nodes in the network.
type Combine string

// The ways to combine.
const (
	Sum  Combine = "sum"
	Mean Combine = "mean"
	Min  Combine = "min"
	Max  Combine = "max"
	// Peak is the greatest value that any node has had so far, so it outlasts a crash.
	Peak Combine = "peak"
)
