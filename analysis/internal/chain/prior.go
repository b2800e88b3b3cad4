package chain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// The priors, which matter only where the data say little.
const (
	// TypicalRate is the centre of a normal prior on the logarithm of each rate, whose spread is rateSpread.
	TypicalRate = 0.01
	rateSpread  = 2.5
	// noiseSpread is the scale of a Cauchy prior on a state's own noise. Most states share
	// the cell's to within 15% in its standard deviation, but one of wrong links may have any.
	noiseSpread = 0.3
	// scaleSpread is that of a normal prior on the mean logarithm of the cells' noise variances. The likelihood is
	// level toward zero, so without it a noise that once came close to that would never come back.
	scaleSpread = 4
	// cellNoiseSpread is that of each cell's about the mean. Where steps are long beside the
	// noise, a cell's noise would otherwise stand in for its D.
	cellNoiseSpread = 0.5
	// lengthSpread is that of a normal prior on how a state's log-odds go with the length of the track.
	lengthSpread = 1
	// cellSpread is that of a normal prior on what a cell adds to a state's log-odds.
	cellSpread = 1
	// widthSpread is that of a normal prior on the logarithm of a corral's width over that of the first in its family.
	widthSpread = 0.05
	// anchorSpread is that of the first's over its anchor. It keeps a corral from becoming some other motion.
	anchorSpread = 0.15
	// parentSpread is that of a state's size and shape about its parent's. It is as much as cells are seen to differ,
	// so it hardly moves what the data can tell, and keeps a state that has next to no steps from becoming another.
	parentSpread = 0.5
)

// NoiseCost returns what a state's own noise takes off the logarithm of the prior.
func NoiseCost(s State) float64 {
	return math.Log1p(s.LogNoise * s.LogNoise / (noiseSpread * noiseSpread))
}

// tie is one term of the prior: it draws a function of some parameters toward zero.
type tie struct {
	value float64
	// stiffness is the term's slope over the value, which also stands for its curvature.
	stiffness, cost float64
	// slopes holds the derivative of the value by each parameter in it.
	slopes map[Parameter]float64
}

func normalTie(value, spread float64, slopes map[Parameter]float64) tie {
	stiffness := 1 / (spread * spread)
	return tie{value: value, stiffness: stiffness, cost: stiffness * value * value / 2, slopes: slopes}
}

// ofMeanNoise returns the derivatives of the mean of LogNoise, times a sign.
func (m Model) ofMeanNoise(sign float64) map[Parameter]float64 {
	slopes := map[Parameter]float64{}
	for cell := range m.LogNoise {
		slopes[Parameter{Role: CellNoise, Index: cell}] = sign / float64(len(m.LogNoise))
	}
	return slopes
}

func (m Model) ties() []tie {
	meanNoise := stat.Mean(m.LogNoise, nil)
	ties := []tie{normalTie(meanNoise-m.LogScale, scaleSpread, m.ofMeanNoise(1))}
	for _, p := range m.Parameters() {
		switch x := *m.at(p); p.Role {
		case Size, Shape:
			if m.Parents != nil {
				apart := x - *Model{States: m.Parents}.at(p)
				ties = append(ties, normalTie(apart, parentSpread, map[Parameter]float64{p: 1}))
			}
		case Rate:
			ties = append(ties, normalTie(x-math.Log(TypicalRate), rateSpread, map[Parameter]float64{p: 1}))
		case LengthOdds:
			ties = append(ties, normalTie(x, lengthSpread, map[Parameter]float64{p: 1}))
		case CellOdds:
			ties = append(ties, normalTie(x, cellSpread, map[Parameter]float64{p: 1}))
		case CellNoise:
			slopes := m.ofMeanNoise(-1)
			slopes[p]++
			ties = append(ties, normalTie(x-meanNoise, cellNoiseSpread, slopes))
		case OwnNoise:
			ties = append(ties, tie{
				value: x, stiffness: 2 / (noiseSpread*noiseSpread + x*x), cost: NoiseCost(m.States[p.State]),
				slopes: map[Parameter]float64{p: 1},
			})
		}
	}
	for k, s := range m.States {
		first := slices.IndexFunc(m.States, func(other State) bool { return other.Family == s.Family })
		if s.Family > 0 && first < k {
			slopes := map[Parameter]float64{}
			value := m.logWidth(k, 1, slopes) + m.logWidth(first, -1, slopes)
			ties = append(ties, normalTie(value, widthSpread, slopes))
		} else if s.Family > 0 && s.Family <= len(m.Anchors) {
			slopes := map[Parameter]float64{}
			value := m.logWidth(k, 1, slopes) - math.Log(m.Anchors[s.Family-1])
			ties = append(ties, normalTie(value, anchorSpread, slopes))
		}
	}
	return ties
}

// logWidth returns the logarithm of state k's width times a sign, and sets its derivatives in slopes.
func (m Model) logWidth(k int, sign float64, slopes map[Parameter]float64) float64 {
	s := m.States[k]
	here := math.Log(s.Process().Width())
	slopes[Parameter{Role: Size, State: k}] = sign / 2
	for i := range s.Shape {
		slopes[Parameter{Shape, k, i}] = sign * (math.Log(s.nudgedProcess(i).Width()) - here) / nudge
	}
	return sign * here
}

// gradient returns the derivative of the tie's value by each of the parameters.
func (t tie) gradient(parameters []Parameter) []float64 {
	gradient := make([]float64, len(parameters))
	for p, slope := range t.slopes {
		if i := slices.Index(parameters, p); i >= 0 {
			gradient[i] = slope
		}
	}
	return gradient
}
