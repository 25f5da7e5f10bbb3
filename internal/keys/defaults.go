package keys

import "reflect"

// AtDefault tells whether the key has the value that its tags give it.
func (k Key) AtDefault() bool {
	fresh := k
	fresh.field = reflect.New(k.field.Type()).Elem()
	return fresh.setDefault() == nil && reflect.DeepEqual(k.Value(), fresh.Value())
}

// IsAutomatic tells whether the key is at a default that leaves its value to other keys: it is
// "auto", or an optional key that is not set.
func (k Key) IsAutomatic() bool {
	value := k.Value()
	return (value == nil || value == "auto") && k.AtDefault()
}

// Tables has the keys of each entry, if the key is a list of tables.
func (k Key) Tables() [][]Key {
	if k.field.Kind() != reflect.Slice || k.element().Kind() != reflect.Struct {
		return nil
	}
	var tables [][]Key
	for _, entry := range k.field.Seq2() {
		// Binding sets the defaults, so it works on a copy, which then takes the entry's values.
		copied := reflect.New(entry.Type()).Elem()
		table, _ := bind("", copied) // Set has checked the tags
		copied.Set(entry)
		tables = append(tables, table)
	}
	return tables
}

// Package is the import path of the package that declares the key.
func (k Key) Package() string { return k.owner.PkgPath() }

// Quantity is what a key's value measures.
type Quantity int

// The quantities.
const (
	NoQuantity Quantity = iota
	Number
	Count
	Time
	Size
)

// Quantity says what the key measures, or each of its values if it takes a list.
func (k Key) Quantity() Quantity {
	switch t := k.element(); {
	case t == durationType:
		return Time
	case t == bytesType:
		return Size
	case t.Kind() == reflect.Int || t.Kind() == reflect.Int64:
		return Count
	case t.Kind() == reflect.Float64:
		return Number
	}
	return NoQuantity
}
