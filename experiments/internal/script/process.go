package script

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

// process is one conversation with a child, which a goroutine supervises until it is closed.
type process struct {
	*child
	ctx      context.Context
	patience time.Duration
	// idle, if set, takes the child afterwards.
	idle *idleChildren

	// steps counts the beginnings and ends of exchanges, so it is odd during one.
	steps                atomic.Int64
	stuck                atomic.Bool
	closed, unsupervised chan struct{}
}

// idleChildren are between two runs. Like any child, they exit when this program does.
type idleChildren struct {
	lock sync.Mutex
	list []*child
}

func (i *idleChildren) take() (c *child) {
	if i == nil {
		return nil
	}
	i.lock.Lock()
	defer i.lock.Unlock()
	if last := len(i.list) - 1; last >= 0 {
		c, i.list = i.list[last], i.list[:last]
	}
	return c
}

// File returns the way to reach the script in a file. Each conversation has a process to itself.
func File(path string) Connect {
	idleByQuiet := map[bool]*idleChildren{false: {}, true: {}}
	return func(ctx context.Context, limits Limits) (_ Conn, err error) {
		p := &process{ctx: ctx, patience: limits.Patience, closed: make(chan struct{}), unsupervised: make(chan struct{})}
		// Our Python package loads its script afresh for every run, and other scripts have made no such promise.
		if limits.Brief && isPython(path) {
			p.idle = idleByQuiet[limits.Quiet]
		}
		if p.child = p.idle.take(); p.child == nil {
			if p.child, err = startChild(path, limits.Quiet); err != nil {
				return nil, err
			}
		}
		go p.supervise()
		return p, nil
	}
}

// lastWords is how long a child has to say where it is, or to exit by itself.
const lastWords = time.Second

// supervise ends a child whose run has been cancelled, or that takes too long over one exchange. It counts
// ticks and does not read the clock, so that a suspended machine is not taken for an endless loop.
func (p *process) supervise() {
	defer close(p.unsupervised)
	const ticks = 10
	ticker := time.NewTicker(cmp.Or(p.patience/ticks, time.Hour))
	defer ticker.Stop()
	var last, unchanged int64
	for {
		select {
		case <-p.closed:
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

// Exchange implements Conn.
func (p *process) Exchange(line []byte, receive func([]byte) []byte) error {
	p.steps.Add(1)
	defer p.steps.Add(1)
	if p.Stream.Exchange(line, receive) == nil {
		return nil
	}
	p.discard()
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

// discard keeps the child from serving another run.
func (p *process) discard() { p.idle = nil }

// Close implements Conn. A script exits when its input ends, which lets it write its files.
func (p *process) Close() {
	close(p.closed)
	<-p.unsupervised
	if p.idle != nil && !p.stuck.Load() && p.ctx.Err() == nil {
		p.idle.lock.Lock()
		defer p.idle.lock.Unlock()
		p.idle.list = append(p.idle.list, p.child)
		return
	}
	closeAll(p.out)
	p.end(5 * lastWords)
	closeAll(p.in)
}
