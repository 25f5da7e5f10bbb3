package viewer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
)

const (
	rateKey     = "content.rate"
	budgetKey   = "protocol.budget"
	ttlKey      = "protocol.ttl"
	intervalKey = "messages.interval"
	lossKey     = "faults.loss"
	uptimeKey   = "faults.uptime"
	downtimeKey = "faults.downtime"
)

// liveKeys are the keys of the built-in content protocols that take effect at once.
var liveKeys = []string{
	budgetKey, "protocol.tolerance", "protocol.rule", "protocol.handover", "protocol.relay", ttlKey,
}

// knobNames are for the keys whose last word would say too little.
var knobNames = map[string]string{rateKey: "request rate", intervalKey: "message interval"}

// firstValues is where doubling or halving starts for a key that is 0 or "forever".
var firstValues = map[string]string{lossKey: "0.05", uptimeKey: "10m", downtimeKey: "10m"}

// changeable lists the keys that the page may set. Of a protocol's own those are the numbers and
// choices: never free text, and so never a file.
func changeable(s *scenario.Scenario) []keys.Key {
	isNamed := func(d protocol.Definition) bool { return d.Name() == s.Protocol.Name }
	onlyLive := s.Search() != nil && slices.ContainsFunc(scenario.Builtin(), isNamed)
	return slices.DeleteFunc(slices.Clone(s.Keys()), func(key keys.Key) bool {
		numeric, _ := key.Numeric()
		switch {
		case key.Name == uptimeKey || key.Name == downtimeKey:
			return false
		case s.FlowTable() != nil:
			return true
		case key.Name == rateKey:
			return s.Content.Items == 0
		case key.Name == intervalKey:
			return !s.Messages.InUse()
		case !strings.HasPrefix(key.Name, "protocol."):
			return key.Name != lossKey
		case onlyLive:
			return !slices.Contains(liveKeys, key.Name)
		}
		return !numeric && key.Choices() == nil
	})
}

func (s *simulation) knobs() []knob {
	var list []knob
	for i, p := range s.panes {
		for _, key := range p.keys {
			// The lesson cannot list the keys of a protocol that the user has put beside its own.
			isBesides := i > 0 && s.choice.beside != "" && s.panes[0].key(key.Name) == nil
			listed := slices.ContainsFunc(list, func(k knob) bool { return k.Key == key.Name })
			if !listed && (isBesides || s.lesson.offers(key.Name)) {
				list = append(list, p.knob(key))
			}
		}
	}
	return list
}

func (p *pane) key(name string) *keys.Key {
	if i := slices.IndexFunc(p.keys, func(k keys.Key) bool { return k.Name == name }); i >= 0 {
		return &p.keys[i]
	}
	return nil
}

// knob reads what a schedule can change from the run, and not from the key.
func (p *pane) knob(key keys.Key) knob {
	k := knob{Key: key.Name, Name: knobNames[key.Name], Doc: key.Doc, Choices: key.Choices()}
	if k.Name == "" {
		_, name, _ := strings.Cut(key.Name, ".")
		k.Name = strings.ReplaceAll(name, "_", " ")
	}
	_, k.Count = key.Numeric()
	switch key.Name {
	case rateKey:
		p.describeRates(&k)
	case lossKey:
		k.Value = formatNumber(p.World.Loss())
	default:
		k.Value = strings.Trim(keys.TOML(key.Value()), `"`)
	}
	return k
}

func formatNumber(number float64) string { return strconv.FormatFloat(number, 'g', 6, 64) }

func (s *simulation) knob(name string) (knob, error) {
	for _, k := range s.knobs() {
		if k.Key == name {
			return k, nil
		}
	}
	return knob{}, input.Errorf("%s cannot be changed from the page", input.Quote(name))
}

var numberPattern = regexp.MustCompile(`\d+(\.\d+)?(e[-+]?\d+)?`)

// nudge doubles or halves every number in a key's value. A count goes up or down by one.
func (s *simulation) nudge(name string, up bool) (text string, err error) {
	k, err := s.knob(name)
	if err != nil {
		return "", err
	}
	value := numberPattern.ReplaceAllStringFunc(k.Value, func(digits string) string {
		number, _ := strconv.ParseFloat(digits, 64)
		switch {
		case k.Count && up:
			number++
		case k.Count:
			number--
		case up:
			number *= 2
		default:
			number /= 2
		}
		return strconv.FormatFloat(number, 'f', -1, 64)
	})
	if value == k.Value {
		// A key that is 0 can only be raised, and one that is "forever" can only be lowered.
		if firstValues[name] == "" || up != (value == "0") {
			return "", input.Errorf("%s is %s; type a value", k.Name, value)
		}
		value = firstValues[name]
	}
	return s.set(name, value)
}

// set changes a key in every pane that has it, or in none.
func (s *simulation) set(name, value string) (text string, err error) {
	k, err := s.knob(name)
	if err != nil {
		return "", err
	}
	if name == rateKey {
		err = s.setRates(value)
	} else {
		err = s.setKey(name, keys.Parse(value))
	}
	if err != nil {
		return "", input.Errorf("%s: %v", name, err)
	}
	for _, p := range s.panes {
		p.restartShares()
	}
	k, err = s.knob(name)
	if strings.HasPrefix(k.Value, "[") {
		return k.Name + "s", err
	}
	return k.Name + " " + k.Value, err
}

func (s *simulation) setKey(name string, value keys.Value) error {
	var changed []*pane
	var undo []func() error
	for _, p := range s.panes {
		key := p.key(name)
		if key == nil {
			continue
		}
		before := key.Value()
		changed = append(changed, p)
		undo = append(undo, func() error { return key.Set(before, "") })
		err := key.Set(value, "")
		if config, ok := p.Scenario.Protocol.Config.(interface{ Validate() error }); ok && err == nil {
			err = config.Validate()
		}
		if err != nil {
			for _, restore := range undo {
				err = errors.Join(err, restore())
			}
			return err
		}
	}
	for _, p := range changed {
		p.propagate(name)
	}
	return nil
}

// propagate gives a key's new value to the parts of a run that read it only at the start.
func (p *pane) propagate(name string) {
	switch one := p.Scenario; name {
	case lossKey:
		p.Faults.SetLoss(one.Faults.Loss)
	case uptimeKey, downtimeKey:
		p.Faults.SetChurn(one.Faults.Uptime, one.Faults.Downtime)
	case intervalKey:
		p.Messages.SetInterval(one.Messages.Interval)
	case budgetKey:
		one.Optimum.Budget = cmp.Or(p.budget(), one.Optimum.Budget)
	case ttlKey:
		if search := one.Search(); search != nil {
			one.Optimum.TTL = search.TTL
		}
	}
}

// budget is that of a content protocol that has one, and else 0.
func (p *pane) budget() protocol.Bytes {
	key := p.key(budgetKey)
	if key == nil || p.Scenario.Search() == nil {
		return 0
	}
	bytes, _ := input.ParseBytes(fmt.Sprint(key.Value()))
	return protocol.Bytes(bytes)
}
