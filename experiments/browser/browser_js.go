// Package browser connects the viewer to the worker that runs it as WebAssembly. It exists only for GOOS=js.
//
// The worker, page/worker.js, provides the object driftsim, and a file system with the site's lessons.
package browser

import (
	"context"
	"encoding/json"
	"syscall/js"

	"github.com/rs/zerolog"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/viewer"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

var worker = js.Global().Get("driftsim")

// Main answers the page's requests, and returns only if it cannot begin. Other programs call driftsim.Main.
func Main(_ sealed.Key, protocols ...protocol.Definition) {
	zerolog.SetGlobalLevel(zerolog.Disabled)
	library, err := openLibrary(protocols)
	if err != nil {
		worker.Call("fail", err.Error())
		return
	}
	tab := library.NewTab()
	tab.Progress = func(text string) { worker.Call("progress", text) }
	for {
		request, _ := await(worker.Call("nextRequest")) // that promise is never rejected
		worker.Call("answer", string(tab.Answer(context.Background(), []byte(request.String()))))
	}
}

func openLibrary(protocols []protocol.Definition) (*viewer.Library, error) {
	resolver, err := scenario.NewResolver(protocols...)
	if err != nil {
		return nil, err
	}
	resolver.ConnectScripts(connectPython)
	var sources []viewer.Source
	if err := json.Unmarshal([]byte(worker.Get("lessons").String()), &sources); err != nil {
		return nil, err
	}
	return viewer.SiteLibrary(resolver, sources)
}

// await blocks until a promise is settled.
func await(promise js.Value) (value js.Value, err error) {
	done := make(chan struct{})
	settle := func(rejected bool) js.Func {
		return js.FuncOf(func(_ js.Value, args []js.Value) any {
			if value = args[0]; rejected {
				err = js.Error{Value: value}
			}
			close(done)
			return nil
		})
	}
	fulfil, reject := settle(false), settle(true)
	defer fulfil.Release()
	defer reject.Release()
	promise.Call("then", fulfil, reject)
	<-done
	return value, err
}
