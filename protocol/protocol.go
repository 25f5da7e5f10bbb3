// Package protocol is what a protocol author writes against.
//
// A protocol is a state machine with no I/O. Every node has its own [Machine], which gets an
// [Event] and answers by calling the [Node]. Machines of different nodes may run at the same time,
// so they must share nothing that changes, and must draw random numbers from [Node.Rand] only.
package protocol

// Machine is one node's state in a protocol.
type Machine interface {
	// Handle reacts to one event. It must keep neither argument.
	Handle(node Node, event *Event)
}

// Definition is a protocol as the command line knows it: a name, scenario keys and a constructor.
type Definition struct {
	name, summary string
	newConfig     func() any
	newMachine    func(config any) Machine
	defaults      []string
	ignored       []string
	invariants    []Invariant
	goals         []Goal
	findings      []Finding
	workloads     []string
}

// Define declares a protocol. newMachine is called for every node, and again when a node returns
// after an absence. Nodes of one group get the same config, which they must not change.
//
// Each tagged field of the struct Config is a scenario key of the table [protocol]:
//
//	Period time.Duration `key:"period" default:"5s" range:"1ms.." doc:"time between rounds"`
//
// A field is a bool, int, float64, string, time.Duration, [Bytes] or [File], or a slice of one of
// them. `range` bounds a number, with either end optional; `choices:"a,b"` lists the words that a
// string may be. `needs:"protocol.mode=fast,safe"` or `needs:"faults.uptime"` says that the key has an
// effect only if another has one of some values, or is set; whoever gives it in vain gets a warning.
// A group of nodes may have its own value of a key, unless that has the tag `scope:"network"`.
// If *Config has a method Validate() error, it runs before the simulation does.
func Define[Config any](name, summary string, newMachine func(config *Config) Machine) Definition {
	return Definition{
		name:       name,
		summary:    summary,
		newConfig:  func() any { return new(Config) },
		newMachine: func(config any) Machine { return newMachine(config.(*Config)) },
	}
}

// Name is the value of protocol.name that selects the protocol.
func (d Definition) Name() string { return d.name }

// Summary describes the protocol in one line.
func (d Definition) Summary() string { return d.summary }

// NewConfig returns a pointer to a zero Config.
func (d Definition) NewConfig() any { return d.newConfig() }

// NewMachine makes one node's machine from a pointer to a Config.
func (d Definition) NewMachine(config any) Machine { return d.newMachine(config) }

// Bytes is a size. As a scenario key it is written "1MB", "64B" or "2MiB".
type Bytes int64

// File is a scenario key that names an input file, relative to the scenario that sets it.
// A sweep runs again when the file's content changes.
type File string
