package population

import (
	"cmp"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/model"
)

// State is one of the three fractions of an [Answer].
type State int

// The states, and their number. A point that has none is NoState.
const (
	NoState State = iota - 1
	StateBound
	StateCorral
	StateMobile
	States
)

// String returns "bound", "corral" or "mobile", and nothing for [NoState].
func (s State) String() string { return [...]string{"", "bound", "corral", "mobile"}[s+1] }

// Chances holds that of each state. They sum to 1, or are all zero if nothing is known.
type Chances [States]float32

// Likeliest returns that state. A point between a bound step and a mobile one lies where the
// molecule was bound, so the less mobile state wins where the two are about as likely.
func (c Chances) Likeliest() State {
	const aboutAsLikely = 0.9
	best := max(c[StateBound], c[StateCorral], c[StateMobile])
	return State(slices.IndexFunc(c[:], func(chance float32) bool { return chance > aboutAsLikely*best }))
}

// Label is what a cell's model says of one point.
type Label struct {
	// Chances is the mean of those of the steps before and after it.
	Chances
	// Weight counts half of each of those steps. Under it, the mean chances are the cell's fractions before any focal depth.
	Weight float32
	// D is an unbiased estimate from the next step alone, or NaN. Only the mean of many tells anything.
	D float32
	// Place is the number of the one that a step beside it is likely of, counted from 1, or else zero.
	Place int32
}

// Labels gives the chance of each state along the tracks of a cell. They are those that its fractions are the mean of.
type Labels struct {
	// runs holds those of each track in use, in the order of time.
	runs [][]run
	// noiseVar is the variance of the localization error, in the tracks' units.
	noiseVar float64
}

// run is the steps from one index up to another, which share their chances.
type run struct {
	from, to int32
	Chances
	// place is as in [Label], and inPlace the chance that it is of a corral place.
	place   int32
	inPlace float32
}

// labels returns those that the profile gives to all the tracks. They lack the noise.
func (e *estimator) labels() Labels {
	l := Labels{runs: make([][]run, e.cell.Set.Tracks())}
	var chances [States][]float64
	for state, class := range [States]profile.Class{profile.Bound, profile.InCorrals, profile.Mobile} {
		chances[state] = e.PieceChances(e.InClass(class))
	}
	for i, piece := range e.Pieces() {
		one := run{from: int32(piece.From), to: int32(piece.From + piece.Steps())}
		for state := range States {
			one.Chances[state] = float32(chances[state][i])
		}
		l.runs[piece.Track] = append(l.runs[piece.Track], one)
	}
	return l
}

// part returns those of the tracks from one index up to another.
func (l Labels) part(from, to int) Labels { return Labels{l.runs[from:to], l.noiseVar} }

// Track returns the mean chances over the steps of the i-th track in use. One that only leaps is mobile.
func (l Labels) Track(i int) (mean Chances) {
	if len(l.runs[i]) == 0 {
		return Chances{StateMobile: 1}
	}
	var steps int32
	for _, one := range l.runs[i] {
		steps += one.to - one.from
	}
	for _, one := range l.runs[i] {
		for state, chance := range one.Chances {
			mean[state] += chance * float32(one.to-one.from) / float32(steps)
		}
	}
	return mean
}

// Points returns the label of each point of the i-th track in use, which is t as it was fitted on an axis. A leap,
// such as a wrong link, is in no state and counts for nothing. A point that only leaps touch has its track's chances.
func (l Labels) Points(i int, t model.Track, axis model.Axis, exposure float64) []Label {
	labels := slices.Repeat([]Label{{Chances: l.Track(i), D: float32(math.NaN())}}, t.Len())
	axes := axis.Coordinates()
	axes = axes[:min(len(axes), 2)] // z has another localization error
	for _, one := range l.runs[i] {
		for step := one.from; step < one.to; step++ {
			labels[step].D = float32(l.stepD(t, int(step), axes, exposure))
			labels[step].add(one.Chances)
			labels[step+1].add(one.Chances)
			labels[step].Place, labels[step+1].Place = cmp.Or(one.place, labels[step].Place), one.place
		}
	}
	return labels
}

// add takes in half a step. The first takes the place of any chances that it had.
func (l *Label) add(c Chances) {
	l.Weight += 0.5
	for state, chance := range c {
		l.Chances[state] += (chance - l.Chances[state]) * 0.5 / l.Weight
	}
}

// stepD returns (Δx² - 2σ²) / (2(τ - exposure/3)) for the step from point i, with Δx² a mean over the axes.
func (l Labels) stepD(t model.Track, i int, axes []model.Axis, exposure float64) float64 {
	var square float64
	for _, a := range axes {
		move := t.Pos[a][i+1] - t.Pos[a][i]
		square += move * move / float64(len(axes))
	}
	lag := (t.Frame[i+1] - t.Frame[i]) * t.Dt
	return (square - 2*l.noiseVar) / model.Params{D: 1}.MSD(lag, exposure)
}
