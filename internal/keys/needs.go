package keys

import (
	"reflect"
	"strings"
)

// Condition is one term of a `needs` tag. It has one of these forms:
//
//	faults.uptime                  that key is set
//	!mobility.file                 that key is not set
//	mobility.model=waypoint,map    that key has one of these values
//	content.items!=1               that key has none of these values
//	distances                      a fact that the scenario works out, by its name
type Condition struct {
	Name    string
	Values  []string
	Negated bool
}

// Needs says when the key has an effect: if in each of the lists at least one condition holds. In the
// tag, spaces part the lists, and | the conditions of one. The tags of the key's tables come first.
func (k Key) Needs() [][]Condition {
	var all [][]Condition
	for clause := range strings.FieldsSeq(k.tableNeeds + " " + k.tag.Get("needs")) {
		var alternatives []Condition
		for term := range strings.SplitSeq(clause, "|") {
			name, values, compares := strings.Cut(term, "=")
			condition := Condition{Name: strings.Trim(name, "!"), Negated: strings.Contains(name, "!")}
			if compares {
				condition.Values = strings.Split(values, ",")
			}
			alternatives = append(alternatives, condition)
		}
		all = append(all, alternatives)
	}
	return all
}

// IsSet tells whether the key has a value other than zero, false or an empty list.
func (k Key) IsSet() bool {
	if k.field.Kind() != reflect.Slice {
		return !k.field.IsZero()
	}
	for _, one := range k.field.Seq2() {
		if !one.IsZero() {
			return true
		}
	}
	return false
}
