package series

import (
	"errors"
	"math"
	"slices"

	"github.com/corral/corral/model"
)

// The reasons why [New] refuses tracks.
var (
	ErrExposure = errors.New("the exposure is longer than the time between two points; shorten it")
	ErrRange    = errors.New("the numbers are too large or too small to compute with; check the units")
)

// Input is a track of two points or more, whose frames rise, with how it was recorded.
type Input struct {
	// Track is shared, so a change needs a copy of it.
	*model.Track
	Exposure float64
	// Noise is the standard deviation of the localization error, where it is known.
	// OwnSigma puts the track's Sigma in its place.
	Noise    float64
	OwnSigma bool
	// WeightZ, unless zero, is the noise variance of a third axis over that of the others. Sigma overrides it.
	WeightZ float64
}

// PointersTo returns one to each track.
func PointersTo(tracks []model.Track) []*model.Track {
	pointers := make([]*model.Track, len(tracks))
	for k := range pointers {
		pointers[k] = &tracks[k]
	}
	return pointers
}

// SigmaOn returns the uncertainty of each point on an axis, or nil if that is not to be used.
func (in *Input) SigmaOn(a model.Axis) []float64 {
	if !in.OwnSigma {
		return nil
	}
	return in.Sigma[a]
}

// Options apply to a whole set. See the fields of [Set].
type Options struct {
	NoiseFitted, ZeroCentre, Trend bool
	// Dt, unless zero, takes the place of the tracks' own frame interval as the unit of time.
	Dt float64
}

// Options returns those that make a set like this one, on the clock that its tracks give it.
func (s *Set) Options() Options {
	return Options{NoiseFitted: s.NoiseFitted, ZeroCentre: s.ZeroCentre, Trend: s.Trend}
}

// New makes a set of the given coordinates of one or more tracks.
func New(axes []model.Axis, options Options, inputs []Input) (*Set, error) {
	s := &Set{
		Series: make([]Series, 0, len(inputs)*len(axes)), Axes: len(axes), Dt: options.Dt,
		NoiseFitted: options.NoiseFitted, ZeroCentre: options.ZeroCentre, Trend: options.Trend,
		CommonSteps: []float64{1}, Frames: inputs[0].Frame, standIn: newStandIn(len(inputs)),
	}
	if s.Dt == 0 {
		s.Dt = frameInterval(inputs)
	}
	if !(s.Dt > 1e-60 && s.Dt < 1e60) {
		return nil, ErrRange
	}
	for i := range inputs {
		timed, err := s.timing(&inputs[i])
		if err != nil {
			return nil, err
		}
		for _, a := range axes {
			timed.Y = inputs[i].Pos[a]
			s.Series = append(s.Series, timed)
			s.N += len(timed.Y)
		}
	}
	if !s.NoiseFitted {
		s.weighNoise(axes, inputs)
	}
	for i := 0; i < len(inputs) && s.Axes == 3; i++ {
		s.Track(i)[2].weighZ(&inputs[i])
	}
	s.Even = len(inputs) == 1 && s.Series[0].Step == nil && s.Series[s.Axes-1].Weight == nil
	if err := s.standardize(); err != nil {
		return nil, err
	}
	return s, nil
}

// weighNoise sets the mean noise variance, and each point's share of it if they differ.
func (s *Set) weighNoise(axes []model.Axis, inputs []Input) {
	uniform := true
	for i := range inputs {
		uniform = uniform && inputs[i].SigmaOn(axes[0]) == nil && inputs[i].Noise == inputs[0].Noise
	}
	if uniform {
		s.NoiseVar = inputs[0].Noise * inputs[0].Noise
		return
	}
	for k := range s.Series {
		input, weight := &inputs[k/s.Axes], make([]float64, len(s.Series[k].Y))
		sigma := input.SigmaOn(axes[k%s.Axes])
		for j := range weight {
			weight[j] = input.Noise * input.Noise
			if sigma != nil {
				weight[j] = sigma[j] * sigma[j]
			}
			s.NoiseVar += weight[j] / float64(s.N)
		}
		s.Series[k].Weight = weight
	}
	for _, one := range s.Series {
		for j := range one.Weight {
			one.Weight[j] /= s.NoiseVar
		}
	}
}

// weighZ gives the series of a track's third axis its own noise.
func (s *Series) weighZ(in *Input) {
	if in.WeightZ > 0 && in.SigmaOn(model.Z) == nil {
		s.Weight = slices.Repeat([]float64{in.WeightZ * s.WeightAt(0)}, len(s.Y))
	}
}

// standardize replaces the tracks' own positions with centred, scaled copies.
func (s *Set) standardize() error {
	store, squares := make([]float64, s.N), 0.0
	rest := store
	for k := range s.Series {
		one := &s.Series[k]
		sum := 0.0
		for _, v := range one.Y {
			sum += v
		}
		one.Mean = sum / float64(len(one.Y))
		y := rest[:len(one.Y):len(one.Y)]
		for j, v := range one.Y {
			y[j] = v - one.Mean
			squares += y[j] * y[j]
		}
		one.Y, rest = y, rest[len(y):]
	}
	// The unit is any number of about this size. Rounded, it does not depend on the order of the sum.
	fraction, exponent := math.Frexp(math.Sqrt(squares / float64(s.N)))
	s.Unit = math.Ldexp(float64(float32(fraction)), exponent)
	if !(s.Unit > 1e-60 && s.Unit < 1e60 && s.NoiseVar < 1e120) {
		return ErrRange
	}
	inverse := 1 / s.Unit
	for j := range store {
		store[j] *= inverse
	}
	if s.ZeroCentre {
		for k := range s.Series {
			s.Series[k].Offset = s.Series[k].Mean * inverse
		}
	}
	s.NoiseVar *= inverse * inverse
	if s.NoiseVar < 1e-24 {
		s.NoiseVar = 0
	}
	return nil
}

// Beside returns a set on the same scale that holds one other track. An exposure that is too long for it is cut short.
func (s *Set) Beside(axes []model.Axis, in Input) *Set {
	other := *s
	other.CommonSteps, other.Frames = []float64{1}, in.Frame
	timed, _ := other.timing(&in)
	timed.Exposure = min(max(timed.Exposure, 0), timed.ShortestStep())
	own := make([]Series, len(axes))
	for i, a := range axes {
		own[i] = timed
		own[i].Mean = in.Pos[a][0]
		own[i].Y = make([]float64, in.Len())
		for j, v := range in.Pos[a] {
			own[i].Y[j] = (v - own[i].Mean) / s.Unit
		}
		for j := 0; j < len(in.SigmaOn(a)) && s.NoiseVar > 0; j++ {
			own[i].Weight = append(own[i].Weight, in.Sigma[a][j]*in.Sigma[a][j]/(s.NoiseVar*s.Unit*s.Unit))
		}
	}
	if len(own) == 3 {
		own[2].weighZ(&in)
	}
	return other.With(own, len(axes))
}
