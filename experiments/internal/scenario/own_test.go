package scenario

import (
	"testing"

	"github.com/driftsim/driftsim/protocol"
)

func TestAUsersProtocolTakesThePlaceOfABuiltInOneOfItsName(t *testing.T) {
	type config struct {
		Budget string `key:"budget" default:"none" doc:"a key that a built-in protocol has too, of another type"`
	}
	for _, builtin := range Builtin() {
		name := builtin.Name()
		resolver, err := NewResolver(protocol.Define(name, "mine", func(*config) protocol.Machine { return nil }))
		if err != nil {
			t.Fatal(err)
		}
		s, err := resolver.Load("", "protocol.name="+name, "protocol.budget=plenty")
		if err != nil {
			t.Fatal(err)
		}
		if s.Protocol.Config.(*config).Budget != "plenty" || s.Protocol.Builtin || s.Content.Items != 4 {
			t.Errorf("%s: %+v with %d items", name, s.Protocol, s.Content.Items)
		}
	}
	resolver, _ := NewResolver()
	if s, err := resolver.Load(""); err != nil || !s.Protocol.Builtin {
		t.Errorf("the default protocol is not built in: %v", err)
	}
}

func TestTheBuiltInProtocolsPassTheChecksOfAUsers(t *testing.T) {
	if _, err := NewResolver(Builtin()...); err != nil {
		t.Error(err)
	}
}
