package population

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/analysis/internal/spread"
)

// Misfit sets the steps of a cell against what its model expects of them.
type Misfit struct {
	// Correlations holds that of two steps which begin 1, 2 and more frames apart.
	Correlations [correlationLags]Residual
	// Long holds the fraction of the jumps over 1, 2 and 4 frames that are among the longest 2% of their state.
	Long [len(jumpLags)]Residual
	// onGrid means that many steps are exactly zero. They then follow no smooth law, and have a warning of their own.
	onGrid bool
}

const (
	correlationLags = 10
	longJump        = 0.02
)

var jumpLags = [...]int{1, 2, 4}

// Residual is a statistic beside the model's. Both are NaN if no track is long enough for it.
type Residual struct {
	Seen, Expected float64
	// P is the p-value of their difference, from its spread between tracks.
	P float64
}

// excess returns the difference, or zero if that may be chance.
func (r Residual) excess() float64 {
	const level = 1e-4 // some 20 are looked at, and none of them quite follows its law
	if !(r.P < level) {
		return 0
	}
	return r.Seen - r.Expected
}

// The misfits that put an answer in doubt by themselves.
const (
	grossCorrelation = 0.15
	grossLong        = 0.03
)

// slight is the part of a gross misfit that puts an answer in doubt if it also moves.
const slight = 0.35

// worst returns the cause that the greatest misfit points to, and its size, where 1 is gross.
func (m Misfit) worst() (cause Cause, size float64) {
	const nearby = 3 // frames, beyond which only something periodic brings steps back
	if m.onGrid {
		return cause, 0
	}
	recurs := false
	for k, r := range m.Correlations {
		if excess := r.excess() / grossCorrelation; excess > 0 || excess <= -1 { // spots of unequal noise turn steps back a little
			size = max(size, math.Abs(excess))
		}
		recurs = recurs || k >= nearby && r.excess() > grossCorrelation/3 && r.Seen > grossCorrelation/3 &&
			slices.ContainsFunc(m.Correlations[:k], func(before Residual) bool { return before.Seen < 0 })
	}
	if recurs {
		cause = CausePeriodic
	}
	if size >= slight { // steps that go together make long jumps too
		return cause, size
	}
	for _, r := range m.Long {
		if long := r.excess() / grossLong; long > size {
			cause, size = CauseLeaps, long
		}
	}
	return cause, size
}

// alternates reports whether the steps recur every second frame.
func (m Misfit) alternates() bool {
	return m.Correlations[1].excess() > 0 && m.Correlations[3].excess() > 0
}

// tally sums a statistic and its expectation over the pieces, and their difference over each unit.
type tally struct {
	count, seen, expected float64
	ofUnits               []float64
}

func (t *tally) add(unit int, count, seen, expected float64) {
	t.count, t.seen, t.expected = t.count+count, t.seen+seen, t.expected+expected
	t.ofUnits[unit] += seen - expected
}

func (t *tally) residual(scale func(float64) float64) Residual {
	p := spread.OfSum(t.ofUnits).P(floats.Sum(t.ofUnits))
	return Residual{scale(t.seen / t.count), scale(t.expected / t.count), p}
}

// units numbers those whose spread gives an error, for each piece: the tracks, or the pieces if those are few.
func (v *evidence) units() (ofPiece []int, count int) {
	const fewestTracks = 10
	byTrack := len(v.Tracks) >= fewestTracks
	for i, piece := range v.Pieces {
		if i == 0 || !byTrack || piece.Track != v.Pieces[i-1].Track {
			count++
		}
		ofPiece = append(ofPiece, count-1)
	}
	return ofPiece, max(count, 2)
}

