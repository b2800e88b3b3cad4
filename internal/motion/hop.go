package motion

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/model"
)

// longRangeD names the D with which a molecule gets from one corral to the next.
const longRangeD = "D_long_range"

// hopDiffusion returns a corral that leaks, or itself wanders: one OU mode and a Brownian part, with the MSD
//
//	2V(1 - exp(-κτ)) + 2·D_long·τ
//
// Its shape is ln κΔt, and then s, where sinh²s is the Brownian part's MSD after
// span frames over the mode's after one. So s = 0 is a plain corral, and no edge of the search.
//
// It has no states, since a dictionary holds a hop as a corral that follows a corral.
func hopDiffusion() *Motion {
	return &Motion{
		Name: "hop_diffusion",
		Kind: PartlyConfined,
		Shape: []Parameter{
			{Lo: -9, Hi: math.Log(3), Starts: []float64{-2.5, -0.7}},
			{Hi: 12, Even: true, Starts: []float64{0.3, 1.7, 3.2}},
		},
		Unit: func(shape []float64, span float64) Process {
			ratio := math.Sinh(shape[1]) * math.Sinh(shape[1]) / span
			return Process{D: ratio / (1 + ratio) / 2, Modes: []Mode{springOf(math.Exp(shape[0]), 1/(1+ratio))}}
		},
		Quantities: []Quantity{width(), shortRangeD(), {
			Name: longRangeD, Symbol: "D long", Dimension: diffusivity(),
			Of: func(e Evidence) float64 { return e.Process.D },
		}},
		Extends:     []Name{Corral, Free, NoiseOnly},
		OverSimpler: []Test{{Name: "a leak", Lead: 3.84, Null: Nulls(model.OU), Level: 0.025}},
		OverRivals: []Test{{
			Name: "a knee in the MSD", Lead: 6, Null: slices.Concat(Nulls(model.Subdiffusion), Nulls(model.Free)),
			Level: 0.035,
		}},
		Advantage:   1.9,
		Smooth:      true,
		LikeMixture: true,
		Outline:     wanderingCorral,
		Words: Words{
			Label:    "hop diffusion",
			Headline: "Hop diffusion:",
			Numbers:  []string{"L = {L}", ", D = {D:value}", ", D long {D_long_range:value}"},
			Brief:    "L = {L:value}",
			Caveat:   "The MSD cannot tell a fence from a moving corral. A leaky fence's L comes out low.",
			Meaning: "It is in a corral at short lags, and gets away at long ones: through a fence, or because the " +
				"corral itself moves.",
		},
	}
}

// wanderingCorral draws the corral where it is at the start of the track and at its end. Each
// centre is the mean position over the time in which it wanders by about half the ring's radius.
func wanderingCorral(s Scene) []Path {
	t, width := s.Track(), s.Value(L)
	last := len(t.Time) - 1
	stay := min(width*width/96/s.Value(longRangeD), (t.Time[last]-t.Time[0])/2)
	ringOver := func(from, to int) Path {
		return Ring(stat.Mean(t.X[from:to], nil), stat.Mean(t.Y[from:to], nil), width)
	}
	early, _ := slices.BinarySearch(t.Time, t.Time[0]+stay)
	late, _ := slices.BinarySearch(t.Time, t.Time[last]-stay)
	return []Path{ringOver(0, early+1), ringOver(late, last+1)}
}
