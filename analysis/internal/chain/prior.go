package chain

import "math"

// The priors, which matter only where the data say little.
const (
	// TypicalRate is the centre of a normal prior on the logarithm of each rate, whose spread is rateSpread.
	TypicalRate = 0.01
	rateSpread  = 2.5
	// noiseSpread is the scale of a Cauchy prior on a state's own noise. Most states share
	// the cell's to within 15% in its standard deviation, but one of wrong links may have any.
	noiseSpread = 0.3
	// scaleSpread is that of a normal prior on the logarithm of the cell's noise variance. The likelihood is
	// level toward zero, so without it a noise that once came close to that would never come back.
	scaleSpread = 4
)

// priorTerm is the prior of one parameter, as minus its logarithm.
type priorTerm struct {
	cost, slope float64
	// curvature is the slope over the distance from the centre, which stands for the second derivative.
	curvature float64
}

// prior returns that of a parameter, which is zero if it has none.
func (m Model) prior(p Parameter) priorTerm {
	normal := func(distance, spread float64) priorTerm {
		curvature := 1 / (spread * spread)
		return priorTerm{curvature * distance * distance / 2, curvature * distance, curvature}
	}
	switch x := *m.at(p); p.Role {
	case Rate:
		return normal(x-math.Log(TypicalRate), rateSpread)
	case CellNoise:
		return normal(x-m.LogScale, scaleSpread)
	case OwnNoise:
		curvature := 2 / (noiseSpread*noiseSpread + x*x)
		return priorTerm{math.Log1p(x * x / (noiseSpread * noiseSpread)), curvature * x, curvature}
	}
	return priorTerm{}
}
