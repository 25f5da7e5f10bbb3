package keys

import (
	"errors"
	"reflect"
	"strings"
)

// Table is a key that holds other keys by their full names, which its owner checks.
type Table map[string]Value

var tableType = reflect.TypeFor[Table]()

func (k Key) setFreeTable(value Value) error {
	nested, isTable := value.(map[string]Value)
	if !isTable {
		return errors.New("takes a table of keys, in braces")
	}
	table := Table{}
	table.add("", nested)
	k.field.Set(reflect.ValueOf(table))
	return nil
}

func (t Table) add(prefix string, nested map[string]Value) {
	for name, value := range nested {
		if inner, isTable := value.(map[string]Value); isTable {
			t.add(prefix+strings.ToLower(name)+".", inner)
		} else {
			t[prefix+strings.ToLower(name)] = value
		}
	}
}

// Take gives the key the value of another of the same type.
func (k Key) Take(other Key) { k.field.Set(other.field) }

// NetworkWide tells whether all nodes must have one value of the key: its tags say so, or it names a file.
func (k Key) NetworkWide() bool { return k.tag.Get("scope") == "network" || k.element() == fileType }
