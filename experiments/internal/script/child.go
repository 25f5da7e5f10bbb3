package script

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// child is the process of a script, with a stream to its standard input and output.
type child struct {
	*Stream
	command *exec.Cmd
	in, out *os.File // our ends of the pipes
	// printed keeps the standard error of a quiet child, which explains it if it dies.
	printed *tail
	// exited is closed once the process has been waited for.
	exited chan struct{}
}

func isPython(path string) bool { return strings.EqualFold(filepath.Ext(path), ".py") }

func commandFor(path string) (*exec.Cmd, error) {
	path, err := filepath.Abs(path)
	if err == nil {
		_, err = os.Stat(path)
	}
	if err != nil {
		return nil, errors.New("there is no such file")
	}
	if isPython(path) {
		return pythonCommand(path)
	}
	if slices.Contains([]string{".js", ".mjs", ".cjs"}, strings.ToLower(filepath.Ext(path))) {
		return exec.Command("node", path), nil
	}
	return exec.Command(path), nil
}

func startChild(path string, quiet bool) (*child, error) {
	command, err := commandFor(path)
	if err != nil {
		return nil, err
	}
	c := &child{command: command, exited: make(chan struct{})}
	command.Stderr, command.WaitDelay = os.Stderr, time.Second
	if quiet {
		c.printed = &tail{}
		command.Stderr = c.printed
	}
	theirIn, out, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	in, theirOut, err := os.Pipe()
	if err == nil {
		command.Stdin, command.Stdout = theirIn, theirOut
		if err = command.Start(); err != nil {
			err = fmt.Errorf("it cannot be started (%w); a script ends in .py or .js, or is an executable file", err)
		}
	}
	closeAll(theirIn, theirOut)
	if err != nil {
		closeAll(in, out)
		return nil, err
	}
	// Fd makes reads block in the kernel, which answers sooner than Go's poller does.
	in.Fd()
	c.Stream, c.in, c.out = NewStream(in, out), in, out
	go func() {
		_ = command.Wait() // Whoever wants the outcome reads ProcessState.
		close(c.exited)
	}()
	return c, nil
}

func closeAll(files ...*os.File) {
	for _, file := range files {
		_ = file.Close() // Nothing is buffered in a pipe's File.
	}
}

// end waits for the child to exit, and kills it after some time.
func (c *child) end(after time.Duration) {
	select {
	case <-c.exited:
	case <-time.After(after):
		_ = c.command.Process.Kill() // It may have exited meanwhile.
		<-c.exited
	}
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(text []byte) (int, error) {
	const kept = 4096
	*t = append(*t, text...)
	*t = (*t)[max(0, len(*t)-kept):]
	return len(text), nil
}
