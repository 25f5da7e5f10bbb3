package viewer

import (
	"context"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rs/zerolog"
	"github.com/rs/zerolog/log"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/viewer/server"
	"github.com/driftsim/driftsim/protocol"
)

// longestWait is for a machine that is very slow. No test waits for a fixed time.
const longestWait = 3 * time.Minute

// closeBrowser is set by the tests with the tag site, which drive the page.
var closeBrowser = func() {}

func TestMain(m *testing.M) {
	log.Logger = log.Level(zerolog.WarnLevel)
	status := m.Run()
	closeBrowser()
	os.Exit(status)
}

func must[Value any](value Value, err error) func(testing.TB) Value {
	return func(t testing.TB) Value {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func libraryOf(t testing.TB, choice string, assignments []string, own ...protocol.Definition) *Library {
	t.Helper()
	library := must(NewLibrary(must(scenario.NewResolver(own...))(t), choice, assignments))(t)
	t.Cleanup(library.Close)
	return library
}

// serve starts a server on loopback for the length of the test, and returns its host and port.
func serve(t *testing.T, library *Library) string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))(t)
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() {
		ended <- server.Serve(ctx, listener, "127.0.0.1", func() server.Tab { return library.NewTab() })
	}()
	t.Cleanup(func() {
		stop()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	return listener.Addr().String()
}

const markupLabel = "<img src=x onerror=alert(1)>"

// oddTrace has negative coordinates, a label that looks like markup, and a node that comes at 50 s
// and leaves at 80 s.
func oddTrace(t *testing.T) []string {
	path := filepath.Join(t.TempDir(), "odd.csv")
	rows := "time,node,x,y\n0," + markupLabel + ",-500,-300\n100," + markupLabel + ",-500,-300\n" +
		"0,west,-580,-300\n100,west,-580,-260\n0,east,-420,-300\n100,east,-420,-340\n" +
		"50,Zoë,-500,-250\n80,Zoë,-500,-350\n"
	if err := os.WriteFile(path, []byte(rows), 0o600); err != nil {
		t.Fatal(err)
	}
	return []string{"mobility.file='" + path + "'", "warmup=0", "channel.model=ideal"}
}
