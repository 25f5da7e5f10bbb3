package protocoltest_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/protocol/protocoltest"
)

type helloKeys struct {
	Word string `key:"word" default:"hello"`
}

type greeter struct{ *helloKeys }

func (g greeter) Handle(n protocol.Node, e *protocol.Event) {
	switch {
	case e.Kind == protocol.Start && n.Item(0).Rank == 0:
		n.Broadcast(protocol.Message{Kind: g.Word, Size: 10})
	case e.Kind == protocol.Demand:
		panic("not written yet")
	}
}

var hello = protocol.Define("hello", "the first node greets", func(keys *helloKeys) protocol.Machine { return greeter{keys} })

// witness keeps a test's failure to itself.
type witness struct {
	testing.TB
	failure string
}

func (w *witness) Fatal(args ...any) {
	w.failure = fmt.Sprint(args...)
	runtime.Goexit()
}

func (w *witness) Fatalf(format string, args ...any) { w.Fatal(fmt.Sprintf(format, args...)) }

func failureOf(t *testing.T, transcript string) string {
	w, done := &witness{TB: t}, make(chan struct{})
	go func() {
		defer close(done)
		protocoltest.Check(w, transcript, hello)
	}()
	<-done
	return w.failure
}

func TestOwnProtocolWithItsKeys(t *testing.T) {
	protocoltest.Check(t, `
		> nodes z=0,0 near=-99.5,0 far=101,0
		> set protocol.word=hi
		> run 1s
		z joins
		near joins
		far joins
		z broadcasts hi
		near receives * from z

		# A node that returns starts again.
		> show time leave send:hi
		> off z
		> run 1s
		1.000 z leaves
		> on z
		> run 1s
		2.001 z broadcasts hi`, hello)
}

func TestFailuresSayWhereAndWhy(t *testing.T) {
	const start = "> nodes a=0,0 b=50,0\n> show send\n"
	for transcript, want := range map[string]string{
		start + "> run 1s\nb broadcasts hello":                     "line 3 of the transcript, > run 1s\nexpected:\n\tb broadcasts hello\nhappened:\n\ta broadcasts hello",
		start + "> run 1s":                                         "expected: nothing",
		start + "> run 1s\na broadcasts":                           "happened:",
		start + "> run 1s\na broadcasts hello\na broadcasts hello": "happened:",
		start:                           "runs nothing",
		start + "> want c":              "there is no node",
		start + "> want a 2":            "there is no item",
		start + "> run soon":            "line 3",
		start + "> run 2000h":           "at most",
		start + "> walk":                "the commands are",
		start + ">":                     "missing",
		start + "> show recieve":        "did you mean receive?",
		start + "> set word=x\n> run 1": "did you mean protocol.word?",
		start + "> run 1\n> set seed=2": "must come before",
		start + "> want b\n> run 1":     "panicked on node b",
		"> nodes a=0":                   "NAME=X,Y",
		"> run 1":                       "place some nodes",
		"a joins":                       "follows no command",
	} {
		if got := failureOf(t, transcript); !strings.Contains(got, want) {
			t.Errorf("%q fails with %q, want %q", transcript, got, want)
		}
	}
}
