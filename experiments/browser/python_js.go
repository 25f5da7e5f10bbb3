package browser

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"syscall/js"

	"github.com/driftsim/driftsim/experiments/internal/script"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/python"
)

//go:embed conversation.py
var conversation string

// startPython loads Pyodide, and gives it the package that the command line uses.
var startPython = sync.OnceValue(func() error {
	source, files := python.Source(sealed.Key{}), map[string]any{}
	err := fs.WalkDir(source, "driftsim", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := fs.ReadFile(source, path)
		files[path] = string(text)
		return err
	})
	if err == nil {
		_, err = await(worker.Call("startPython", files, conversation))
	}
	return err
})

// pythonConn is one conversation with a script in Pyodide. It implements script.Conn.
type pythonConn struct {
	handle js.Value
	ask    js.Func
	// receive is that of the exchange under way. Its panic must not unwind through Python, and waits in panicked.
	receive  func(line []byte) []byte
	panicked any
}

func connectPython(path string) script.Connect {
	return func(_ context.Context, limits script.Limits) (script.Conn, error) {
		if err := startPython(); err != nil {
			return nil, fmt.Errorf("the page cannot run Python; reload it: %w", err)
		}
		c := &pythonConn{}
		c.ask = js.FuncOf(c.answer)
		c.handle = worker.Call("converse", path, c.ask, limits.Patience.Seconds(), limits.Quiet)
		return c, nil
	}
}

// answer is called by Python, in the middle of an exchange, with a question.
func (c *pythonConn) answer(_ js.Value, args []js.Value) (answer any) {
	const refusal = `{"error":"the run has ended"}`
	defer func() {
		if value := recover(); value != nil {
			c.panicked, answer = value, refusal
		}
	}()
	if line := c.receive([]byte(args[0].String())); line != nil {
		return string(line)
	}
	return refusal
}

func (c *pythonConn) Exchange(line []byte, receive func(line []byte) []byte) error {
	c.receive = receive
	reply := c.handle.Call("exchange", string(line))
	switch {
	case c.panicked != nil:
		panic(c.panicked)
	case reply.Type() != js.TypeString:
		return errors.New(reply.Get("message").String())
	}
	receive([]byte(reply.String()))
	return nil
}

func (c *pythonConn) Close() {
	c.handle.Call("close")
	c.ask.Release()
}
