package results

// Distribution sums up a set of values. With none, its figures are undefined.
type Distribution struct {
	Count int64  `json:"count"`
	Mean  Number `json:"mean"`
	Min   Number `json:"min"`
	P5    Number `json:"p5"`
	P25   Number `json:"p25"`
	P50   Number `json:"p50"`
	P75   Number `json:"p75"`
	P95   Number `json:"p95"`
	Max   Number `json:"max"`
}
