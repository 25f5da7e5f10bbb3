// Package keys turns the tagged fields of a struct into scenario keys. The tags are described at
// protocol.Define; the built-in keys also use `zero`, the word that stands for a zero value,
// `optional`, which tells a list that is not set from an empty one,
// `words`, which a File may be in place of a path,
// and `inline`, which treats a named struct as if it were embedded.
package keys

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Key is one setting, bound to the field that holds it.
type Key struct {
	Name, Doc string
	tag       reflect.StructTag
	field     reflect.Value
	// owner is the struct that declares the field.
	owner reflect.Type
	// absolute makes Value spell out the paths of files.
	absolute bool
	// tableNeeds is the `needs` tags of the tables around the key.
	tableNeeds string
}

var (
	durationType = reflect.TypeFor[time.Duration]()
	bytesType    = reflect.TypeFor[protocol.Bytes]()
	fileType     = reflect.TypeFor[protocol.File]()
)

// Bind lists the keys of the struct that config points to, and sets each to its default.
// An error is a mistake in the tags.
func Bind(prefix string, config any) ([]Key, error) {
	value := reflect.ValueOf(config).Elem()
	if value.Kind() != reflect.Struct {
		return nil, fmt.Errorf("the keys of %q must be a struct, not %s", prefix, value.Type())
	}
	keys, err := bind(prefix, value)
	return withoutYielded(keys), err
}

// withoutYielded leaves out each key that has the tag `yields` and the name of another. A key that is
// added to a struct that users embed has that tag, so that theirs of the same name keeps working.
func withoutYielded(keys []Key) []Key {
	yields := func(k Key) bool { return k.tag.Get("yields") != "" }
	return slices.DeleteFunc(slices.Clone(keys), func(k Key) bool {
		return yields(k) && slices.ContainsFunc(keys, func(other Key) bool { return other.Name == k.Name && !yields(other) })
	})
}

func bind(prefix string, value reflect.Value) ([]Key, error) {
	keys := make([]Key, 0, value.NumField())
	for i := range value.NumField() {
		field := value.Type().Field(i)
		name, tagged := field.Tag.Lookup("key")
		switch {
		case !tagged && (!field.Anonymous && field.Tag.Get("inline") == "" || field.Type.Kind() != reflect.Struct):
		case tagged && (!field.IsExported() || name != strings.ToLower(name)):
			return nil, fmt.Errorf("key %s%s needs an exported field and a lower-case name", prefix, name)
		case field.Type.Kind() == reflect.Struct:
			if tagged {
				name += "."
			}
			inner, err := bind(prefix+name, value.Field(i))
			if err != nil {
				return nil, err
			}
			needs := field.Tag.Get("needs") + " "
			for j := range inner {
				inner[j].tableNeeds = needs + inner[j].tableNeeds
			}
			keys = append(keys, inner...)
		default:
			key := Key{Name: prefix + name, Doc: field.Tag.Get("doc"), tag: field.Tag, field: value.Field(i),
				owner: value.Type()}
			if err := key.setDefault(); err != nil {
				return nil, fmt.Errorf("the tags of %s are wrong: %w", key.Name, err)
			}
			keys = append(keys, key)
		}
	}
	return complete(prefix, value, keys)
}

func (k Key) setDefault() error {
	switch k.element().Kind() {
	case reflect.Bool, reflect.Int, reflect.Int64, reflect.Float64, reflect.String, reflect.Struct:
	default:
		if k.field.Type() != tableType {
			return fmt.Errorf("a key cannot be a %s", k.field.Type())
		}
	}
	text, declared := k.tag.Get("default"), declaration{k.field.Type(), k.tag}
	if text == "" {
		return nil
	}
	if value, known := defaults.Load(declared); known {
		k.field.Set(reflect.ValueOf(value))
		return nil
	}
	err := k.Set(Parse(text), "")
	// Two configs must not share a list, nor a value that a pointer leads to.
	if kind := k.field.Kind(); err == nil && kind != reflect.Slice && kind != reflect.Pointer {
		defaults.Store(declared, k.field.Interface())
	}
	return err
}

// declaration is all that a key's default depends on.
type declaration struct {
	of  reflect.Type
	tag reflect.StructTag
}

// defaults has the value of each declaration that has been read. A command binds the same keys many times.
var defaults sync.Map

// element is the type of the key's value, or of each of its values.
func (k Key) element() reflect.Type {
	t := k.field.Type()
	if t.Kind() == reflect.Slice || t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// Files lists the paths that the key names.
func (k Key) Files() []string {
	if k.element() != fileType || k.field.IsZero() || slices.Contains(k.Words(), k.field.String()) {
		return nil
	}
	if k.field.Kind() != reflect.Slice {
		return []string{reflect.Indirect(k.field).String()}
	}
	var files []string
	for _, file := range k.field.Seq2() {
		files = append(files, file.String())
	}
	return files
}

// Words lists the words that a key takes in place of a path.
func (k Key) Words() []string {
	return strings.FieldsFunc(k.tag.Get("words"), func(r rune) bool { return r == ',' })
}

// Choices lists the words that the key takes, if it is a switch or takes only some.
func (k Key) Choices() []string {
	if k.field.Kind() == reflect.Bool {
		return []string{"false", "true"}
	}
	if choices := k.tag.Get("choices"); choices != "" && k.field.Type() != fileType && k.field.Kind() == reflect.String {
		return strings.Split(choices, ",")
	}
	return nil
}

// Numeric tells whether the key is one number, time or size, and whether it is a count.
func (k Key) Numeric() (numeric, count bool) {
	return k.field.CanInt() || k.field.CanFloat(), k.field.Kind() == reflect.Int
}

// Allowed says in words which values the key takes; it is empty if any of its type will do.
func (k Key) Allowed() string {
	var allowed string
	low, high, _ := strings.Cut(k.tag.Get("range"), "..")
	switch choices := k.tag.Get("choices"); {
	case choices != "":
		allowed = strings.ReplaceAll(choices, ",", ", ")
	case len(k.Words()) > 0:
		allowed = strings.Join(k.Words(), ", ") + ", a file"
	case low != "" && high != "":
		allowed = low + " to " + high
	case low != "":
		allowed = "at least " + low
	case high != "":
		allowed = "at most " + high
	}
	if zero := k.tag.Get("zero"); zero != "" && allowed != "" {
		allowed += ", or " + zero
	}
	return allowed
}
