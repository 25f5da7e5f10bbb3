package trace

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// record is a contact as a file lists it: a saw b. Without b it says that a is present.
type record struct {
	a, b       *node
	start, end time.Duration
	line       int32
}

// contactDraft has the steps that only a contact trace takes.
type contactDraft struct{ *draft }

// clean checks a contact trace as a whole, and finds its span.
func (d contactDraft) clean() error {
	d.span = append(d.span, d.outside...)
	listed := len(d.records)
	d.records = slices.DeleteFunc(d.records, func(c record) bool { return c.a == c.b })
	if listed > len(d.records) {
		d.notef("left out %s of a node with itself", input.Count(listed-len(d.records), "contact"))
	}
	if len(d.nodes) == 0 || len(d.records)+len(d.span) == 0 {
		return d.errorAt(0, "the file holds no contacts (read as %s); "+
			"check that it is complete, and the right one", d.format)
	}
	for i := range d.records {
		if c := &d.records[i]; c.b != nil && c.end != endless {
			c.end = max(c.end, c.start+d.options.MinContact)
		}
	}
	d.findSpan()
	return d.checkKeys()
}

// finish cuts a contact trace, and brings it to simulated time.
func (d contactDraft) finish() (*Trace, error) {
	if err := cmp.Or(d.cut(), d.declareNodes()); err != nil {
		return nil, err
	}
	d.keepBusiest()
	contacts := d.joinRecords()
	for node, at := range Arrange(len(d.nodes), contacts) {
		for i := range d.nodes[node].samples {
			d.nodes[node].samples[i].at = at
		}
	}
	t := d.trace()
	t.contactList = contacts
	return t, nil
}

// declareNodes adds those of mobility.min_nodes that the file does not name, as 7 or as The ONE's p7.
func (d contactDraft) declareNodes() error {
	named := map[string]bool{}
	for _, n := range d.nodes {
		named[strings.TrimLeftFunc(n.label, unicode.IsLetter)] = true
	}
	d.byLabel = map[string]*node{}
	for number := range d.options.MinNodes {
		if label := strconv.Itoa(number); !named[label] {
			if _, err := d.node(label, 0); err != nil {
				return err
			}
		}
	}
	return nil
}

// findSpan keeps the file's own time 0, unless the times are dates.
func (d contactDraft) findSpan() {
	first, last := endless, -endless
	for _, instant := range d.span {
		first, last = min(first, instant), max(last, instant)
	}
	for _, c := range d.records {
		first, last = min(first, c.start), max(last, c.start)
		if c.end != endless {
			last = max(last, c.end)
		}
	}
	if d.setSpan(first, last); !d.dated {
		if first > time.Hour && first > last-first && d.options.From == "" {
			d.notef("the first contact is at %s s, and the run starts at 0; set mobility.from to skip the wait",
				seconds(first))
		}
		d.whole.First = min(first, 0)
	}
}

// cut sets the trace's start and duration, and keeps the records between them.
func (d contactDraft) cut() error {
	if err := d.fitSpan(); err != nil {
		return err
	}
	from, until := d.start, d.start+d.duration
	kept := d.records[:0]
	for _, c := range d.records {
		outside := c.start < from && c.end <= from || c.start >= until && until < d.whole.Last
		switch {
		case outside && c.b != nil:
			continue
		case outside: // the node is still one whose presence is listed
			c.start, c.end = 0, 0
		case c.end == endless:
			c.start, c.end = max(c.start, from)-from, motion.Forever
		default:
			c.start, c.end = max(c.start, from)-from, min(c.end, until)-from
		}
		kept = append(kept, c)
	}
	d.records = kept
	return nil
}

// keepBusiest orders the nodes, and applies mobility.max_nodes by their numbers of records.
func (d contactDraft) keepBusiest() {
	for _, n := range d.nodes {
		n.samples = []sample{{}}
	}
	d.sortNodes()
	if d.options.MaxNodes == 0 {
		return
	}
	records := map[*node]int64{}
	for _, c := range d.records {
		if c.b != nil {
			records[c.a]++
			records[c.b]++
		}
	}
	d.keepNodes(func(n *node) int64 { return records[n] })
	d.records = slices.DeleteFunc(d.records, func(c record) bool {
		return c.a.samples == nil || c.b != nil && c.b.samples == nil
	})
}

