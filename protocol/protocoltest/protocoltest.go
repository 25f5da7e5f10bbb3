// Package protocoltest tests a protocol by transcript, on a few nodes of the real simulator.
//
// A transcript is commands, each followed by what must happen while it runs:
//
//	> nodes a=0,0 b=80,0
//	> show send resolve
//	> run 1s
//	> want b
//	> run 1s
//	b broadcasts query
//	a sends reply to b
//	b is served item 1 by a, 1 hop away
//
// Blank lines and lines that start with # are comments. In an expected line, * stands for any text.
// The commands are:
//
//	nodes NAME=X,Y ...   place nodes, in metres; their order is their protocol.Item.Rank
//	set KEY=VALUE ...    set scenario keys, as --set does
//	show WORD ...        from now on list only these kinds of the event log, each with an optional
//	                     name (send:query); the word "time" puts the seconds before each line
//	want NODE [ITEM]     the node's user asks for an item, counted from 1
//	off NODE, on NODE    the node leaves the network, or returns with a new machine
//	message A B [SIZE]   A's user has a message for B
//	call NODE OP [KEY]   the node's client calls broadcast, acquire, get, put or cas
//	crash NODE ...       the nodes go down, until recover NODE ...
//	partition NODE ...   the nodes are cut off from all others, until heal
//	loss CHANCE          sets faults.loss from now on
//	move NODE=X,Y        the node jumps to a point
//	run TIME             let time pass
//	holders [ITEM]       list the nodes that hold an item
//
// nodes and set come first. Unless keys say otherwise the channel is ideal, the range is 100 m,
// there is one item or the protocol's default of none, and no request, message, call or fault comes
// unprompted. The location service learns of a copy one stack latency late, so let some time pass
// before the first want.
package protocoltest

import (
	"testing"

	"github.com/rs/zerolog"
	"github.com/rs/zerolog/log"

	"github.com/driftsim/driftsim/experiments"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

// The engine's notes on starting up would clutter the output of every test.
func init() { log.Logger = log.Level(zerolog.WarnLevel) }

// Check plays a transcript, and fails the test if anything else happens than it says. As on the
// command line, the protocols join the built-in ones and the first is the default.
func Check(t testing.TB, transcript string, protocols ...protocol.Definition) {
	t.Helper()
	if _, mismatch := play(t, transcript, protocols); mismatch != nil {
		t.Fatal(mismatch)
	}
}

// Play runs the commands of a transcript and returns the lines of what happened, for a test that
// wants to count them or to try many seeds.
func Play(t testing.TB, commands string, protocols ...protocol.Definition) []string {
	t.Helper()
	lines, _ := play(t, commands, protocols)
	return lines
}

func play(t testing.TB, transcript string, protocols []protocol.Definition) (happened []string, mismatch error) {
	t.Helper()
	steps, err := experiments.PlayTranscript(sealed.Key{}, t.Context(), t.TempDir(), transcript, protocols)
	if err != nil {
		t.Fatal(err)
	}
	return steps.Happened(), steps.Compare()
}
