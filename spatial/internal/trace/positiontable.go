package trace

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// positionReader reads rows of positions: a trace if they have times, and fixed nodes if not.
type positionReader struct {
	openTable
	positionFields
	fixed bool // the rows are nodes that stand still
	// others are SUMO's columns for persons and containers, where it also has them for vehicles.
	others []traveller
	kinds  map[*node]string
	spare  spareColumns
}

// traveller is the columns of one kind of SUMO's nodes.
type traveller struct {
	kind      string
	who, x, y tabular.Field
}

func readPositionTable(opened openTable) error {
	t := &positionReader{openTable: opened}
	if err := t.chooseColumns(); err != nil {
		return err
	}
	for t.table.Next() {
		if err := t.readRow(); err != nil {
			return err
		}
	}
	return t.done()
}

func (t *positionReader) chooseColumns() error {
	t.positionFields = findPositionFields(t.header, t.options.Coordinates == metres || t.names.Has(xColumn))
	if t.unit == unstated && t.geographic {
		t.unit = inDegrees
	} else if t.unit == unstated && t.x.Unit != 0 {
		t.unit = inMetres
	}
	if t.inFolder && !t.names.Has(nodeColumn) {
		t.who = t.header.Find(certainNodeColumn)
	}
	t.findOtherTravellers()
	t.findSpareColumns()
	if !t.when.Found() && t.options.Format != tableName {
		if err := t.guessTime(); err != nil {
			return err
		}
	}
	switch {
	case t.options.Format == tableName || !t.when.Found() && t.options.Format == "" && !t.inFolder:
		t.format, t.fixed = tableName, true
		t.when, t.date, t.present = tabular.NotFound, tabular.NotFound, tabular.NotFound
		if !t.who.Found() && t.header.Named() > 3 && t.options.Format == "" && !t.names.InFull() {
			return t.text.Errorf(`the header names neither a node nor a time column; say which they are, as in ` +
				`mobility.columns = "node=HEADING,time=HEADING", or set mobility.format to table for fixed positions`)
		}
	case !t.when.Found():
		return t.text.Errorf("the table has no time column; %s", t.timeRemedy())
	default:
		t.transient = true
	}
	t.table.Numbers = t.numbers
	fields := []*tabular.Field{&t.who, &t.when, &t.date, &t.x, &t.y, &t.point, &t.present}
	for i := range t.others {
		fields = append(fields, &t.others[i].x, &t.others[i].y)
	}
	err := t.table.Use(fields...)
	t.times = tabular.NewTimes(t.table, t.when, t.date, t.options.DateOrder)
	return err
}

func (t *positionReader) findOtherTravellers() {
	if t.header.Find(tabular.NewColumn("vehiclex", nil)).Index != t.x.Index {
		return
	}
	for _, kind := range []string{"person", "container"} {
		find := func(name string) tabular.Field {
			return t.header.Find(tabular.NewColumn(kind+name, tabular.LengthUnits))
		}
		if other := (traveller{kind, find("id"), find("x"), find("y")}); other.who.Found() && other.x.Found() &&
			other.y.Found() {
			t.others, t.kinds = append(t.others, other), map[*node]string{}
		}
	}
}

func (t *positionReader) readRow() error {
	listed := false
	for _, other := range t.others {
		if t.table.Cell(other.who) != "" {
			listed = true
			if err := t.readFix(other); err != nil {
				return err
			}
		}
	}
	if listed && t.table.Cell(t.who) == "" {
		return nil
	}
	return t.readFix(traveller{"vehicle", t.who, t.x, t.y})
}

func (t *positionReader) readFix(f traveller) error {
	line := t.table.LineNumber()
	at, known, err := t.position(f)
	if err != nil {
		return err
	}
	if !known && f.who.Found() && t.table.Cell(f.who) == "" { // as SUMO lists a step in which nobody is about
		return nil
	}
	if !t.fixed && (!known || tabular.IsMissing(t.table.Cell(t.when))) {
		t.skipped.missing++
		return nil
	}
	n, err := t.nodeOf(f)
	if err != nil {
		return err
	}
	s := sample{at: at, line: int32(line)}
	if t.fixed {
		if n.samples != nil {
			return t.table.Errorf("node %s is already placed on line %d; list each node once, or, for movement, %s",
				input.Quote(n.label), n.samples[0].line, t.timeRemedy())
		}
		n.samples = append(n.samples, s)
		return nil
	}
	if t.present.Found() {
		flag := strings.ToLower(t.table.Cell(t.present))
		s.absent = slices.Contains([]string{"0", "0.0", "false", "no"}, flag)
		if !s.absent && !slices.Contains([]string{"", "1", "1.0", "true", "yes"}, flag) {
			return t.table.CellError(t.present, errors.New("write 1, or 0 if the node is absent from this sample to "+
				"its next"))
		}
	}
	where := tabular.Slot{Series: n.number, Index: len(n.samples)}
	pending := t.times.Pending()
	s.time, err = t.times.Read(t.when, where)
	// A sample that is looked at again by its slot cannot be thinned out.
	if t.spare.observe(t.table, where) || t.times.Pending() > pending || t.times.OfDay() {
		n.pinned = where.Index
	}
	t.add(n, s)
	return err
}

