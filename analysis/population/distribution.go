package population

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/optimize"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/internal/motion"
)

// Distribution is how the steps are shared among values of D, if each track is free with a D of its own.
// A track in a corral counts with the D that it seems to have.
type Distribution struct {
	// D rises evenly in its logarithm. Its first value stands for anything slower too.
	D, Share []float64
}

// gridOf returns the MSDs after one frame that a distribution is made on.
// They span the file's steps, and reach down to where the noise hides all motion.
func gridOf(file *states.File) []float64 {
	const sizes = 32
	var squares []float64
	for _, p := range file.Data.Pieces {
		squares = append(squares, p.MeanSquare())
	}
	slices.Sort(squares)
	hi := 2 * squares[(len(squares)-1)*199/200]
	lo := min(max(file.NoiseVar()/20, squares[len(squares)/20]/100, hi/1e5), hi/100)
	return floats.LogSpan(make([]float64, sizes), lo, hi)
}

// distributionOf finds that of a file on a grid. The weights come from
// expectation-maximization, and stopping early keeps them smooth.
func distributionOf(file *states.File, msds []float64, depth float64) Distribution {
	const rounds = 40
	tracks, sizes, noiseVar := file.Data, len(msds), file.NoiseVar()
	// Any piece in so many stands for the others.
	var pieces []chain.Piece
	for i := 0; i < len(tracks.Pieces); i += 1 + tracks.Steps/distributionSteps {
		pieces = append(pieces, tracks.Pieces[i])
	}
	sample := tracks.Of(pieces)
	logLiks := make([][]float64, sizes)
	for j, msd := range msds {
		free := motion.Process{D: msd / 2, NoiseVar: noiseVar}
		for _, t := range sample.Terms(func(int) motion.Process { return free }) {
			logLiks[j] = append(logLiks[j], chain.LogLik(t, 1))
		}
	}
	mixture := optimize.MixtureOf(logLiks)
	w := mixture.Improve(mixture.At(slices.Repeat([]float64{1}, sizes)), rounds-1)
	for _, p := range pieces { // the outcome counts steps, not tracks
		mixture.Counts = append(mixture.Counts, float64(p.Steps()))
	}
	d := Distribution{Share: mixture.Improve(w, 1).Of}
	set := file.Data.Set
	for j, msd := range msds {
		msd *= set.Unit * set.Unit
		d.D = append(d.D, msd/2/set.Dt)
		d.Share[j] /= inFocus(depth, msd*file.Frame)
	}
	floats.Scale(1/floats.Sum(d.Share), d.Share)
	return d
}

// distributionSteps is about the most steps that a distribution is made from.
const distributionSteps = 60_000

// Jumps is the histogram of the distances that molecules go in one frame, with the model's. It leaves out any z.
type Jumps struct {
	// Width is that of each bin. The first starts at zero, and together they hold 99% of the jumps.
	Width float64
	// Seen counts the jumps in each bin, and Expected is what the model gives for that.
	Seen, Expected []float64
}

// jumpsOf leaves out the steps that take more or less than about a frame, and is empty if all do.
// In a state whose MSD on one axis is m, the squared distance over m has the χ² distribution.
func jumpsOf(file *states.File) Jumps {
	const (
		bins  = 40
		slack = 0.15 // of a frame
	)
	var distances []float64
	axes := min(file.Data.Set.Axes, 2)
	for _, p := range file.Data.Pieces {
		for i := range p.Steps() {
			if math.Abs(p.Axes[0].StepAfter(i)/file.Frame-1) > slack {
				continue
			}
			squared := 0.0
			for _, axis := range p.Axes[:axes] {
				squared += (axis.Y[i+1] - axis.Y[i]) * (axis.Y[i+1] - axis.Y[i])
			}
			distances = append(distances, math.Sqrt(squared))
		}
	}
	slices.Sort(distances)
	if len(distances) == 0 || distances[len(distances)*99/100] == 0 {
		return Jumps{}
	}
	set, width := file.Data.Set, distances[len(distances)*99/100]*1.0001/bins
	j := Jumps{Width: width * set.Unit, Seen: make([]float64, bins), Expected: make([]float64, bins)}
	for _, distance := range distances {
		if distance < bins*width {
			j.Seen[min(int(distance/width), bins-1)]++
		}
	}
	steps, law := file.Steps(), distuv.ChiSquared{K: float64(axes)}
	floats.Scale(float64(len(distances))/floats.Sum(steps), steps)
	exposure, weight := min(file.Exposure(), file.Frame), file.NoiseWeight()
	for k, s := range file.States {
		msd := s.Process().Scaled(1, weight*file.TypicalNoiseVar(k)).MeasuredMSD(file.Frame, exposure)
		within := func(bin int) float64 { return law.CDF(math.Pow(float64(bin)*width, 2) / msd) }
		for bin := range j.Expected {
			j.Expected[bin] += steps[k] * (within(bin+1) - within(bin))
		}
	}
	return j
}
