package protocol

import "github.com/driftsim/driftsim/internal/sealed"

// Preparing returns the protocol with a function that completes each new config, for keys that are known
// only at run time. Only the simulator can call it.
func (d Definition) Preparing(_ sealed.Key, prepare func(config any)) Definition {
	newConfig := d.newConfig
	d.newConfig = func() any {
		config := newConfig()
		prepare(config)
		return config
	}
	return d
}
