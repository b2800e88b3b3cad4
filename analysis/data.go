package analysis

import (
	"cmp"
	"errors"
	"slices"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// MinPoints is the fewest points that are fitted.
const MinPoints = 10

// The reasons why [Prepare] refuses tracks.
var (
	ErrTooShort = errors.New("a fit needs at least 10 points")
	ErrConstant = errors.New("the position never changes, so there is nothing to fit")
	ErrFlat     = errors.New("not every axis changes; fit those that do by themselves")
	ErrRepeated = errors.New("two points share a frame, so this is not the path of one molecule")
	ErrExposure = series.ErrExposure
	ErrNoSigma  = errors.New("the file does not give every point an uncertainty above zero; fit the noise instead")
	ErrNoAxis   = errors.New("the track has no such axis")
	ErrRange    = series.ErrRange
	ErrZUnit    = errors.New("z is in another unit than x and y; calibrate z with --z-step, or x and y with " +
		"--pixel-size")
	ErrUnits = errors.New("the tracks are in different units; calibrate them all before pooling")
)

// NoiseSource says where a fit gets the localization noise from.
type NoiseSource int

// The sources of the noise.
const (
	NoiseFitted   NoiseSource = iota // estimated along with κ and D
	NoiseKnown                       // Options.Noise
	NoisePerPoint                    // the track's Sigma
)

// Options say how tracks were recorded. The zero value is the paper's setting.
type Options struct {
	// Exposure is the time over which each position is averaged.
	Exposure    float64
	NoiseSource NoiseSource
	// Noise is the standard deviation of the localization error, for NoiseKnown.
	Noise float64
	// ZeroCentre takes the corral's centre to be zero in the raw and corrected
	// estimates, instead of subtracting the mean. The best estimate and the
	// verdict always treat the centre as unknown.
	ZeroCentre bool
	// Detrended says that a fitted line was taken off a lone track. The best
	// estimate and the tests then treat its slope as unknown, like its centre.
	Detrended bool
	// DriftRemoved says that the drift which tracks share was taken off, so that a pool need not look for it.
	DriftRemoved bool
	// DriftBefore is how far that had moved the track's first point in x and y, which its removal leaves in place.
	DriftBefore [2]float64
	// NoiseRatioZ is the variance of the localization error along z over that along
	// x and y, for the axis XYZ. If it is zero, it is estimated from all the tracks.
	NoiseRatioZ float64
}

// Recording is a track with how it was recorded.
type Recording struct {
	Track   model.Track
	Options Options
}

// Data is one or more coordinate series that share κ, D and noise, each with a
// centre of its own.
type Data struct {
	set  *series.Set
	axis model.Axis
	// tracks are those in use, and used their indexes among those offered.
	tracks       []series.Input
	used         []int
	leftOut      []LeftOut
	driftRemoved bool
	// drifts holds the [Options.DriftBefore] of each track in use that has one.
	drifts map[int][2]float64
	// within, unless nil, holds the directions in x, y and z that the axes of these data were projected on.
	within *series.Frame
	// excessZ is the noise variance of z less that of x and y, if both were fitted, and leastNoiseVar a floor on each.
	excessZ, leastNoiseVar float64
}

// LeftOut counts the tracks that a pool could not use for one reason.
type LeftOut struct {
	// Reason is [ErrTooShort] for a track of one point, or else ErrRepeated,
	// ErrNoAxis, ErrZUnit, ErrConstant, ErrFlat or ErrNoSigma.
	Reason error
	Tracks int
}

// Prepare readies the given axis of the tracks for fitting. Several tracks are
// pooled; those that cannot be used are then left out, as [Data.LeftOut] tells.
func Prepare(axis model.Axis, options Options, tracks ...model.Track) (*Data, error) {
	recordings := make([]Recording, len(tracks))
	for i, t := range tracks {
		recordings[i] = Recording{Track: t, Options: options}
	}
	return PrepareInPlace(axis, recordings)
}

// PrepareEach is [Prepare] for tracks that each have their own exposure and
// noise. The noise is fitted unless it is known for all of them.
func PrepareEach(axis model.Axis, recordings []Recording) (*Data, error) {
	return PrepareInPlace(axis, slices.Clone(recordings))
}

// PrepareInPlace is [PrepareEach] for one or more slices, which count as one. It takes half the
// memory, since the data point into the slices. The caller must not change or sort those afterward.
func PrepareInPlace(axis model.Axis, groups ...[]Recording) (*Data, error) {
	var all []*Recording
	for _, group := range groups {
		for i := range group {
			all = append(all, &group[i])
		}
	}
	return prepare(axis, all)
}

func prepare(axis model.Axis, recordings []*Recording) (*Data, error) {
	d := &Data{axis: axis, tracks: make([]series.Input, 0, len(recordings)), used: make([]int, 0, len(recordings))}
	d.drifts = map[int][2]float64{}
	var options series.Options
	steps := 0
	for i, r := range recordings {
		if r.Track.Units != recordings[0].Track.Units {
			return nil, ErrUnits
		}
		if err := r.Check(axis); err != nil {
			d.leaveOut(err)
			continue
		}
		if r.Options.DriftBefore != [2]float64{} {
			d.drifts[len(d.tracks)] = r.Options.DriftBefore
		}
		d.tracks, d.used = append(d.tracks, r.input()), append(d.used, i)
		steps += r.Track.Len() - 1
		options.NoiseFitted = options.NoiseFitted || r.Options.NoiseSource == NoiseFitted
		options.ZeroCentre = options.ZeroCentre || r.Options.ZeroCentre
		d.driftRemoved = r.Options.Detrended || r.Options.DriftRemoved
		options.Trend = r.Options.Detrended && len(recordings) == 1
	}
	slices.SortFunc(d.leftOut, func(a, b LeftOut) int {
		return cmp.Or(b.Tracks-a.Tracks, cmp.Compare(a.Reason.Error(), b.Reason.Error()))
	})
	if steps < MinPoints-1 {
		return nil, d.refusal(recordings)
	}
	var err error
	d.set, err = series.New(axis.Coordinates(), options, d.tracks)
	if err == nil && axis == model.XYZ && d.tracks[0].WeightZ == 0 && d.tracks[0].SigmaOn(model.Z) == nil {
		err = d.weighZ(options)
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}

func (r *Recording) input() series.Input {
	return series.Input{
		Track: &r.Track, Exposure: r.Options.Exposure, Noise: r.Options.Noise, WeightZ: r.Options.NoiseRatioZ,
		OwnSigma: r.Options.NoiseSource == NoisePerPoint,
	}
}

func (d *Data) leaveOut(reason error) {
	at := slices.IndexFunc(d.leftOut, func(l LeftOut) bool { return l.Reason == reason })
	if at < 0 {
		at, d.leftOut = len(d.leftOut), append(d.leftOut, LeftOut{Reason: reason})
	}
	d.leftOut[at].Tracks++
}

// refusal says why there are too few steps to fit.
func (d *Data) refusal(recordings []*Recording) error {
	if len(d.tracks) > 0 || len(d.leftOut) == 0 {
		return ErrTooShort
	}
	reason := d.leftOut[0].Reason
	if (reason == ErrConstant || reason == ErrFlat) && len(recordings) == 1 && recordings[0].Track.Len() < MinPoints {
		return ErrTooShort
	}
	return reason
}

// Check returns why the axis of the track cannot count even in a pool, or nil.
// The reasons are those of [LeftOut].
func (r *Recording) Check(axis model.Axis) error {
	t := &r.Track
	for i := 1; i < t.Len(); i++ {
		if !(t.Frame[i] > t.Frame[i-1]) {
			return ErrRepeated
		}
	}
	if t.Len() < 2 {
		return ErrTooShort
	}
	for _, a := range axis.Coordinates() {
		pos, sigma := t.Pos[a], t.Sigma[a]
		switch {
		case len(pos) != t.Len():
			return ErrNoAxis
		case axis == model.XYZ && t.ZUnit != "" && t.ZUnit != t.Units.Length:
			return ErrZUnit
		case isConstant(pos) && r.isConstant(axis):
			return ErrConstant
		case isConstant(pos):
			return ErrFlat
		case r.Options.NoiseSource != NoisePerPoint:
		case t.SigmaUnit != "" && a != model.Z:
			return ErrNoSigma
		case len(sigma) != t.Len() || slices.ContainsFunc(sigma, func(v float64) bool { return !(v > 0) }):
			return ErrNoSigma
		}
	}
	return nil
}

func isConstant(pos []float64) bool {
	return !slices.ContainsFunc(pos, func(v float64) bool { return v != pos[0] })
}

// isConstant reports whether the position never changes on any coordinate of the axis.
func (r *Recording) isConstant(axis model.Axis) bool {
	return !slices.ContainsFunc(axis.Coordinates(), func(a model.Axis) bool { return !isConstant(r.Track.Pos[a]) })
}

// Points returns the number of points on one axis, over all tracks in use.
func (d *Data) Points() int { return d.set.N / d.set.Axes }

// Tracks returns the number of tracks in use.
func (d *Data) Tracks() int { return len(d.tracks) }

// Used returns the indexes of the tracks in use, among those that were offered.
func (d *Data) Used() []int { return d.used }

// LeftOut returns why the other tracks are not in use, the commonest reason first.
func (d *Data) LeftOut() []LeftOut { return d.leftOut }

// Dt returns the time between points: the frame interval, a multiple of it if
// frames are skipped throughout, or the mean step of uneven times. Where tracks
// differ in it, it is that of most steps.
func (d *Data) Dt() float64 { return d.set.Dt }

// Units returns those of the tracks.
func (d *Data) Units() model.Units { return d.tracks[0].Units }

// Exposure returns the longest exposure of the tracks in use.
func (d *Data) Exposure() float64 { return d.set.Exposure * d.set.Dt }

// Set returns the data in their internal form, for the packages under analysis.
func (d *Data) Set() *series.Set { return d.set }

// Beside returns the set of one more track on the scale of the data's own, for the packages under
// analysis. The track must pass its check, and its noise must be known if the data's is.
func (d *Data) Beside(r Recording) *series.Set {
	in := r.input()
	in.WeightZ = d.tracks[0].WeightZ
	if d.within != nil {
		in = projected(in, *d.within, d.set.Axes)
	}
	return d.set.Beside(d.axis.Coordinates(), in)
}

// OnClock returns the data with dt as the unit of time of its set, for the packages under analysis.
// It fails if that is too large or too small to compute with.
//
// Deprecated: each cell is fitted on its own clock.
func (d *Data) OnClock(dt float64) (_ *Data, err error) {
	other, options := *d, d.set.Options()
	if dt != d.set.Dt {
		options.Dt = dt
		other.set, err = series.New(d.axis.Coordinates(), options, d.tracks)
	}
	return &other, err
}

// Track returns the i-th in use, which must be treated as read-only.
func (d *Data) Track(i int) *model.Track { return d.tracks[i].Track }

// Position returns x and y of a point of that track, in the field as it lay before any drift that was taken off.
func (d *Data) Position(i, point int) [2]float64 {
	t, drift := d.tracks[i].Track, d.drifts[i]
	return [2]float64{t.Pos[model.X][point] - drift[0], t.Pos[model.Y][point] - drift[1]}
}

// Thinned returns the data with one frame in so many, and with about so many steps at most.
// It is nil if too little is left to fit.
func (d *Data) Thinned(every, mostSteps int) *Data {
	var tracks []series.Input
	steps := 0
	for _, piece := range d.set.InOrder() { // so that the sample does not depend on the order of the tracks
		in := d.tracks[piece.Track]
		in.Track = new(in.Cut(model.Window{Every: every, Points: mostSteps / 4}))
		if (&Recording{Track: *in.Track}).Check(d.axis) == nil {
			tracks, steps = append(tracks, in), steps+in.Len()-1
		}
	}
	if steps < MinPoints {
		return nil
	}
	other, options := *d, d.set.Options()
	other.tracks, options.Dt = nil, 0
	for some := range slices.Chunk(tracks, 1+steps/mostSteps) {
		other.tracks = append(other.tracks, some[0])
	}
	if other.set, _ = series.New(d.axis.Coordinates(), options, other.tracks); other.set == nil {
		return nil
	}
	return &other
}
