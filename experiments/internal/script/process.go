package script

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

// Stream is a conversation over a pair of byte streams. Closing it leaves them open.
type Stream struct {
	in  *bufio.Reader
	out io.Writer
	// buffer has the line being written, and long the one being read if it outgrows the reader.
	buffer, long []byte
}

// NewStream returns a conversation that reads from in and writes to out.
func NewStream(in io.Reader, out io.Writer) *Stream {
	return &Stream{in: bufio.NewReaderSize(in, 1<<16), out: out}
}

// Write sends one line.
func (s *Stream) Write(line []byte) error {
	s.buffer = append(append(s.buffer[:0], line...), '\n')
	_, err := s.out.Write(s.buffer)
	return err
}

// Read returns the next line, which holds until the next call.
func (s *Stream) Read() ([]byte, error) {
	line, err := s.in.ReadSlice('\n')
	for s.long = s.long[:0]; errors.Is(err, bufio.ErrBufferFull); line, err = s.in.ReadSlice('\n') {
		s.long = append(s.long, line...)
	}
	if len(s.long) > 0 {
		s.long = append(s.long, line...)
		line = s.long
	}
	return bytes.TrimRight(line, "\r\n"), err
}

// Exchange implements Conn.
func (s *Stream) Exchange(line []byte, receive func([]byte) []byte) error {
	for line != nil {
		if err := s.Write(line); err != nil {
			return err
		}
		reply, err := s.Read()
		if err != nil {
			return err
		}
		line = receive(reply)
	}
	return nil
}

// Close implements Conn.
func (*Stream) Close() {}

// process is a conversation with a child process, over its standard input and output.
type process struct {
	*Stream
	ctx      context.Context
	command  *exec.Cmd
	pipes    []*os.File // our ends
	patience time.Duration
	// printed keeps the standard error of a quiet child, which explains it if it dies.
	printed *tail

	// steps counts the beginnings and ends of exchanges, so it is odd during one.
	steps atomic.Int64
	stuck atomic.Bool
	// exited is closed once the child has been waited for.
	exited chan struct{}
}

// File returns the way to reach the script in a file, which starts a process for each conversation.
func File(path string) Connect {
	return func(ctx context.Context, limits Limits) (Conn, error) {
		command, err := commandFor(path)
		if err != nil {
			return nil, err
		}
		p := &process{ctx: ctx, command: command, patience: limits.Patience, exited: make(chan struct{})}
		if command.Stderr = os.Stderr; limits.Quiet {
			p.printed = &tail{}
			command.Stderr = p.printed
		}
		if err := p.start(); err != nil {
			return nil, err
		}
		go p.supervise()
		return p, nil
	}
}

func commandFor(path string) (*exec.Cmd, error) {
	path, err := filepath.Abs(path)
	if err == nil {
		_, err = os.Stat(path)
	}
	if err != nil {
		return nil, errors.New("there is no such file")
	}
	switch strings.ToLower(filepath.Ext(path)) {
	case ".py":
		return pythonCommand(path)
	case ".js", ".mjs", ".cjs":
		return exec.Command("node", path), nil
	}
	return exec.Command(path), nil
}

func (p *process) start() error {
	childIn, out, err := os.Pipe()
	if err != nil {
		return err
	}
	in, childOut, err := os.Pipe()
	if err == nil {
		p.command.Stdin, p.command.Stdout, p.command.WaitDelay = childIn, childOut, time.Second
		if err = p.command.Start(); err != nil {
			err = fmt.Errorf("it cannot be started (%w); a script ends in .py or .js, or is an executable file", err)
		}
	}
	closeAll(childIn, childOut)
	if err != nil {
		closeAll(in, out)
		return err
	}
	// Fd makes reads block in the kernel, which answers sooner than Go's poller does.
	in.Fd()
	p.Stream, p.pipes = NewStream(in, out), []*os.File{out, in}
	go func() {
		_ = p.command.Wait() // Exchange reads the outcome from ProcessState.
		close(p.exited)
	}()
	return nil
}

func closeAll(files ...*os.File) {
	for _, file := range files {
		_ = file.Close() // Nothing is buffered in a pipe's File.
	}
}

// lastWords is how long a child has to say where it is, or to exit by itself.
const lastWords = time.Second

// supervise ends a child whose run has been cancelled, or that takes too long over one exchange. It counts
// ticks and does not read the clock, so that a suspended machine is not taken for an endless loop.
func (p *process) supervise() {
	const ticks = 10
	ticker := time.NewTicker(cmp.Or(p.patience/ticks, time.Hour))
	defer ticker.Stop()
	var last, unchanged int64
	for {
		select {
		case <-p.exited:
			return
		case <-p.ctx.Done():
			p.end(0)
			return
		case <-ticker.C:
		}
		if steps := p.steps.Load(); steps != last || steps%2 == 0 || p.patience == 0 {
			last, unchanged = steps, 0
			continue
		}
		// The first exchange includes the loading of the script.
		if unchanged++; unchanged >= ticks && (last > 1 || time.Duration(unchanged)*p.patience/ticks >= loadingTime) {
			p.stuck.Store(true)
			_ = p.command.Process.Signal(syscall.SIGTERM) // Where there are no signals, end kills it.
			p.end(lastWords)
			return
		}
	}
}

// end waits for the child to exit, and kills it after some time.
func (p *process) end(after time.Duration) {
	select {
	case <-p.exited:
	case <-time.After(after):
		_ = p.command.Process.Kill() // It may have exited meanwhile.
		<-p.exited
	}
}

// Exchange implements Conn.
func (p *process) Exchange(line []byte, receive func([]byte) []byte) error {
	p.steps.Add(1)
	defer p.steps.Add(1)
	if p.Stream.Exchange(line, receive) == nil {
		return nil
	}
	p.end(lastWords)
	switch {
	case p.ctx.Err() != nil:
		return p.ctx.Err()
	case p.stuck.Load():
		return fmt.Errorf("it did not answer within %s; look for an endless loop, or raise protocol.script_timeout",
			input.DescribeDuration(p.patience))
	case p.printed != nil && len(*p.printed) > 0:
		return fmt.Errorf("its process has died (%s):\n%s", p.command.ProcessState, *p.printed)
	}
	return fmt.Errorf("its process has died (%s)", p.command.ProcessState)
}

// Close implements Conn. A script exits when its input ends, which lets it write its files.
func (p *process) Close() {
	closeAll(p.pipes[0])
	p.end(5 * lastWords)
	closeAll(p.pipes[1])
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(text []byte) (int, error) {
	const kept = 4096
	*t = append(*t, text...)
	*t = (*t)[max(0, len(*t)-kept):]
	return len(text), nil
}
