package drift

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// heldInflation bounds the factor on the variance from confined or immobile tracks. They make neighbouring windows
	// move oppositely, with a correlation down to −½, which adds up to 2·(½)².
	heldInflation = 1.5
	// leastVariance is the variance under which it is only rounding: no window has two tracks that move.
	leastVariance = 1e-9
)

// agreement is the statistic Σ (Σd)²/Σd² over windows, where d is the value of each leg, with what is needed for its
// distribution among independent tracks. Its mean is then the number of windows.
type agreement struct {
	statistic, windows float64
	// variance is that for independent windows.
	variance float64
	// Directed tracks repeat the same chance agreement in window after window. persistentVariance is what that adds
	// to the variance, and persistentThird what it adds to the third cumulant.
	persistentVariance, persistentThird float64
}

// window holds the sums over the legs in a window: of the powers of their values, and of their loads.
type window struct{ sum, squares, fourths, load float64 }

// add takes in the legs of one coordinate, which must be in the order of their tracks.
func (a *agreement) add(legs []leg, count int) {
	windows := make([]window, count)
	for _, l := range legs {
		w := &windows[l.window]
		square := l.value * l.value
		w.sum += l.value
		w.squares += square
		w.fourths += square * square
		w.load += l.load
	}
	used := 0.0
	for _, w := range windows {
		if w.moves() {
			a.statistic += w.sum * w.sum / w.squares
			a.variance += 2 * (1 - w.fourths/(w.squares*w.squares))
			used++
		}
	}
	a.windows += used
	covariance, correlation := persistence(legs, windows)
	if covariance > 0 && correlation > 0 {
		// The windows' correlation matrix has eigenvalues of about 1 + λ, and χ²₁ has the cumulants 1, 2 and 8.
		lambda := covariance / used
		variance := 2 * covariance * correlation / used
		a.persistentVariance += variance
		a.persistentThird += 4 * variance * (3 + lambda)
	}
}

// moves reports whether the window has movement, and enough that its fourth power is a number.
func (w window) moves() bool { return w.squares*w.squares > 0 }

// persistence measures how far tracks keep their own direction, once each window's shared rate is taken out. With
// each window scaled to unit variance, covariance is the sum of the covariances of all ordered pairs of windows.
// correlation is the sum, over windows, of the part of the variance that comes from the tracks' own steady velocities.
func persistence(legs []leg, windows []window) (covariance, correlation float64) {
	var sum, squares, count float64
	for i, l := range legs {
		w := windows[l.window]
		if w.moves() && l.load < w.load {
			leverage := l.load / w.load
			residual := (l.value - leverage*w.sum) / math.Sqrt(w.squares*(1-leverage))
			sum += residual
			squares += residual * residual
			count++
		}
		if i+1 < len(legs) && legs[i+1].track == l.track {
			continue
		}
		if count > 1 {
			covariance += sum*sum - squares
			correlation += (sum*sum - squares) / (count - 1)
		}
		sum = 0
		squares = 0
		count = 0
	}
	return covariance, correlation
}

// pValue refers the statistic to the shifted and scaled χ² that has its first three cumulants.
func (a agreement) pValue() float64 {
	if !(a.variance > leastVariance && a.statistic > a.windows) {
		return 1
	}
	// Independent windows count as χ² with half their variance as its degrees of freedom.
	variance := heldInflation * a.variance
	third := math.Sqrt(8*variance*variance*variance/max(a.variance/2, 1)) + a.persistentThird
	variance += a.persistentVariance
	dof := max(8*variance*variance*variance/(third*third), 1)
	return distuv.ChiSquared{K: dof}.Survival(dof + (a.statistic-a.windows)*math.Sqrt(2*dof/variance))
}
