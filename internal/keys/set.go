package keys

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/driftsim/driftsim/internal/input"
)

// Value is what TOML decodes to: a bool, int64, float64, string or date, a []Value, or a
// map[string]Value.
type Value = any

// Parse reads a value typed on the command line: TOML if it is that, else a bare word or a
// bracketed list of them.
func Parse(text string) Value {
	text = strings.TrimSpace(text)
	var document map[string]Value
	if toml.Unmarshal([]byte("value = "+text), &document) == nil && len(document) == 1 {
		return document["value"]
	}
	if !strings.HasPrefix(text, "[") || !strings.HasSuffix(text, "]") || strings.ContainsAny(text[1:len(text)-1], "[]{}") {
		return text
	}
	var list []Value
	for part := range strings.SplitSeq(text[1:len(text)-1], ",") {
		list = append(list, Parse(part))
	}
	return list
}

// Set checks a value and stores it. A file is taken relative to a folder. The error does not
// repeat the key's name.
func (k Key) Set(value Value, folder string) error {
	switch k.field.Kind() {
	case reflect.Slice:
		values, isList := value.([]Value)
		if !isList {
			values = []Value{value}
		}
		list := reflect.MakeSlice(k.field.Type(), len(values), len(values))
		for i, one := range values {
			if err := k.setOne(list.Index(i), one, folder); err != nil {
				return err
			}
		}
		k.field.Set(list)
		return nil
	case reflect.Map:
		return k.setFreeTable(value)
	case reflect.Pointer:
		k.field.Set(reflect.New(k.element()))
		return k.setOne(k.field.Elem(), value, folder)
	}
	return k.setOne(k.field, value, folder)
}

func (k Key) setOne(field reflect.Value, value Value, folder string) error {
	if field.Kind() == reflect.Struct {
		return setTable(field, value, folder)
	}
	switch value.(type) {
	case []Value, map[string]Value:
		return errors.New("takes one value, not a list or a table; to try several, put them under [vary] in a sweep")
	}
	text := strings.TrimSpace(fmt.Sprint(value))
	if number, ok := value.(float64); ok {
		text = strconv.FormatFloat(number, 'f', -1, 64)
	}
	if zero := k.tag.Get("zero"); zero != "" && strings.EqualFold(text, zero) {
		field.SetZero()
		return nil
	}
	switch field.Kind() {
	case reflect.Bool:
		return setBool(field, text)
	case reflect.String:
		return k.setString(field, text, folder)
	}
	return k.setNumber(field, value, text)
}

func setTable(field reflect.Value, value Value, folder string) error {
	keys, err := bind("", field)
	if err != nil {
		return err
	}
	var names []string
	for _, key := range keys {
		names = append(names, key.Name)
	}
	table, ok := value.(map[string]Value)
	if !ok {
		return fmt.Errorf("takes tables with the keys %s", strings.Join(names, ", "))
	}
	for _, name := range slices.Sorted(maps.Keys(table)) {
		i := slices.Index(names, strings.ToLower(name))
		if i < 0 {
			return fmt.Errorf("has no key %s; it has %s", input.Quote(name), strings.Join(names, ", "))
		}
		if err := keys[i].Set(table[name], folder); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func setBool(field reflect.Value, text string) error {
	switch strings.ToLower(text) {
	case "true", "yes", "on", "1":
		field.SetBool(true)
	case "false", "no", "off", "0":
		field.SetBool(false)
	default:
		return fmt.Errorf("%s is neither true nor false", input.Quote(text))
	}
	return nil
}

func (k Key) setString(field reflect.Value, text, folder string) error {
	if choices := k.tag.Get("choices"); choices != "" {
		text = strings.ToLower(text)
		if words := strings.Split(choices, ","); !slices.Contains(words, text) {
			return fmt.Errorf("%s is not one of %s%s", input.Quote(text), k.Allowed(), Suggestion(text, words))
		}
	}
	if word := strings.ToLower(text); slices.Contains(k.Words(), word) {
		text = word
	} else if field.Type() == fileType && text != "" && !filepath.IsAbs(text) {
		text = filepath.Join(folder, text)
	}
	field.SetString(text)
	return nil
}

// Suggestion is "; did you mean ...?" if a known word is near, else empty.
func Suggestion(word string, known []string) string {
	if nearest := input.Nearest(word, known); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	return ""
}

func (k Key) setNumber(field reflect.Value, value Value, text string) error {
	whole, number, err := parseNumber(field.Type(), text)
	if exact, ok := value.(float64); ok && field.Kind() == reflect.Float64 && !math.IsNaN(exact) && !math.IsInf(exact, 0) {
		number, err = exact, nil
	}
	if err == nil {
		err = k.checkRange(field.Type(), number, text)
	} else if allowed := k.Allowed(); allowed != "" {
		err = fmt.Errorf("%w (allowed: %s)", err, allowed)
	}
	switch {
	case err != nil:
		return err
	case field.Kind() == reflect.Float64:
		field.SetFloat(number)
	default:
		field.SetInt(whole)
	}
	return nil
}

func (k Key) checkRange(t reflect.Type, number float64, text string) error {
	low, high, _ := strings.Cut(k.tag.Get("range"), "..")
	for side, bound := range []string{low, high} {
		if bound == "" {
			continue
		}
		_, limit, err := parseNumber(t, bound)
		if err != nil {
			return fmt.Errorf("its range cannot be read: %w", err)
		}
		if side == 0 && number < limit || side == 1 && number > limit {
			return fmt.Errorf("%s is out of range: it must be %s", input.Quote(text), k.Allowed())
		}
	}
	return nil
}

// parseNumber reads text as a type; whole is exact for the integer types.
func parseNumber(t reflect.Type, text string) (whole int64, number float64, err error) {
	switch t {
	case durationType:
		duration, err := input.ParseDuration(text)
		return int64(duration), float64(duration), err
	case bytesType:
		whole, err = input.ParseBytes(text)
		return whole, float64(whole), err
	}
	if whole, err = strconv.ParseInt(text, 10, 64); err == nil {
		return whole, float64(whole), nil
	}
	number, err = input.ParseNumber(text)
	if err == nil && t.Kind() != reflect.Float64 && (number != math.Trunc(number) || math.Abs(number) > 1<<53) {
		err = fmt.Errorf("%s is not a whole number", input.Quote(text))
	}
	return int64(number), number, err
}
