//go:build !js

package actors

import "github.com/asynkron/protoactor-go/actor"

// directMailbox has delivered a message by the time posting it returns, on the poster's goroutine.
//
// The world never has two messages under way to one region or node, so a queue, with its locks and
// its atomic operations, would buy nothing.
type directMailbox struct{ invoker actor.MessageInvoker }

func (m *directMailbox) RegisterHandlers(invoker actor.MessageInvoker, _ actor.Dispatcher) {
	m.invoker = invoker
}

func (m *directMailbox) PostUserMessage(message any)   { m.invoker.InvokeUserMessage(message) }
func (m *directMailbox) PostSystemMessage(message any) { m.invoker.InvokeSystemMessage(message) }
func (m *directMailbox) Start()                        {}
func (m *directMailbox) UserMessageCount() int         { return 0 }

// goroutineDispatcher runs one actor's mailbox on a goroutine that lasts until the channel is closed.
// protoactor's default dispatcher would start a new one each time the mailbox has run empty.
type goroutineDispatcher chan func()

func newGoroutineDispatcher() goroutineDispatcher {
	// A mailbox is scheduled at most once at a time, so Schedule never blocks.
	d := make(goroutineDispatcher, 1)
	go func() {
		for deliver := range d {
			deliver()
		}
	}()
	return d
}

func (d goroutineDispatcher) Schedule(deliver func()) { d <- deliver }
func (d goroutineDispatcher) Throughput() int         { return throughput }
