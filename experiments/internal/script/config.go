package script

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
)

// declaredKey is a key of [protocol] as a script declares it. Default is written as --set takes it.
type declaredKey struct {
	Name    string   `json:"name"`
	Type    string   `json:"type"`
	List    bool     `json:"list"`
	Default string   `json:"default"`
	Doc     string   `json:"doc"`
	Range   string   `json:"range"`
	Choices []string `json:"choices"`
}

var keyTypes = map[string]reflect.Type{
	"bool": reflect.TypeFor[bool](), "int": reflect.TypeFor[int](), "float": reflect.TypeFor[float64](),
	"str": reflect.TypeFor[string](), "seconds": reflect.TypeFor[time.Duration](),
	"bytes": reflect.TypeFor[protocol.Bytes](), "file": reflect.TypeFor[protocol.File](),
}

var keyName = regexp.MustCompile(`^[\p{Ll}\p{Lo}][\p{Ll}\p{Lo}\d_]*$`)

// Config is the keys of a scripted protocol.
type Config struct {
	Script  protocol.File `key:"script" doc:"the file that defines the protocol"`
	Timeout time.Duration `key:"script_timeout" default:"10s" zero:"never" range:"10ms.." doc:"real time after which a script that does not answer is taken to loop for ever"`

	protocol *Protocol
	// own points to a struct that is made at run time, with a tagged field for each declared key.
	own reflect.Value
}

// CompleteKeys implements keys.Open.
func (c *Config) CompleteKeys(prefix string, tagged []keys.Key) ([]keys.Key, error) {
	if c.protocol == nil {
		return tagged, nil
	}
	if c.protocol.Script.Path == "" {
		tagged = nil
	}
	own, err := keys.Bind(prefix, c.own.Interface())
	return append(tagged, own...), err
}

// configIn finds the Config in that of a definition, which may also have the keys of its kind of protocol.
func configIn(config any) *Config {
	value := reflect.ValueOf(config).Elem()
	if field := value.FieldByName("Own"); field.IsValid() {
		value = field
	}
	return value.Addr().Interface().(*Config)
}

// prepareConfig returns the function that gives a new config the protocol's declared keys.
func (p *Protocol) prepareConfig() (func(config any), error) {
	var fields []reflect.StructField
	for i, key := range p.Keys {
		kind := keyTypes[key.Type]
		if kind == nil || !keyName.MatchString(key.Name) {
			return nil, fmt.Errorf("the key %q needs a name in lower case, and one of the types "+
				"bool, int, float, str, seconds, bytes and file", key.Name)
		}
		if key.List {
			kind = reflect.SliceOf(kind)
		}
		tag := fmt.Sprintf("key:%q default:%q doc:%q range:%q choices:%q",
			key.Name, key.Default, key.Doc, key.Range, strings.Join(key.Choices, ","))
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("Key", i), Type: kind, Tag: reflect.StructTag(tag)})
	}
	own := reflect.StructOf(fields)
	return func(config any) {
		c := configIn(config)
		c.protocol, c.own = p, reflect.New(own)
	}, nil
}

// checkKeys refuses wrong defaults, and a key that the protocol's kind has already.
func (p *Protocol) checkKeys() error {
	bound, err := keys.Bind("", p.Definition.NewConfig())
	names := []string{"name"}
	for _, key := range bound {
		if slices.Contains(names, key.Name) {
			return fmt.Errorf("the key %s is taken by the simulator; rename yours", key.Name)
		}
		names = append(names, key.Name)
	}
	return err
}

// appendKeys writes the values of the declared keys as an object, with times in seconds.
func (c *Config) appendKeys(l *line) {
	l.open("keys", '{')
	for i, key := range c.protocol.Keys {
		switch value := c.own.Elem().Field(i).Interface().(type) {
		case time.Duration:
			l.seconds(key.Name, value)
		case []time.Duration:
			l.open(key.Name, '[')
			for _, one := range value {
				l.seconds("", one)
			}
			l.close(']')
		case float64:
			l.float(key.Name, value)
		case []float64:
			l.open(key.Name, '[')
			for _, one := range value {
				l.float("", one)
			}
			l.close(']')
		default:
			l.raw(key.Name, encode(value))
		}
	}
	l.close('}')
}