// misfit goes through the pieces of about so many steps. What each expects is a mean over its atoms.
func (v *evidence) misfit() (m Misfit) {
	const mostSteps = 60_000
	unitOf, units := v.units()
	stride, exposure := 1+v.Pieces.Steps()/mostSteps, min(v.Set.Exposure, 1)
	msd := func(atom, lag int) float64 {
		if lag == 0 {
			return 0
		}
		return v.Atoms[atom].Process.MeasuredMSD(float64(lag), exposure)
	}
	// through sums up a statistic, whose function is given one piece and its chances.
	through := func(of func(piece series.Piece, chance func(atom int) float64) (count, seen, expected float64)) *tally {
		t := &tally{ofUnits: make([]float64, units)}
		for i := 0; i < len(v.Pieces); i += stride {
			count, seen, expected := of(v.Pieces[i], func(atom int) float64 { return float64(v.Chances[atom][i]) })
			t.add(unitOf[i], count, seen, expected)
		}
		return t
	}
	zeros := through(func(piece series.Piece, _ func(int) float64) (count, seen, _ float64) {
		y := piece.Axes[0].Y
		for i := range piece.Steps() {
			seen += indicator(y[i+1] == y[i])
		}
		return float64(piece.Steps()), seen, 0
	})
	m.onGrid = zeros.seen > zeros.count/10
	for k := range m.Correlations {
		// Signs are taken, which no wrong link sways. Those of two normal steps agree by (2/π)·asin ρ.
		lag, agreement := k+1, make([]float64, len(v.Atoms))
		for atom := range agreement {
			rho := ((msd(atom, lag+1)+msd(atom, lag-1))/2 - msd(atom, lag)) / msd(atom, 1)
			agreement[atom] = 2 / math.Pi * math.Asin(min(max(rho, -1), 1))
		}
		m.Correlations[k] = through(func(piece series.Piece, chance func(int) float64) (count, seen, expected float64) {
			count, seen = agreeing(piece, lag)
			for atom := 0; atom < len(agreement) && count > 0; atom++ {
				expected += count * chance(atom) * agreement[atom]
			}
			return count, seen, expected
		}).residual(func(mean float64) float64 { return math.Sin(math.Pi / 2 * mean) })
	}
	limit := distuv.ChiSquared{K: float64(v.Set.Axes)}.Quantile(1 - longJump)
	for k, lag := range jumpLags {
		limits := make([]float64, len(v.Atoms))
		for atom := range limits {
			limits[atom] = limit * msd(atom, lag)
		}
		t := through(func(piece series.Piece, chance func(int) float64) (count, seen, expected float64) {
			for _, square := range squaredJumps(piece, lag) {
				count++
				for atom, limit := range limits {
					if square > limit {
						seen += chance(atom)
					}
				}
			}
			return count, seen, count * longJump
		})
		if lag == 1 {
			v.addLeaps(t, unitOf, stride)
		}
		m.Long[k] = t.residual(func(mean float64) float64 { return mean })
	}
	return m
}

// addLeaps counts two more kinds of step as long jumps, which the cuts would hide: those between the pieces of a
// track, which no state explains, and a step or two that are a piece to themselves among far shorter ones.
func (v *evidence) addLeaps(t *tally, unitOf []int, stride int) {
	const brief, far = 2, 9 // steps, and times the mean square of both neighbours
	for i := 1; i < len(v.Pieces); i += stride {
		before, piece := v.Pieces[i-1], v.Pieces[i]
		if before.Track != piece.Track {
			continue
		}
		leaps := float64(piece.From - before.From - before.Steps())
		t.add(unitOf[i], leaps, leaps, leaps*longJump)
		if i+1 < len(v.Pieces) && v.Pieces[i+1].Track == piece.Track && piece.Steps() <= brief &&
			piece.MeanSquare() > far*max(before.MeanSquare(), v.Pieces[i+1].MeanSquare()) {
			t.add(unitOf[i], 0, float64(piece.Steps()), 0)
		}
	}
}

// looksBlurred reports whether, with no exposure given, the steps of the mobile molecules follow the last but
// not the one before. Noise makes a step turn back, and directed motion carries on for longer.
func (v *evidence) looksBlurred() bool {
	const level = 0.002
	if v == nil || v.Set.Exposure > 0 {
		return false
	}
	unitOf, units := v.units()
	var agreement [2]Residual
	for k := range agreement {
		t := tally{ofUnits: make([]float64, units)}
		for i, piece := range v.Pieces {
			pairs, sum := agreeing(piece, k+1)
			t.add(unitOf[i], v.mobile[i]*pairs, v.mobile[i]*sum, 0)
		}
		agreement[k] = t.residual(func(mean float64) float64 { return mean })
	}
	return agreement[0].P < level && agreement[0].Seen > max(2*agreement[1].Seen, grossCorrelation/5)
}

// evenRuns calls a function for each point from which so many steps each take about a frame.
func evenRuns(piece series.Piece, steps int, from func(i int)) {
	const slack = 0.15
	even := 0
	for i := range piece.Steps() {
		if even++; math.Abs(piece.Axes[0].StepAfter(i)-1) > slack {
			even = 0
		}
		if even >= steps {
			from(i + 1 - steps)
		}
	}
}

// agreeing counts the pairs of steps on one axis that begin a lag apart, and sums the products of their signs.
func agreeing(piece series.Piece, lag int) (pairs, sum float64) {
	evenRuns(piece, lag+1, func(i int) {
		for _, axis := range piece.Axes {
			if product := (axis.Y[i+1] - axis.Y[i]) * (axis.Y[i+lag+1] - axis.Y[i+lag]); product != 0 {
				pairs, sum = pairs+1, sum+math.Copysign(1, product)
			}
		}
	})
	return pairs, sum
}

func squaredJumps(piece series.Piece, lag int) (squares []float64) {
	evenRuns(piece, lag, func(i int) {
		square := 0.0
		for _, axis := range piece.Axes {
			square += (axis.Y[i+lag] - axis.Y[i]) * (axis.Y[i+lag] - axis.Y[i])
		}
		squares = append(squares, square)
	})
	return squares
}
