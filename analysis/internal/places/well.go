package places

import (
	"math"

	"github.com/corral/corral/model"
)

// well is a spring with a centre that all its molecules share. Its variance is that of a position on one axis.
type well struct {
	centre                    complex128
	variance, kappa, noiseVar float64
	// loose means that molecules start as they would in it, and then diffuse with its D, but with no pull.
	loose bool
}

// quadratic is a log-likelihood as a function of the centre c, measured from a piece's start:
//
//	constant + Re(conj(slope)·c) - curve·|c|²/2
type quadratic struct {
	constant, curve float64
	slope           complex128
}

func (q quadratic) at(c complex128) float64 {
	return q.constant + real(q.slope)*real(c) + imag(q.slope)*imag(c) - q.curve*squared(c)/2
}

// filter returns the log-likelihood of a piece's first point, and that of the later ones given the first. Each lacks
// the factor 2π of a point, as those of the dictionary do. It is Kalman's filter, started from the well's own
// distribution. Its prediction is linear in the centre, so one pass serves every centre.
func (w well) filter(p *Piece) (first, later quadratic) {
	x, y := &p.Axes[0], &p.Axes[1]
	factor, loss := model.Blur(w.kappa * min(x.Exposure, 1))
	variance, perFrame := factor*w.variance, math.Exp(-w.kappa)
	// The prediction is known + ofCentre·c, with the variance spread.
	known, ofCentre, spread := 0i, 1.0, variance
	product := 1.0
	for i := range x.Y {
		noise := w.noiseVar*x.WeightAt(i) - loss*w.variance
		total := max(spread+noise, 1e-3*w.noiseVar)
		miss, terms := complex(x.Y[i]-x.Y[0], y.Y[i]-y.Y[0])-known, &later
		if i == 0 {
			terms, first.constant = &first, -math.Log(total)
		} else if product *= total; product < 1e-100 || product > 1e100 {
			later.constant, product = later.constant-math.Log(product), 1
		}
		terms.constant -= squared(miss) / (2 * total)
		terms.slope += miss * complex(ofCentre/total, 0)
		terms.curve += ofCentre * ofCentre / total
		if i == len(x.Y)-1 {
			break
		}
		gain, decay, step := spread/total, perFrame, x.StepAfter(i)
		if step != 1 {
			decay = math.Exp(-w.kappa * step)
		}
		kick := variance * (1 - decay*decay)
		if w.loose {
			decay = 1
		}
		known = (known + miss*complex(gain, 0)) * complex(decay, 0)
		ofCentre = decay*ofCentre*(1-gain) + 1 - decay
		spread = decay*decay*spread*(1-gain) + kick
	}
	later.constant -= math.Log(product)
	return first, later
}

// later returns the log-likelihood of each piece's later points, given its first.
func (w well) later(pieces []*Piece) []float64 {
	logLiks := make([]float64, len(pieces))
	for i, p := range pieces {
		_, later := w.filter(p)
		logLiks[i] = later.at(w.centre - p.Start)
	}
	return logLiks
}

// asNoise returns the well in which points scatter as widely, but each by itself, as those of a dim spot do.
func (w well) asNoise(exposure float64) well {
	const ofVariance = 0.01 // a well needs some
	scatter := w.variance * model.BlurredVariance(w.kappa*min(exposure, 1))
	return well{centre: w.centre, variance: ofVariance * scatter, kappa: stillRate, noiseVar: w.noiseVar + scatter}
}

// radius returns that of the disc in which 99% of its points lie.
func (w well) radius() float64 { return 3 * math.Sqrt(w.variance+w.noiseVar) }

// core returns the radius within which 94% of its points lie.
func (w well) core() float64 { return 0.8 * w.radius() }

// disc is the pieces that start in one, each of which is of a well or else of the rest of the cell.
type disc struct {
	pieces []*Piece
	radius float64
	// others holds the log-likelihood of each piece's later points if it is of the rest.
	others []float64
}

// mixed is a well with the part of a disc's pieces that are of it.
type mixed struct {
	well
	part float64
	// chances holds each piece's of being of the well, and logLiks its log-likelihood.
	chances, logLiks []float64
}

// mix fits the centre and the part by some rounds of expectation-maximization. The rest start anywhere in the disc.
func (d disc) mix(from mixed, rounds int) mixed {
	m := mixed{from.well, from.part, make([]float64, len(d.pieces)), make([]float64, len(d.pieces))}
	terms, even := make([]quadratic, len(d.pieces)), math.Log(2/(d.radius*d.radius))
	// Pieces that start beyond the disc are not seen, and without an allowance for those the well would come out narrow.
	seen := math.Log(-math.Expm1(-d.radius * d.radius / (2 * (m.variance + m.noiseVar))))
	for i, p := range d.pieces {
		first, later := m.filter(p)
		terms[i] = quadratic{first.constant + later.constant - seen, first.curve + later.curve, first.slope + later.slope}
	}
	for round := 0; ; round++ {
		var pull complex128
		var curve, count float64
		for i, p := range d.pieces {
			inside, outside := math.Log(m.part)+terms[i].at(m.centre-p.Start), math.Log1p(-m.part)+even+d.others[i]
			m.logLiks[i] = max(inside, outside) + math.Log1p(math.Exp(-math.Abs(inside-outside)))
			m.chances[i] = math.Exp(inside - m.logLiks[i])
			pull += complex(m.chances[i], 0) * (terms[i].slope + complex(terms[i].curve, 0)*p.Start)
			curve, count = curve+m.chances[i]*terms[i].curve, count+m.chances[i]
		}
		if round == rounds || !(curve > 0) {
			return m
		}
		m.centre, m.part = pull/complex(curve, 0), (count+0.5)/(float64(len(d.pieces))+1)
	}
}

// members returns those of its disc's pieces that may be of it.
func (m mixed) members(pieces []*Piece) (members []Member) {
	const negligible = 0.02
	for i, chance := range m.chances {
		if chance > negligible {
			members = append(members, Member{pieces[i], chance})
		}
	}
	return members
}
