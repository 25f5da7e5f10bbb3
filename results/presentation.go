package results

// Presentation is what a sweep's [report] asks for, besides its metrics and its horizontal axis.
// Names are those of metrics or of columns.
type Presentation struct {
	// Series is the column of the legend, and Panels are those that get a panel for each value.
	Series string   `json:"series,omitempty"`
	Panels []string `json:"panels,omitempty"`
	// Log and Linear fix the scales of some names.
	Log    []string `json:"log,omitempty"`
	Linear []string `json:"linear,omitempty"`
	// Labels and Units are by name, in lower case.
	Labels   map[string]string `json:"labels,omitempty"`
	Units    map[string]string `json:"units,omitempty"`
	Baseline *Baseline         `json:"baseline,omitempty"`
	// Limits fixes the ends of an axis, in the unit that it is drawn in. An undefined end follows the data.
	Limits map[string][2]Number `json:"limits,omitempty"`
	// Names has the words for a column's values, by column and then by the value in lower case.
	Names map[string]map[string]string `json:"names,omitempty"`
	// Higher and Lower list metrics of which such values are better.
	Higher []string `json:"higher,omitempty"`
	Lower  []string `json:"lower,omitempty"`
	// Costs asks for figures of time and memory even if the runs shared the machine.
	Costs bool `json:"costs,omitempty"`
}

// Baseline is what the other values of one axis are compared with, seed by seed.
type Baseline struct {
	// Axis indexes [Sweep.Axes], and Step that axis's Values.
	Axis int `json:"axis"`
	Step int `json:"step"`
}