// position reads the current row's coordinates. In a trace they may be missing.
func (t *positionReader) position(f traveller) (at motion.Point, known bool, err error) {
	if t.point.Found() {
		return t.pointPosition()
	}
	if !t.fixed && (tabular.IsMissing(t.table.Cell(f.x)) || tabular.IsMissing(t.table.Cell(f.y))) {
		return at, false, nil
	}
	if at.X, err = t.table.Number(f.x); err == nil {
		at.Y, err = t.table.Number(f.y)
	}
	return at, true, err
}

func (t *positionReader) pointPosition() (at motion.Point, known bool, err error) {
	cell := t.table.Cell(t.point)
	parts := strings.FieldsFunc(cell, func(c rune) bool {
		return c == '(' || c == ')' || c == '[' || c == ']' || c == ',' || c == ';' || unicode.IsSpace(c)
	})
	if len(parts) > 0 && strings.EqualFold(parts[0], "POINT") {
		parts = parts[1:]
	}
	switch {
	case !t.fixed && (len(parts) == 0 || strings.EqualFold(parts[0], "EMPTY") ||
		slices.ContainsFunc(parts, tabular.IsMissing)):
		return at, false, nil
	case len(parts) != 2 || strings.Contains(cell, "(") != strings.HasSuffix(cell, ")"):
		return at, false, t.table.CellError(t.point, fmt.Errorf("%s is no position; "+
			"write two degrees, as in POINT(41.9 12.5)", input.Quote(cell)))
	}
	var values [2]float64
	if err := t.parse(parts, values[:]); err != nil {
		return at, false, err
	}
	if t.latitudeFirst {
		return motion.Point{X: values[1], Y: values[0]}, true, nil
	}
	return motion.Point{X: values[0], Y: values[1]}, true, nil
}

func (t *positionReader) nodeOf(f traveller) (*node, error) {
	label, line := t.table.Cell(f.who), t.table.LineNumber()
	if err := refuseTotals(t.table, label, len(t.nodes)); err != nil {
		return nil, err
	}
	switch {
	case !f.who.Found() && t.fixed:
		label = strconv.Itoa(len(t.nodes))
	case !f.who.Found():
		label = "0"
	case t.kinds != nil:
		return t.traveller(t.kinds, f.kind, label, line)
	}
	return t.node(label, line)
}

func (t *positionReader) sampleAt(s tabular.Slot) *sample { return &t.nodes[s.Series].samples[s.Index] }

func (t *positionReader) done() error {
	if t.fixed {
		t.warnOfSpareTimes()
		t.explainColumns()
		t.noteOverlooked()
		return t.table.Err()
	}
	if err := t.settleTimes(func(s tabular.Slot) *time.Duration { return &t.sampleAt(s).time }); err != nil {
		return err
	}
	t.explainColumns()
	t.labelled = t.who.Found()
	if err := cmp.Or(t.checkMidnight(), t.checkIdentity()); err != nil {
		return err
	}
	t.warnOfSpareTimes()
	return nil
}

func (t *positionReader) explainColumns() {
	x, y, point := "x in metres", "y in metres", "longitude and latitude"
	switch {
	case t.unit == inDegrees:
		x, y = "longitude", "latitude"
	case t.x.Unit != 0 && t.x.Unit != 1 || t.y.Unit != 0 && t.y.Unit != 1:
		x, y = fmt.Sprintf("x in units of %g m",
			cmp.Or(t.x.Unit, 1)), fmt.Sprintf("y in units of %g m", cmp.Or(t.y.Unit, 1))
	}
	if t.latitudeFirst {
		point = "latitude and longitude"
	}
	meanings := []meaning{
		{t.who, "node"}, {t.when, "time, " + t.times.Describe()}, {t.times.Days(), "day"},
		{t.x, x}, {t.y, y}, {t.point, point}, {t.present, "presence"},
	}
	for _, other := range t.others {
		meanings = append(meanings, meaning{other.who, "node"}, meaning{other.x, x}, meaning{other.y, y})
	}
	t.explain(meanings)
}

// checkMidnight refuses times of day that wrap around, which sorting would tear apart.
func (t *positionReader) checkMidnight() error {
	if !t.times.OfDay() {
		return nil
	}
	for _, n := range t.nodes {
		for i := 1; i < len(n.samples); i++ {
			if n.samples[i-1].time-n.samples[i].time > 20*time.Hour {
				return t.errorAt(int(n.samples[i].line), "the time of day starts again, as after midnight; "+
					"add a date column, or name the one that there is with mobility.columns")
			}
		}
	}
	return nil
}
