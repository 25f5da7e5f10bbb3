package mobility

import (
	"math"
	"sort"
)

// pauseLaw is a symmetric stable law of scale 1, cut to an interval of seconds. It is drawn by
// inverting a table, since rejection all but never ends when the interval lies far in the tail.
type pauseLaw struct {
	seconds []float64 // ascending
	mass    []float64 // the chance of a value from seconds[0] to seconds[i]
}

func newPauseLaw(exponent, shortest, longest float64) pauseLaw {
	const knots = 256
	law := pauseLaw{seconds: []float64{shortest}, mass: []float64{0}}
	if longest <= shortest {
		return law
	}
	tail := stableTail(exponent)
	low, high, whole := math.Asinh(shortest), math.Asinh(longest), tail(shortest)
	for i := 1; i <= knots; i++ {
		x := min(math.Sinh(low+(high-low)*float64(i)/knots), longest)
		law.seconds = append(law.seconds, x)
		law.mass = append(law.mass, max(whole-tail(x), law.mass[i-1]))
	}
	return law
}

// quantile is the pause that a share u of all pauses fall short of.
func (l pauseLaw) quantile(u float64) float64 {
	mass := u * l.mass[len(l.mass)-1]
	i := sort.SearchFloat64s(l.mass, mass)
	if i == 0 {
		return l.seconds[0]
	}
	return l.seconds[i-1] + (l.seconds[i]-l.seconds[i-1])*(mass-l.mass[i-1])/(l.mass[i]-l.mass[i-1])
}

// stableTail returns x ↦ P(X > x) for the symmetric stable law of index alpha. The generator of
// Chambers, Mallows and Stuck makes X from a uniform angle and an exponential variable; this
// integrates the chance that the latter carries X past x over the angle.
func stableTail(alpha float64) func(x float64) float64 {
	if math.Abs(alpha-1) < 1e-3 {
		return func(x float64) float64 { return math.Atan2(1, x) / math.Pi }
	}
	// Far tails come from angles next to π/2, so the steps shrink towards both ends.
	const steps, reach = 4000, 40.0
	power := alpha / (alpha - 1)
	weights, logScales := make([]float64, steps), make([]float64, steps)
	for i := range steps {
		s := reach * (2*(float64(i)+0.5)/steps - 1)
		angle, rest := math.Pi/2/(1+math.Exp(-s)), math.Pi/2/(1+math.Exp(s))
		weights[i] = angle * rest / (math.Pi / 2) * (2 * reach / steps) / math.Pi
		cos := math.Sin(rest)
		sin := math.Sin(min(alpha*angle, (2-alpha)*math.Pi/2+alpha*rest))
		logScales[i] = power*math.Log(cos/sin) + math.Log(math.Sin((1-math.Abs(alpha-1))*math.Pi/2+math.Abs(alpha-1)*rest)/cos)
	}
	return func(x float64) (tail float64) {
		logPower := power * math.Log(x)
		for i, weight := range weights {
			if threshold := math.Exp(logPower + logScales[i]); alpha > 1 {
				tail += weight * math.Exp(-threshold)
			} else {
				tail -= weight * math.Expm1(-threshold)
			}
		}
		return tail
	}
}
