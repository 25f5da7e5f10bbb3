package input

import "time"

// Limits on what users may ask for. They lie well above real use, and turn a slip of the finger
// or a hostile file into a quick refusal.
const (
	MaxNodes       = 1_000_000
	MaxItems       = 100_000
	MaxSweepPoints = 100_000
	MaxTime        = 10 * 365 * 24 * time.Hour

	// MaxClock, in seconds, admits Unix time, and keeps the difference of two times from overflowing.
	MaxClock = 4.5e9

	// MaxTextBytes bounds files that are read whole, such as scenarios.
	MaxTextBytes = 16_000_000
	// MaxLineBytes is generous because BonnMotion writes a node's whole life on one line.
	MaxLineBytes = 64_000_000
	// MaxUnpackedBytes bounds files that are streamed, such as traces.
	MaxUnpackedBytes = 16_000_000_000
	// MaxPackingRatio stops a compression bomb long before MaxUnpackedBytes. It applies beyond
	// MaxLineBytes of output; traces pack by a factor of 3 to 30.
	MaxPackingRatio = 250
)

// MaxDetailedItems is the largest catalogue whose items each have a time series, and columns in the tables.
const MaxDetailedItems = 1024

// TrackedItems is how many of a catalogue's items, from the first, have a time series.
func TrackedItems(items int) int {
	const ofLargeCatalogue = 32
	if items > MaxDetailedItems {
		return ofLargeCatalogue
	}
	return items
}
