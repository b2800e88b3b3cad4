package population

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/states"
)

// Distribution is how the steps are shared among values of D, if each track is free with a D of its own.
// A track in a corral counts with the D that it seems to have.
type Distribution struct {
	// D rises evenly in its logarithm. Its first value stands for anything slower too.
	D, Share []float64
}

// gridOf returns the values of D that a distribution of some cells is made on.
// They span their steps, and reach down to where the noise hides all motion.
func gridOf(cells ...*states.Model) []float64 {
	const values = 32
	var ds []float64
	hidden := math.Inf(1)
	for _, cell := range cells {
		toD := cell.Set.Unit * cell.Set.Unit / (2 * cell.Set.Dt)
		for _, p := range cell.Tracks {
			ds = append(ds, toD*p.MeanSquare())
		}
		hidden = min(hidden, toD*cell.Scatter/20)
	}
	slices.Sort(ds)
	hi := 2 * ds[(len(ds)-1)*199/200]
	lo := min(max(hidden, ds[len(ds)/20]/100, hi/1e5), hi/100)
	return floats.LogSpan(make([]float64, values), lo, hi)
}

// distributionOf finds that of a cell on a grid.
func distributionOf(ctx context.Context, cell *states.Model, grid []float64, depth float64) Distribution {
	set := cell.Set
	d := profile.Data{Ctx: ctx, Set: set, Pieces: cell.Tracks}
	inFrames := floats.ScaleTo(make([]float64, len(grid)), set.Dt/(set.Unit*set.Unit), grid)
	shares := d.AsFree(inFrames, cell.Scatter)
	shares = smoothed(shares, cell.Tracks.EffectiveCount())
	for j, value := range grid {
		shares[j] /= inFocus(depth, 2*value*set.Dt)
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return Distribution{grid, shares}
}

// smoothed spreads the steps at each value of a grid over a normal kernel, which reaches as far as the nearest √n of
// n tracks. A long track tells its own D sharply, so a few would otherwise each make a peak, as if it were a population.
func smoothed(steps []float64, tracks float64) []float64 {
	const leastWidth, mostWidth = 1.0, 4 // spacings of the grid
	out, kernel := make([]float64, len(steps)), make([]float64, len(steps))
	nearest := floats.Sum(steps) / math.Sqrt(tracks)
	for j, own := range steps {
		reach := 0
		for reach < mostWidth && floats.Sum(steps[max(j-reach, 0):min(j+reach+1, len(steps))]) < nearest {
			reach++
		}
		law := distuv.Normal{Mu: float64(j), Sigma: max(float64(reach), leastWidth)}
		for i := range kernel {
			kernel[i] = law.Prob(float64(i))
		}
		floats.AddScaled(out, own/floats.Sum(kernel), kernel)
	}
	return out
}

// Jumps is the histogram of the distances that molecules go in one frame, with the model's. It leaves out any z.
type Jumps struct {
	// Width is that of each bin. The first starts at zero, and together they hold 99% of the jumps.
	Width float64
	// Seen counts the jumps in each bin, and Expected is what the model gives for that.
	Seen, Expected []float64
}

// cellBlend is a cell with the motions of all its steps.
type cellBlend struct {
	*states.Cell
	profile.Blend
}

func blendOf(m *states.Model) cellBlend { return cellBlend{m.Cell, m.Profile.Blend(m.Profile.All())} }

// jumpsOf returns those of some cells together. It is empty if no step takes about a frame.
// In an atom whose MSD on one axis is m, the squared distance over m has the χ² distribution.
func jumpsOf(cells ...cellBlend) Jumps {
	const bins = 40
	distances := make([][]float64, len(cells))
	for k, cell := range cells {
		distances[k] = distancesIn(cell.Cell)
	}
	all := slices.Concat(distances...)
	slices.Sort(all)
	if len(all) == 0 || all[len(all)*99/100] == 0 {
		return Jumps{}
	}
	j := Jumps{Width: all[len(all)*99/100] * 1.0001 / bins, Seen: make([]float64, bins), Expected: make([]float64, bins)}
	for _, distance := range all {
		if distance < bins*j.Width {
			j.Seen[min(int(distance/j.Width), bins-1)]++
		}
	}
	for k, cell := range cells {
		set, law := cell.Set, distuv.ChiSquared{K: float64(cell.Set.Axes)}
		for i, p := range cell.Processes {
			msd := p.MeasuredMSD(1, min(set.Exposure, 1)) * set.Unit * set.Unit
			within := func(bin int) float64 { return law.CDF(math.Pow(float64(bin)*j.Width, 2) / msd) }
			for bin := range bins {
				j.Expected[bin] += float64(len(distances[k])) * cell.Fractions[i] * (within(bin+1) - within(bin))
			}
		}
	}
	return j
}

// distancesIn returns those of the steps that take about a frame, in the tracks' units.
func distancesIn(cell *states.Cell) (distances []float64) {
	const slack = 0.15 // of a frame
	for _, p := range cell.Tracks {
		for i := range p.Steps() {
			if math.Abs(p.Axes[0].StepAfter(i)-1) > slack {
				continue
			}
			squared := 0.0
			for _, axis := range p.Axes {
				squared += (axis.Y[i+1] - axis.Y[i]) * (axis.Y[i+1] - axis.Y[i])
			}
			distances = append(distances, math.Sqrt(squared)*cell.Set.Unit)
		}
	}
	return distances
}
