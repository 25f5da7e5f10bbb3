package script

import (
	"encoding/json"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/protocol"
)

// Body is a value in JSON that belongs to the script. The simulator only keeps it and shows it.
type Body string

// UnmarshalJSON keeps the text as it is.
func (b *Body) UnmarshalJSON(text []byte) error {
	*b = Body(text)
	return nil
}

// MarshalJSON returns that text.
func (b Body) MarshalJSON() ([]byte, error) { return []byte(b.String()), nil }

func (b Body) String() string {
	if b == "" {
		return "null"
	}
	return string(b)
}

func encode[Value any](value Value) Body {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return Body(text)
}

// line writes JSON by appending, since an event is written for nearly every step of a run. Inside a
// list, a value has the name "".
type line []byte

func (l *line) name(name string) *line {
	if last := len(*l) - 1; last >= 0 && (*l)[last] != '{' && (*l)[last] != '[' {
		*l = append(*l, ',')
	}
	if name != "" {
		*l = append(append(append(*l, '"'), name...), '"', ':')
	}
	return l
}

func (l *line) open(name string, bracket byte) *line {
	*l = append(*l.name(name), bracket)
	return l
}

func (l *line) close(bracket byte) *line {
	*l = append(*l, bracket)
	return l
}

func (l *line) raw(name string, value Body) *line {
	*l = append(*l.name(name), value.String()...)
	return l
}

func (l *line) int(name string, value int) *line { return l.int64(name, int64(value)) }

func (l *line) int64(name string, value int64) *line {
	*l = strconv.AppendInt(*l.name(name), value, 10)
	return l
}

func (l *line) bool(name string, value bool) *line {
	return l.raw(name, Body(strconv.FormatBool(value)))
}

// float writes a decimal point even in a whole number, so that Python reads a float.
func (l *line) float(name string, value float64) *line {
	*l = strconv.AppendFloat(*l.name(name), value, 'f', -1, 64)
	if value == float64(int64(value)) {
		*l = append(*l, ".0"...)
	}
	return l
}

func (l *line) seconds(name string, value time.Duration) *line {
	return l.float(name, float64(value)/1e9)
}

// deadline writes null for an instant of 0, which stands for never.
func (l *line) deadline(name string, value time.Duration) *line {
	if value == 0 {
		return l.raw(name, "")
	}
	return l.seconds(name, value)
}

func (l *line) text(name, value string) *line {
	if strings.ContainsFunc(value, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return l.raw(name, encode(value))
	}
	*l = append(append(append(*l.name(name), '"'), value...), '"')
	return l
}

// node writes null for nobody.
func (l *line) node(name string, node protocol.NodeID) *line {
	if node == protocol.Nobody {
		return l.raw(name, "")
	}
	return l.int(name, int(node))
}

func (l *line) userMessage(name string, m *protocol.UserMessage) *line {
	l.open(name, '{').int("number", m.Number).node("source", m.From).node("destination", m.To)
	return l.int64("size", int64(m.Size)).seconds("created", m.Created).deadline("expires", m.Expires).close('}')
}

func appendList[Number ~int | ~int32](l *line, name string, numbers []Number) {
	l.open(name, '[')
	for _, number := range numbers {
		l.int("", int(number))
	}
	l.close(']')
}
