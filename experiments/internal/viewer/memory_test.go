package viewer

import (
	"runtime"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
)

func dial(t *testing.T, host string) *websocket.Conn {
	socket, _, err := websocket.Dial(t.Context(), "ws://"+host+"/live", nil) //nolint:bodyclose // the socket owns it
	if err != nil {
		t.Fatal(err)
	}
	socket.SetReadLimit(-1)
	t.Cleanup(func() { _ = socket.CloseNow() })
	return socket
}

func exchange(t *testing.T, socket *websocket.Conn, r request) (a answer, err error) {
	if err = wsjson.Write(t.Context(), socket, r); err == nil {
		err = wsjson.Read(t.Context(), socket, &a)
	}
	return a, err
}

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// withoutOptimum keeps the optimum's solver, whose memory comes and goes, out of a measurement.
func withoutOptimum(library *Library) *Library {
	library.first.Charts = []string{"delay"}
	return library
}

func TestATabThatDoesNotReadCostsNothingMore(t *testing.T) {
	host := serve(t, withoutOptimum(libraryOf(t, "", thousandNodes)))
	slow, other := dial(t, host), dial(t, host)
	must(exchange(t, slow, request{Do: "open"}))(t)
	must(exchange(t, other, request{Do: "open", Address: "walk"}))(t)
	before := liveBytes()
	// The answers to these would take 50 MB.
	for range 800 {
		if err := wsjson.Write(t.Context(), slow, request{Do: "look"}); err != nil {
			t.Fatal(err)
		}
	}
	for step := range 30 {
		time.Sleep(20 * time.Millisecond)
		a := must(exchange(t, other, request{Do: "advance", Seconds: 0.001}))(t)
		if a.Frame.Time < 0.001*float64(step+1) {
			t.Fatalf("the other tab is stuck at %v s", a.Frame.Time)
		}
	}
	if grown := liveBytes() - before; grown > 2<<20 {
		t.Errorf("memory grew by %d bytes", grown)
	}
}

func TestClosedTabsAreFreed(t *testing.T) {
	host := serve(t, withoutOptimum(libraryOf(t, "", thousandNodes)))
	before := liveBytes()
	var sockets []*websocket.Conn
	for range 10 {
		socket := dial(t, host)
		must(exchange(t, socket, request{Do: "open"}))(t)
		sockets = append(sockets, socket)
	}
	open := liveBytes() - before
	for _, socket := range sockets {
		_ = wsjson.Write(t.Context(), socket, request{Do: "advance", Seconds: 1000})
		_ = socket.CloseNow()
	}
	// What may stay is the actor system's table of names, which the next runs use again.
	for began := time.Now(); liveBytes()-before > open/3; time.Sleep(50 * time.Millisecond) {
		if time.Since(began) > longestWait {
			t.Fatalf("closed tabs hold %d of the %d bytes that they held when open", liveBytes()-before, open)
		}
	}
}
