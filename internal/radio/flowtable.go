package radio

import "github.com/driftsim/driftsim/protocol"

// FlowTable is the keys of a protocol that plays constant-rate flows.
type FlowTable struct {
	File    protocol.File `key:"flows" default:"" doc:"table of src,dst,start_s,stop_s,rate_mbps,bytes; dst -1 is broadcast"`
	Columns string        `key:"columns" zero:"auto" doc:"names its columns from the left, or by heading, as in src=client"`
	// Flows is the file's content, filled in when the scenario is resolved.
	Flows []Flow
}
