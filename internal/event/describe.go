package event

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// Describe writes a value of a protocol's own, such as a message's body, with the names of its fields.
// It follows pointers and sorts maps, so equal values give equal text in every run. Text beyond about
// limit bytes is cut off.
func Describe(value any, limit int) string {
	d := describer{limit: limit}
	d.write(reflect.ValueOf(value))
	if text := d.String(); len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(d.String()[:limit], "") + "…"
}

type describer struct {
	strings.Builder
	limit int
	depth int
}

// deepest ends the description of a value that refers to itself.
const deepest = 24

func (d *describer) write(v reflect.Value) {
	if d.Len() > d.limit {
		return
	}
	d.depth++
	defer func() { d.depth-- }()
	switch kind := v.Kind(); {
	case d.depth > deepest:
		d.WriteString("…")
	case kind == reflect.Invalid:
		d.WriteString("nil")
	case kind == reflect.Pointer || kind == reflect.Interface:
		d.write(v.Elem())
	case v.CanInterface() && v.Type().Implements(reflect.TypeFor[fmt.Stringer]()):
		fmt.Fprint(d, v)
	case kind == reflect.Struct:
		d.list("{", "}", v.NumField(), func(i int) {
			d.WriteString(v.Type().Field(i).Name + ":")
			d.write(v.Field(i))
		})
	case kind == reflect.Slice || kind == reflect.Array:
		d.list("[", "]", v.Len(), func(i int) { d.write(v.Index(i)) })
	case kind == reflect.Map:
		d.writeMap(v)
	case kind == reflect.String:
		d.WriteString(strconv.Quote(v.String()))
	case kind == reflect.Func || kind == reflect.Chan || kind == reflect.UnsafePointer:
		d.WriteString(kind.String())
	default:
		fmt.Fprint(d, v)
	}
}

func (d *describer) list(opening, closing string, length int, element func(i int)) {
	d.WriteString(opening)
	for i := 0; i < length && d.Len() <= d.limit; i++ {
		if i > 0 {
			d.WriteByte(' ')
		}
		element(i)
	}
	d.WriteString(closing)
}

func (d *describer) writeMap(v reflect.Value) {
	type entry struct {
		key   string
		value reflect.Value
	}
	var entries []entry
	for key, value := range v.Seq2() {
		one := describer{limit: d.limit, depth: d.depth}
		one.write(key)
		entries = append(entries, entry{one.String(), value})
	}
	slices.SortFunc(entries, func(a, b entry) int { return strings.Compare(a.key, b.key) })
	d.list("{", "}", len(entries), func(i int) {
		d.WriteString(entries[i].key + ":")
		d.write(entries[i].value)
	})
}
