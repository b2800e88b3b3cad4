package model

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// spring draws one frame of an OU path, or of a free one when κ is zero. The
// mean over an exposure is jointly normal with the step, and is drawn given it.
type spring struct {
	decay, stepSD float64
	// The mean over the exposure is blurDecay × the start, plus shared × the step's kick, plus own × another.
	blurDecay, shared, own float64
}

func (s Simulation) spring(kappa float64) spring {
	u := kappa * s.Exposure
	p := spring{decay: math.Exp(-kappa * s.Dt), blurDecay: meanDecay(u)}
	p.stepSD = math.Sqrt(2 * s.D * s.Dt * meanDecay(2*kappa*s.Dt))

	// The variance of that mean, and its covariance with the step, given the start.
	variance := 2 * s.D * s.Exposure / 3
	if u > 1e-6 {
		variance = s.D / kappa * (BlurredVariance(u) - p.blurDecay*p.blurDecay)
	}
	covariance := s.D * s.Exposure * p.blurDecay * p.blurDecay * math.Exp(u-kappa*s.Dt)
	if p.stepSD > 0 {
		p.shared = covariance / p.stepSD
	}
	p.own = math.Sqrt(max(0, variance-p.shared*p.shared))
	return p
}

// walkOnSprings fills pos with an OU or a free path. If corrals is not nil, the
// spring acts only in their frames, and is anchored where each of them starts.
func (s Simulation) walkOnSprings(pos []float64, kicks, blur *rand.Rand, corrals []int) {
	kappa := s.Truth().Kappa
	held, free := s.spring(kappa), s.spring(0)
	centre, x, start := 0.0, 0.0, kicks.NormFloat64()
	if kappa > 0 {
		x = start * math.Sqrt(s.D/kappa)
	}
	for i := range pos {
		p := &held
		if corrals != nil && corrals[i] == 0 {
			p = &free
		}
		if corrals != nil && i > 0 && corrals[i] != corrals[i-1] {
			centre, x = centre+x, 0
		}
		kick := kicks.NormFloat64()
		pos[i] = centre + x
		if s.Exposure > 0 {
			pos[i] = centre + x*p.blurDecay + p.shared*kick + p.own*blur.NormFloat64()
		}
		x = x*p.decay + p.stepSD*kick
	}
}

// visits returns the number of the corral in each frame, or zero, for stays in and out that end at random.
func (s Simulation) visits(chance *rand.Rand) []int {
	corrals, count, held := make([]int, s.N), 1, chance.IntN(2) == 0
	for i := range corrals {
		if held {
			corrals[i] = count
		}
		if chance.Float64() < s.Dt/s.Dwell {
			if held {
				count++
			}
			held = !held
		}
	}
	return corrals
}

// walkInBoxes fills pos with reflected Brownian motion, and returns the box of
// each frame. Folding each step, not the whole free path, is as exact and keeps the
// kicks aligned with the OU track's. Unless gate is nil, a step now and then passes a wall.
func (s Simulation) walkInBoxes(pos []float64, kicks, blur, gate *rand.Rand) (boxes []int) {
	stepSD := math.Sqrt(2 * s.D * s.Dt)
	// A step from anywhere in the box ends outside it with this chance.
	u := s.L / stepSD
	outside := math.Erfc(u/math.Sqrt2) - math.Sqrt(2/math.Pi)*math.Expm1(-u*u/2)/u
	passing := s.Dt / s.Dwell / outside / float64(min(max(s.Dims, 1), 2))
	box, x := 0.0, s.L/2*math.Erf(kicks.NormFloat64()/math.Sqrt2)
	for i := range pos {
		end, width := x+stepSD*kicks.NormFloat64(), s.L
		if gate != nil {
			boxes = append(boxes, int(box))
			if gate.Float64() < passing && math.Abs(end) > s.L/2 {
				width = math.Inf(1)
			}
		}
		pos[i] = box*s.L + x
		if s.Exposure > 0 {
			pos[i] = box*s.L + s.exposeInBox(x, end, width, blur)
		}
		x = fold(end, width)
		if width > s.L {
			box, x = box+math.Round(x/s.L), x-s.L*math.Round(x/s.L)
		}
	}
	return boxes
}

// walkFractionally fills pos with exact, blurred fractional Brownian motion. It embeds
// the covariance of the steps in a circulant matrix (Davies and Harte's method).
func (s Simulation) walkFractionally(pos []float64, kicks *rand.Rand) {
	half := 1 << max(bits.Len(uint(len(pos)-1)), 10)
	law := PowerLaw{K: s.D * s.Dt, Alpha: s.Alpha} // in frames
	msd := func(lag int) float64 {
		if lag == 0 {
			return 0
		}
		return law.MSD(math.Abs(float64(lag)), s.Exposure/s.Dt)
	}
	covariance := make([]float64, 2*half)
	before, here := msd(1), 0.0
	for k := range half + 1 {
		after := msd(k + 1)
		covariance[k] = (after+before)/2 - here
		covariance[(2*half-k)%(2*half)] = covariance[k]
		before, here = here, after
	}
	fft := fourier.NewFFT(2 * half)
	spectrum := fft.Coefficients(nil, covariance)
	for k, power := range spectrum {
		size := math.Sqrt(max(real(power), 0) / float64(4*half))
		spectrum[k] = complex(size*kicks.NormFloat64(), size*kicks.NormFloat64())
		if k == 0 || k == half {
			spectrum[k] = complex(math.Sqrt2*real(spectrum[k]), 0)
		}
	}
	steps := fft.Sequence(covariance, spectrum)
	floats.CumSum(pos[1:], steps[:len(pos)-1])
}

// exposeInBox averages the folded Brownian bridge from x to end over the exposure.
func (s Simulation) exposeInBox(x, end, width float64, blur *rand.Rand) float64 {
	const looks = 32
	sum, now := 0.0, 0.0
	for k := range looks {
		next := (float64(k) + 0.5) / looks * s.Exposure
		share := (next - now) / (s.Dt - now)
		x += share*(end-x) + math.Sqrt(2*s.D*(next-now)*(1-share))*blur.NormFloat64()
		sum, now = sum+fold(x, width), next
	}
	return sum / looks
}

// fold reflects x into the box from -width/2 to width/2.
func fold(x, width float64) float64 {
	if math.Abs(x) <= width/2 {
		return x
	}
	return math.Abs(math.Remainder(x+width/2, 2*width)) - width/2
}
