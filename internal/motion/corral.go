package motion

import (
	"math"

	"github.com/corral/corral/model"
)

// Corral names the paper's model.
const Corral Name = "corral"

// corral returns diffusion on a spring, the OU process, whose MSD is 2V(1 - exp(-κτ)). Its shape is ln κΔt.
//
// It has tuned paths behind it (analysis/spring.go): a faster search, the best estimates,
// and in place of OverSimpler the verdict, whose p-values hold on the shortest tracks.
func corral() *Motion {
	var logRates []float64
	for _, rate := range []float64{
		0.0001, 0.0025, 0.006, 0.014, 0.026, 0.045, 0.07, 0.11, 0.17, 0.26, 0.4, 0.6, 0.85, 1.2, 1.7, 2.5,
	} {
		logRates = append(logRates, math.Log(rate))
	}
	return &Motion{
		Name:  Corral,
		Kind:  Confined,
		Shape: []Parameter{{Lo: -9, Hi: math.Log(3), Starts: []float64{-2.5, -1, 0.3}}},
		Unit: func(shape []float64, _ float64) Process {
			return Process{Modes: []Mode{springOf(math.Exp(shape[0]), 1)}}
		},
		Quantities: []Quantity{width(), shortRangeD()},
		Extends:    []Name{Free, NoiseOnly},
		OverRivals: []Test{
			{Name: "any corral", Lead: 3, Null: Nulls(model.Subdiffusion), Level: 0.09},
			// Subdiffusion passes most easily for a corral that is slow or seldom crossed.
			{Name: "a slow corral", Lead: 4.2, When: slowCorral, Null: Nulls(model.Subdiffusion), Level: 0.05},
			// One free track in 20 passes the verdict, as a corral that it crosses only a few times.
			{Name: "a corral hardly crossed", Lead: 9, When: hardlyCrossed, Null: Nulls(model.Free), Level: 0.01},
		},
		Advantage: 1.9,
		Smooth:    true,
		States:    statesAt(logRates...),
		Outline:   func(s Scene) []Path { return []Path{Ring(0, 0, s.Value(L))} },
		Words: Words{
			Label:    "corral",
			Headline: "Corral:",
			Numbers:  []string{"L = {L}", ", D = {D:value}"},
			Brief:    "L = {L}",
			Meaning:  "It keeps coming back, and a corral fits clearly better than subdiffusion.",
		},
	}
}

// slowCorral reports whether it takes over five frames to relax, or does so under 20 times in the track.
func slowCorral(e Evidence) bool {
	rate := math.Exp(e.Shape[0])
	return rate < 0.2 || rate*e.Span < 20
}

// hardlyCrossed reports whether a lone track spans under nine relaxation times.
func hardlyCrossed(e Evidence) bool { return e.Tracks == 1 && math.Exp(e.Shape[0])*e.Span < 9 }
