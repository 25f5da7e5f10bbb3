package index

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// An epoch of a contact trace is cut by its number of contacts, so idle time costs nothing. With
// some contacts for each node, the work per node in building it is small beside that per contact.
const contactsPerNode, fewestContacts = 2, 64

// replay is the progress through a contact trace.
type replay struct {
	coming  []motion.Contact
	current []motion.Contact // of the latest epoch
	// instants has the contacts that last no time, which no epoch has. It never changes.
	instants [][]sighting
}

// HasPositions tells whether positions are real. In a contact trace they are a drawing of the graph.
func (e *Epoch) HasPositions() bool { return e.index.replay == nil }

// buildRecorded builds an epoch of a contact trace. A node senses just those that it decodes.
func (x *index) buildRecorded(start time.Duration) *Epoch {
	end := x.replay.advance(start, max(contactsPerNode*len(x.tracks), fewestContacts))
	e := &Epoch{Start: start, End: end, index: x, next: &successor{}}
	x.collectSegments(e)
	e.End = end
	e.Speed = math.Inf(1)

	contacts := x.replay.current
	slices.SortFunc(contacts, func(a, b motion.Contact) int { return cmp.Compare(a.Start, b.Start) })
	var links pairLinks
	for _, c := range contacts {
		links.add(pairLink{c.Start, c.End, c.A, c.B})
	}
	e.decode = links.byNode(len(x.tracks))
	return e
}

// advance takes on at least so many further contacts, and returns the start of the next one.
func (r *replay) advance(start time.Duration, count int) time.Duration {
	r.current = slices.DeleteFunc(r.current, func(c motion.Contact) bool { return c.End <= start })
	count = max(count, len(r.current))
	latest := start
	for ; len(r.coming) > 0; r.coming = r.coming[1:] {
		c := r.coming[0]
		if count <= 0 && c.Start > latest {
			return c.Start
		}
		if c.End > c.Start {
			r.current = append(r.current, c)
			latest = c.Start
			count--
		}
	}
	return motion.Forever
}

// Contacts lists the links that any movement has from time 0 to an instant, in order of their
// start. Recorded contacts that last no time are among them. One that is still up at that instant ends at motion.Forever.
func Contacts(ctx context.Context, movement motion.Movement, radius float64, until time.Duration) ([]motion.Contact,
	error) {
	var contacts []motion.Contact
	open := map[[2]int32]int{} // by pair: its latest contact
	for e := NewIndex(movement, Radii{Decode: radius}); ; e = e.next.get(e.index, e.End) {
		for node := range int32(e.Nodes()) {
			for _, l := range e.decode.of(node) {
				c := motion.Contact{A: node, B: l.peer, Start: max(l.from, e.Start), End: min(l.until, e.End)}
				if c.A > c.B || c.Start > until {
					continue
				}
				if c.End > until {
					c.End = motion.Forever
				}
				pair := [2]int32{c.A, c.B}
				if i, known := open[pair]; known && contacts[i].End == c.Start {
					contacts[i].End = c.End
				} else {
					open[pair] = len(contacts)
					contacts = append(contacts, c)
				}
			}
		}
		if e.End > until || ctx.Err() != nil {
			break
		}
	}
	for _, c := range motion.ContactsOf(movement) {
		if c.Start == c.End && c.Start <= until {
			contacts = append(contacts, c)
		}
	}
	slices.SortFunc(contacts, motion.ByStart)
	return contacts, ctx.Err()
}
