// Package script runs protocols that are written in another language. It talks to them by the line
// protocol of docs/reference/line-protocol.md, and makes an ordinary protocol.Definition of each.
package script

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/protocol"
)

// Version is that of the line protocol. Fields, events and actions may be added within a version.
const Version = 1

// Conn is one conversation with a script.
type Conn interface {
	// Exchange sends a line, and gives each line that comes back to receive. That returns the answer to a
	// question, or nil after the last line. No line ends in a newline, or may be kept.
	Exchange(line []byte, receive func(line []byte) (answer []byte)) error
	Close()
}

// Limits bounds a conversation. A Conn that cannot enforce them ignores them.
type Limits struct {
	// Patience is how long an exchange may take, and 0 for any time.
	Patience time.Duration
	// Quiet discards what the script prints.
	Quiet bool
	// Brief says that the run is one of very many short ones, for which starting a process would cost the most.
	Brief bool
}

// Connect begins a conversation, which ends early if the context does.
type Connect func(ctx context.Context, limits Limits) (Conn, error)

// Script is what a script says of itself. It is never changed, so runs share it.
type Script struct {
	// Path is empty for a script that is no file.
	Path string
	// Imports lists the files of the user's own modules that it loads.
	Imports   []string
	Protocols []*Protocol

	connect Connect
}

// Protocol is one protocol of a script.
type Protocol struct {
	Script *Script
	// Definition gives its name, keys and defaults. Only that of a [Session] can run.
	Definition protocol.Definition

	description
}

// description is a protocol as the line protocol gives it.
type description struct {
	Name     string        `json:"name"`
	Summary  string        `json:"summary"`
	Kind     string        `json:"kind"`
	Keys     []declaredKey `json:"keys"`
	Defaults []string      `json:"defaults"`
	Ignoring []string      `json:"ignoring"`
	// The script is sent the events in Handles and Observes, and replies only to the former.
	Handles  []string `json:"handles"`
	Observes []string `json:"observes"`
	// OfferDependsOn is for a router; see router.OfferClass.
	OfferDependsOn *[]string  `json:"offer_depends_on"`
	Properties     []property `json:"properties"`
	// Serves lists the values of clients.workload that it serves.
	Serves []string `json:"serves"`
}

// kinds makes the definition of each kind of protocol.
var kinds = map[string]func(d *description, s *Session) protocol.Definition{
	"protocol": defineMachine,
	"policy":   definePolicy,
	"router":   defineRouter,
	"rule":     defineRule,
}

// loadingTime allows for a script that imports a large library.
const loadingTime = time.Minute

// Load asks a script what it defines. The path names it in messages.
func Load(ctx context.Context, path string, connect Connect) (*Script, error) {
	s := &Script{Path: path, connect: connect}
	var reply struct {
		Version   int           `json:"version"`
		Files     []string      `json:"files"`
		Protocols []description `json:"protocols"`
		Error     string        `json:"error"`
	}
	// What a script prints while it loads is seen when a run loads it again.
	conn, err := connect(ctx, Limits{Patience: loadingTime, Quiet: true})
	if err != nil {
		return nil, input.Errorf("%s: %v", s.name(), err)
	}
	defer conn.Close()
	var malformed error
	err = conn.Exchange(fmt.Appendf(nil, `{"describe":%d}`, Version), func(line []byte) []byte {
		malformed = decode(line, &reply)
		return nil
	})
	switch err = errors.Join(err, malformed); {
	case err != nil:
		return nil, input.Errorf("%s: %v", s.name(), err)
	case reply.Error != "":
		return nil, input.Errorf("%s cannot be loaded:\n%s", s.name(), strings.TrimSpace(reply.Error))
	case reply.Version != Version:
		return nil, input.Errorf("%s speaks version %d of the line protocol, and this program version %d",
			s.name(), reply.Version, Version)
	case len(reply.Protocols) == 0:
		return nil, input.Errorf("%s defines no protocol; in Python, write a subclass of driftsim.Protocol", s.name())
	}
	s.Imports = reply.Files
	for _, d := range reply.Protocols {
		p := &Protocol{Script: s, description: d}
		if p.Kind == "" {
			p.Kind = "protocol"
		}
		if p.Definition, err = p.define(nil); err == nil {
			err = p.checkKeys()
		}
		if err != nil {
			return nil, input.Errorf("%s: %s: %v", s.name(), d.Name, err)
		}
		s.Protocols = append(s.Protocols, p)
	}
	return s, nil
}

func (s *Script) name() string {
	if s.Path == "" {
		return "the script"
	}
	return s.Path
}

// Find returns the protocol of a name, or nil. The script may be nil.
func (s *Script) Find(name string) *Protocol {
	if s != nil {
		if i := slices.IndexFunc(s.Protocols, func(p *Protocol) bool { return p.Name == name }); i >= 0 {
			return s.Protocols[i]
		}
	}
	return nil
}

// define makes the definition whose machines and checks talk through a session.
func (p *Protocol) define(s *Session) (protocol.Definition, error) {
	define := kinds[p.Kind]
	if define == nil {
		return protocol.Definition{}, fmt.Errorf("the kind %q is not protocol, policy, router or rule", p.Kind)
	}
	prepare, err := p.prepareConfig()
	if err != nil {
		return protocol.Definition{}, err
	}
	definition := define(&p.description, s).Preparing(sealed.Key{}, prepare)
	return p.withProperties(definition.WithDefaults(p.Defaults...).Ignoring(p.Ignoring...).Serving(p.Serves...), s)
}

// decode explains a line that is not of the protocol, which is most often something printed.
func decode[Reply any](line []byte, reply *Reply) error {
	if err := json.Unmarshal(line, reply); err != nil {
		return fmt.Errorf("it wrote %s, which the line protocol does not allow (%w); print to standard error instead",
			input.Quote(string(line)), err)
	}
	return nil
}
