package keys

import (
	"fmt"
	"reflect"
	"strings"
)

// Open is a struct whose tags do not tell all, since some of its keys or choices come from a list.
type Open interface {
	// CompleteKeys is given the keys of the tags, and returns all keys.
	CompleteKeys(prefix string, tagged []Key) ([]Key, error)
}

func complete(prefix string, value reflect.Value, tagged []Key) ([]Key, error) {
	if !value.Addr().Type().Implements(reflect.TypeFor[Open]()) {
		return tagged, nil
	}
	return value.Addr().Interface().(Open).CompleteKeys(prefix, tagged)
}

// Offer limits a key to some words.
func (k *Key) Offer(choices []string) {
	k.tag += reflect.StructTag(fmt.Sprintf(" choices:%q", strings.Join(choices, ",")))
}
