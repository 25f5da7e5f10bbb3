package facility

const (
	tArc     = float64(0.1)
	tSite    = float64(0.03)
	tStride  = float64(0.01)
	tAlpha   = float64(0.1)
	tDecay   = float64(200)
	tUp      = float64(1.1)
	tMiss    = float64(4)
	tAudit   = float64(20)
	tShare   = float64(0.4)
	tCore    = float64(1.5)
	tFree    = float64(0.5)
	tTries   = float64(3)
	tBreadth = float64(12)
	tHeat    = float64(0)
	tKick    = float64(0.3)
)
