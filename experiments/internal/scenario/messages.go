package scenario

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/workload"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/protocol"
)

// Messages is the workload of messages from one node to another.
type Messages struct {
	File       protocol.File    `key:"file" default:"" needs:"always" doc:"The ONE's lines \"time C id from to size\", or a table of time,from,to and perhaps id, size and ttl"`
	Columns    string           `key:"columns" zero:"auto" needs:"messages.file" doc:"names the columns of its table from the left, as in time,from,to, or by heading, as in time=sent"`
	Interval   time.Duration    `key:"interval" zero:"never" range:"1us.." needs:"always" doc:"mean time between messages of random pairs, over the whole network; the times are exponential"`
	Gap        []time.Duration  `key:"gap" range:"0.." needs:"always" doc:"in place of interval: a fixed time between messages, or the least and the greatest of a uniform one"`
	From       []string         `key:"from" needs:"messages.interval!=never|messages.gap" doc:"the sources of random messages: names of groups, nodes, or ranges such as \"0..39\"; all nodes if empty"`
	To         []string         `key:"to" needs:"messages.interval!=never|messages.gap" doc:"their destinations, named in the same way"`
	Pairs      int              `key:"pairs" zero:"any" range:"1..1000000" needs:"messages.interval!=never|messages.gap" doc:"draw this many pairs once, and send the random messages between them only"`
	Start      time.Duration    `key:"start" range:"0.." needs:"messages.interval!=never|messages.gap" doc:"the first random message comes one gap after this, counted from the start of the warm-up"`
	Until      time.Duration    `key:"until" zero:"end" range:"1ms.." needs:"messages.interval!=never|messages.gap" doc:"make no random message after this, counted from the start of the warm-up"`
	Size       []protocol.Bytes `key:"size" default:"1kB" range:"1B..100GB" needs:"messages.file|messages.interval!=never|messages.gap|messages.generators not-in-every-row" doc:"one size, or the least and the greatest; a file's own sizes come first"`
	TTL        time.Duration    `key:"ttl" zero:"never" range:"1ms.." needs:"messages.file|messages.interval!=never|messages.gap|messages.generators not-in-every-row not-in-every-group" doc:"time to live"`
	Prefix     string           `key:"prefix" needs:"messages.interval!=never|messages.gap" doc:"random messages are named by this and a count from 1"`
	Generators []Generator      `key:"generators" needs:"always" doc:"further sources of random messages, with the keys from interval to prefix, such as [{ gap = \"1m\", from = \"sensors\", to = 0 }]"`

	// Listed is the rows of File that fall into the run, in order of time.
	Listed []ListedMessage
	// Traffic has the generator that the keys above make, even if it makes nothing, and then Generators.
	Traffic []Traffic
}

// ListedMessage is a message of messages.file. Where Size or TTL is 0, the keys decide it.
type ListedMessage struct {
	Name     string
	At, TTL  time.Duration
	From, To int32
	Size     protocol.Bytes
}

// InUse tells whether the keys make any message.
func (m *Messages) InUse() bool { return m.File != "" || m.random() }

func (m *Messages) random() bool { return m.Interval > 0 || len(m.Gap) > 0 || len(m.Generators) > 0 }

// TTLOf is the time to live of a node's messages, unless they have their own. 0 is for ever.
func (s *Scenario) TTLOf(node int32) time.Duration {
	ttl := s.Messages.TTL
	override(&ttl, s.groups[s.GroupOf(int(node))].TTL)
	return ttl
}

func (d draft) fitMessages() error {
	m := &d.Messages
	if (m.File != "" || len(m.Gap) > 0 || len(m.Generators) > 0) && !d.given("messages.interval") {
		// These replace the random messages that a protocol has by default.
		m.Interval = 0
	}
	if err := d.fitGenerators(); err != nil {
		return err
	}
	if m.File == "" {
		return nil
	}
	return d.readMessages()
}

// readMessages keeps the messages of the file that fall into the run.
func (d draft) readMessages() error {
	log, part := d.timed.messages, d.timed.placements["messages.file"]
	var listed []ListedMessage
	nodes, early, unmeasured, late := d.newNodeFinder(), 0, 0, 0
	err := log.Each(func(row workload.Message) (err error) {
		one := ListedMessage{At: row.At - part.zero, TTL: row.TTL, Size: protocol.Bytes(row.Bytes)}
		switch {
		case one.At < 0:
			early++
			return nil
		case !part.holds(row.At):
			return nil
		case one.At >= d.End():
			late++
			return nil
		case len(listed) == workload.MaxMessages:
			return input.ErrorAt(log.Path, row.Line, "more than the limit of %d messages; set a shorter duration",
				workload.MaxMessages)
		case one.At < d.Warmup:
			unmeasured++
		}
		one.Name = strings.Clone(row.Name)
		one.From, one.To, err = nodes.findPair(log.Path, row.Line, row.Source, row.Destination)
		listed = append(listed, one)
		return err
	})
	if err != nil {
		return err
	}
	d.warnOfEarlyRows("messages.file", early, log.Rows)
	if unmeasured > 0 && !d.given("warmup") {
		d.warn("%d of the %d messages come in the warm-up of %s and are not measured; set warmup = 0 to count them",
			unmeasured, len(listed)+late, input.DescribeDuration(d.Warmup))
	}
	if late > 0 {
		d.warn("%d of the %d messages come after the end of the run, at %s", late, len(listed)+late,
			input.DescribeDuration(d.End()))
	}
	slices.SortStableFunc(listed, func(a, b ListedMessage) int { return cmp.Compare(a.At, b.At) })
	d.Messages.Listed = listed
	return nil
}
