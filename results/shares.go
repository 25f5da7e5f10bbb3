package results

// Shares compares each item's share of all replicas with the three classic allocations
// (Cohen and Shenker, SIGCOMM 2002).
type Shares struct {
	Actual       []float64 `json:"actual"`
	Uniform      []float64 `json:"uniform"`
	Proportional []float64 `json:"proportional"`
	SquareRoot   []float64 `json:"square_root"`
}
