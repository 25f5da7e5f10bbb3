package keys

import (
	"cmp"
	"encoding/json"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
)

// Value is the key's value in one spelling, which Set reads back exactly. A list of one plain
// value is that value. It is nil for an optional key that is not set.
func (k Key) Value() Value {
	switch k.field.Kind() {
	case reflect.Map:
		if k.field.Len() == 0 {
			return nil
		}
		return map[string]Value(k.field.Interface().(Table))
	case reflect.Slice:
		if k.field.IsNil() && k.tag.Get("optional") != "" {
			return nil
		}
		if k.field.Len() == 1 && k.element().Kind() != reflect.Struct {
			return k.valueOf(k.field.Index(0))
		}
		list := []Value{}
		for _, one := range k.field.Seq2() {
			list = append(list, k.valueOf(one))
		}
		return list
	case reflect.Pointer:
		if k.field.IsNil() {
			return nil
		}
		return k.valueOf(k.field.Elem())
	}
	return k.valueOf(k.field)
}

func (k Key) valueOf(field reflect.Value) Value {
	switch zero := k.tag.Get("zero"); {
	case zero != "" && field.IsZero():
		return zero
	case field.Type() == durationType:
		return input.FormatDuration(time.Duration(field.Int()))
	case field.Type() == bytesType:
		return input.FormatBytes(field.Int())
	case field.CanInt():
		return field.Int()
	case field.CanFloat():
		return field.Float()
	case field.Kind() == reflect.Bool:
		return field.Bool()
	case k.absolute && slices.Contains(k.Files(), field.String()):
		path, _ := filepath.Abs(field.String()) // Without a present folder, the path stays as it is.
		return cmp.Or(path, field.String())
	case field.Kind() == reflect.String:
		return field.String()
	}
	table := map[string]Value{}
	for i := range field.NumField() {
		inner := Key{tag: field.Type().Field(i).Tag, field: field.Field(i), absolute: k.absolute}
		if field.Type().Field(i).Anonymous {
			inner.addGiven(table)
		} else if value := inner.Value(); value != nil {
			table[inner.tag.Get("key")] = value
		}
	}
	return table
}

// addGiven adds the keys of a struct that an entry of a list embeds. They are many, so only those that are set count.
func (k Key) addGiven(table map[string]Value) {
	for i := range k.field.NumField() {
		inner := Key{tag: k.field.Type().Field(i).Tag, field: k.field.Field(i), absolute: k.absolute}
		if name := inner.tag.Get("key"); name != "" && !inner.AtDefault() {
			table[name] = inner.Value()
		}
	}
}

// Absolute is Value with paths that work from any folder.
func (k Key) Absolute() Value {
	k.absolute = true
	return k.Value()
}

// FilesWithin is Files, with those that the entries of a list of tables name.
func (k Key) FilesWithin() []string {
	files := k.Files()
	for _, inner := range slices.Concat(k.Tables()...) {
		files = append(files, inner.Files()...)
	}
	return files
}

// TOML writes a value as it stands to the right of an equals sign.
func TOML(value Value) string {
	var parts []string
	switch value := value.(type) {
	case []Value:
		for _, one := range value {
			parts = append(parts, TOML(one))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case map[string]Value:
		for _, name := range slices.Sorted(maps.Keys(value)) {
			parts = append(parts, name+" = "+TOML(value[name]))
		}
		return "{ " + strings.Join(parts, ", ") + " }"
	}
	// JSON's numbers, booleans and strings are TOML's too, but for the character DEL.
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return "nan"
	}
	return strings.ReplaceAll(strings.TrimSuffix(text.String(), "\n"), "\x7f", `\u007f`)
}
