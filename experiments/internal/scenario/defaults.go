package scenario

import (
	"errors"
	"fmt"
	"strings"

	"github.com/driftsim/driftsim/internal/sealed"
)

// applyProtocolDefaults sets the keys that the protocol prefers. They do not count as given, so a
// trace still decides the nodes and the duration.
func (s *Scenario) applyProtocolDefaults(settings Settings) error {
	definition := s.Protocol.Definition
	defaults, err := Settings{}.With(definition.Defaults(sealed.Key{})...)
	if err != nil {
		return fmt.Errorf("the defaults of the protocol %s: %w", definition.Name(), err)
	}
	_, hasTrace := settings.Last("mobility.file")
	for _, setting := range defaults {
		if hasTrace && setting.Key == "mobility.model" {
			continue
		}
		err := errors.New("there is no such key")
		if key := find(s.keys, setting.Key); key != nil {
			err = key.Set(setting.Value, "")
		}
		if err != nil {
			return fmt.Errorf("the defaults of the protocol %s: %s: %w", definition.Name(), setting.Key, err)
		}
	}
	return nil
}

// LeftToProtocol lists the general keys that have the protocol's default, since no setting gave them.
// The way of finding content counts as one, since schemes compare only on the same.
func (s *Scenario) LeftToProtocol() (names []string) {
	defaults, _ := Settings{}.With(s.Protocol.Definition.Defaults(sealed.Key{})...) // they have been applied
	for _, setting := range defaults {
		if !s.given(setting.Key) && !strings.HasPrefix(setting.Key, "protocol.") {
			names = append(names, setting.Key)
		}
	}
	if s.Search() != nil && !s.given("protocol.discovery") {
		names = append(names, "protocol.discovery")
	}
	return names
}
