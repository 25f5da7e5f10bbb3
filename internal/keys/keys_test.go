package keys

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol"
)

type entry struct {
	At   *time.Duration `key:"at" range:"0.."`
	Size protocol.Bytes `key:"size" default:"1kB"`
}

type embedded struct {
	On bool `key:"on" default:"true"`
}

type sample struct {
	Count   int              `key:"count" default:"3" range:"1..10"`
	Share   float64          `key:"share" range:"..1"`
	Wait    time.Duration    `key:"wait" zero:"never" range:"1ms.."`
	Sizes   []protocol.Bytes `key:"sizes" default:"1MB"`
	Mode    string           `key:"mode" default:"fast" choices:"fast,slow"`
	Label   string           `key:"label"`
	File    protocol.File    `key:"file"`
	Entries []entry          `key:"entries"`
	Inner   struct {
		Seed int64 `key:"seed" default:"7"`
	} `key:"inner"`
	embedded
	Untagged int
}

func bindSample(t rapid.TB) (*sample, map[string]Key) {
	config, byName := &sample{}, map[string]Key{}
	list, err := Bind("p.", config)
	if err != nil {
		t.Fatal(err)
	}
	for _, key := range list {
		byName[strings.TrimPrefix(key.Name, "p.")] = key
	}
	return config, byName
}

func TestBindSetsDefaultsAndNamesNestedKeys(t *testing.T) {
	config, byName := bindSample(t)
	if config.Count != 3 || config.Mode != "fast" || config.Inner.Seed != 7 || !config.On ||
		!slices.Equal(config.Sizes, []protocol.Bytes{1e6}) {
		t.Errorf("defaults: %+v", config)
	}
	if len(byName) != 10 || byName["inner.seed"].Name != "p.inner.seed" || byName["on"].Name != "p.on" {
		t.Errorf("keys: %v", byName)
	}
	if got := byName["wait"].Allowed(); got != "at least 1ms, or never" {
		t.Errorf("wait allows %q", got)
	}
}

func TestBindRefusesWrongTags(t *testing.T) {
	for want, config := range map[string]any{
		"must be a struct": new(int),
		"lower-case name": &struct {
			A int `key:"A"`
		}{},
		"cannot be a uint8": &struct {
			A uint8 `key:"a"`
		}{},
		"out of range": &struct {
			A int `key:"a" default:"0" range:"1.."`
		}{},
	} {
		if _, err := Bind("", config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestSetTakesWhatAUserTypesOrSaysWhatIsWrong(t *testing.T) {
	for _, c := range []struct{ key, typed, value, fault string }{
		{key: "count", typed: "1", value: "1"},
		{key: "count", typed: "1e1", value: "10"},
		{key: "count", typed: "0", fault: "it must be 1 to 10"},
		{key: "count", typed: "11", fault: "it must be 1 to 10"},
		{key: "count", typed: "2.5", fault: "not a whole number"},
		{key: "count", typed: "[1,2]", fault: "takes one value"},
		{key: "share", typed: "nan", fault: "at most 1"},
		{key: "inner.seed", typed: "9007199254740993", value: "9007199254740993"},
		{key: "wait", typed: "2", value: `"2s"`},
		{key: "wait", typed: "NEVER", value: `"never"`},
		{key: "wait", typed: "0", fault: "at least 1ms, or never"},
		{key: "sizes", typed: "[1kB, 2MB]", value: `["1kB", "2MB"]`},
		{key: "mode", typed: "SLOW", value: `"slow"`},
		{key: "mode", typed: "slwo", fault: "did you mean slow?"},
		{key: "on", typed: "off", value: "false"},
		{key: "on", typed: "maybe", fault: "neither true nor false"},
		{key: "entries", typed: "[{at=1}, {size=5}]", value: `[{ at = "1s", size = "1kB" }, { size = "5B" }]`},
		{key: "entries", typed: "[{when=1}]", fault: "it has at, size"},
		{key: "entries", typed: "[{at=-1}]", fault: "at: "},
	} {
		_, byName := bindSample(t)
		err := byName[c.key].Set(Parse(c.typed), "")
		switch got := TOML(byName[c.key].Value()); {
		case c.fault != "" && (err == nil || !strings.Contains(err.Error(), c.fault)):
			t.Errorf("%s=%s: want %q, got %v", c.key, c.typed, c.fault, err)
		case c.fault == "" && (err != nil || got != c.value):
			t.Errorf("%s=%s: want %s, got %s (%v)", c.key, c.typed, c.value, got, err)
		}
	}
}

func TestAFileIsRelativeToItsFolder(t *testing.T) {
	_, byName := bindSample(t)
	absolute := filepath.Join(t.TempDir(), "b")
	for typed, want := range map[string][]string{"a": {filepath.Join("in", "a")}, absolute: {absolute}, "": nil} {
		if err := byName["file"].Set(typed, "in"); err != nil || !slices.Equal(byName["file"].Files(), want) {
			t.Errorf("%q gives %q (%v)", typed, byName["file"].Files(), err)
		}
	}
}

func TestEveryValueIsReadBackAsItWasWritten(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		written, from := bindSample(t)
		written.Share = rapid.Float64Range(-1e300, 1).Draw(t, "share")
		written.Wait = time.Duration(rapid.Int64Range(1e6, 1e15).Draw(t, "wait"))
		written.Sizes = append(written.Sizes, protocol.Bytes(rapid.Int64Range(0, 1e14).Draw(t, "size")))
		written.Label = strings.TrimSpace(rapid.String().Draw(t, "label"))
		written.Entries = []entry{{At: &written.Wait, Size: written.Sizes[1]}}
		read, to := bindSample(t)
		for name, key := range from {
			if err := to[name].Set(Parse(TOML(key.Value())), ""); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
		}
		if !reflect.DeepEqual(read, written) {
			t.Fatalf("wrote %+v, read %+v", written, read)
		}
	})
}