// endless is the end of a record that the file leaves open. It is later than any date.
const endless = time.Duration(1<<63 - 1)

// listing is a record with its nodes' numbers. Its sides say which of the two reported it.
type listing struct {
	motion.Contact
	sides uint8
}

const bothSides = 3

// joinRecords makes one contact of a pair's records that overlap or touch.
func (d contactDraft) joinRecords() motion.ContactList {
	numbers := make(map[*node]int32, len(d.nodes))
	for number, n := range d.nodes {
		numbers[n] = int32(number)
	}
	listings := make([]listing, 0, len(d.records))
	presence := map[int32][]listing{}
	for _, c := range d.records {
		a, b := numbers[c.a], numbers[c.b]
		switch {
		case c.b == nil:
			presence[a] = append(presence[a], listing{Contact: motion.Contact{Start: c.start, End: c.end}})
		case a < b:
			listings = append(listings, listing{motion.Contact{A: a, B: b, Start: c.start, End: c.end}, 1})
		default:
			listings = append(listings, listing{motion.Contact{A: b, B: a, Start: c.start, End: c.end}, 2})
		}
	}
	listings, overlaps := join(listings)
	contacts := make(motion.ContactList, len(listings))
	oneSided, instant := 0, 0
	for i, l := range listings {
		contacts[i] = l.Contact
		if l.sides != bothSides {
			oneSided++
		}
		if l.Start == l.End {
			instant++
		}
	}
	slices.SortFunc(contacts, motion.ByStart)
	d.markPresence(presence, contacts)

	if overlaps > 0 {
		d.notef("joined %s to others of the same pair that they overlap", input.Count(overlaps, "record"))
	}
	if oneSided > 0 && d.sightings {
		d.notef("%d of %d contacts were seen from one side only; their links work both ways", oneSided, len(listings))
	}
	if instant > 0 {
		d.notef("%d of %d contacts last no time, so they carry nothing; set mobility.min_contact to lengthen them",
			instant, len(listings))
	}
	return contacts
}

// join merges in place, and counts the listings that overlapped and did not merely touch.
func join(listings []listing) (joined []listing, overlaps int) {
	slices.SortFunc(listings, func(a, b listing) int {
		return cmp.Or(cmp.Compare(a.A, b.A), cmp.Compare(a.B, b.B), cmp.Compare(a.Start, b.Start),
			cmp.Compare(a.End, b.End))
	})
	joined = listings[:0]
	for _, l := range listings {
		if len(joined) == 0 {
			joined = append(joined, l)
			continue
		}
		last := &joined[len(joined)-1]
		if last.A != l.A || last.B != l.B || last.End < l.Start {
			joined = append(joined, l)
			continue
		}
		if l.Start < last.End || l.Start == last.Start {
			overlaps++
		}
		last.End = max(last.End, l.End)
		last.sides |= l.sides
	}
	return joined, overlaps
}

// markPresence makes the nodes whose presence is listed absent outside those times and their contacts.
func (d contactDraft) markPresence(presence map[int32][]listing, contacts motion.ContactList) {
	for _, c := range contacts {
		for _, node := range [2]int32{c.A, c.B} {
			if presence[node] != nil {
				presence[node] = append(presence[node], listing{Contact: motion.Contact{Start: c.Start, End: c.End}})
			}
		}
	}
	for node, own := range presence {
		n := d.nodes[node]
		n.samples[0].absent = true
		own, _ = join(own)
		for _, stay := range own {
			n.samples = append(n.samples, sample{time: stay.Start})
			if stay.End < d.duration || stay.End == stay.Start {
				n.samples = append(n.samples, sample{time: stay.End, absent: true})
			}
		}
	}
}
