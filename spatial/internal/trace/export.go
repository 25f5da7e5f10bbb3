package trace

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/index"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// ExportOptions say what to write.
type ExportOptions struct {
	Format string        // one that Formats lists as written
	Until  time.Duration // movement is written from time 0 to here
	// Interval is the time between the samples of The ONE's format; 0 means a second.
	// The other formats are exact.
	Interval time.Duration
	// Range is the metres within which two nodes are in contact.
	Range float64
}

// jumpTime is how long a jump takes in an export: no format has jumps that all tools read alike.
const jumpTime = time.Microsecond

// Export writes movement for another tool. The notes say what the format could not express.
func Export(ctx context.Context, w io.Writer, movement motion.Movement, o ExportOptions) (notes []string, err error) {
	_, written := Formats()
	name, err := choose("--format", o.Format, written)
	if err != nil {
		return nil, err
	}
	f := formatNamed(name)
	if motion.ContactsOf(movement) != nil && !f.links {
		return nil, input.Errorf("--format %s: a contact trace has no positions to write; use contacts or one-contacts",
			name)
	}
	e := &exporter{Writer: bufio.NewWriterSize(w, 64<<10), movement: movement, ExportOptions: o, interrupted: ctx.Err}
	e.contacts = func() ([]motion.Contact, error) { return index.Contacts(ctx, movement, o.Range, o.Until) }
	err = f.write(e)
	if e.absence && !f.hasAbsence {
		effect := "stand still instead; csv"
		if f.links {
			effect = "only have no links; contacts"
		}
		e.notes = append(e.notes, fmt.Sprintf("the %s format has no absent nodes, so they %s keeps absence",
			name, effect))
	}
	return e.notes, cmp.Or(err, ctx.Err(), e.Flush())
}

// exporter leaves write errors to the bufio.Writer, which keeps the first for Flush.
type exporter struct {
	*bufio.Writer
	ExportOptions
	movement    motion.Movement
	interrupted func() error
	// contacts lists the links that the nodes have at the radio range, or that their trace lists.
	contacts func() ([]motion.Contact, error)
	absence  bool // some node that was written is absent at some time
	notes    []string
}

func (e *exporter) printf(format string, args ...any) { fmt.Fprintf(e, format, args...) }

// failed lets a long export stop once nobody is listening.
func (e *exporter) failed() bool {
	_, err := e.Write(nil)
	return err != nil || e.interrupted() != nil
}

// exact is the shortest plain decimal that reads back as the same number.
func exact(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

func seconds(d time.Duration) string { return input.FormatSeconds(d) }

// waypoints yields a node's path from 0 to Until, at strictly ascending times. It records in
// e.absence whether the node is ever absent.
func (e *exporter) waypoints(node int) iter.Seq[sample] {
	return func(yield func(sample) bool) {
		track := e.movement.Track(node)
		leg := track.Next()
		for {
			e.absence = e.absence || leg.Absent
			if !yield(sample{time: leg.Start, at: leg.From, absent: leg.Absent}) || leg.Start == e.Until {
				return
			}
			if leg.End > e.Until {
				yield(sample{time: e.Until, at: leg.At(e.Until), absent: leg.Absent})
				return
			}
			next := track.Next()
			if brink := leg.End - jumpTime; next.From != leg.To && brink > leg.Start &&
				!yield(sample{time: brink, at: leg.At(brink), absent: leg.Absent}) {
				return
			}
			leg = next
		}
	}
}

// numbered tells whether every node's label is its index.
func (e *exporter) numbered() bool {
	for node := range e.movement.Nodes() {
		if e.movement.Label(node) != strconv.Itoa(node) {
			return false
		}
	}
	return true
}

// numberWithComments is numbered for a format whose comments will give the labels.
func (e *exporter) numberWithComments() bool {
	numbered := e.numbered()
	if !numbered {
		e.notes = append(e.notes, "nodes are numbered from 0; comments give their labels")
	}
	return numbered
}

func (e *exporter) commentLabel(node int) {
	e.printf("# node %d is %+q\n", node, e.movement.Label(node))
}

// stays lists when a node is present, and tells whether that is always.
func (e *exporter) stays(node int) (spans [][2]time.Duration, always bool) {
	spans = stays(e.movement.Track(node), e.Until)
	return spans, slices.Equal(spans, [][2]time.Duration{{0, e.Until}})
}

const renumbered = "nodes are numbered from 0, in the order of their labels if those are numbers, " +
	"and else of their appearance"

// decimals writes a coordinate with at most so many decimals.
func decimals(value float64, digits int) string {
	text := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(value, 'f', digits, 64), "0"), ".")
	if text == "-0" {
		return "0"
	}
	return text
}

// csvCell quotes a label as needed, and keeps a spreadsheet from running it as a formula.
func csvCell(label string) string {
	if strings.IndexAny(label, "=+-@") == 0 && !tabular.IsNumber(label) {
		label = "'" + label
	}
	if strings.ContainsAny(label, ",\"\n#") {
		return `"` + strings.ReplaceAll(label, `"`, `""`) + `"`
	}
	return label
}
