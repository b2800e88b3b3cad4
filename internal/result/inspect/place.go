package inspect

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Visited is a place with the tracks that stay in it.
type Visited struct {
	population.Place
	// Number counts from 1, and Cell is the answer that it belongs to.
	Number int
	Cell   *Populations
	// Paths holds each stay, with its positions taken from the centre. Measured is their MSD, which may have no lags.
	Paths    []analysis.Recording
	Measured analysis.MSD
	// Raw and Corrected are the median radii of the paper's fits to the Fitted stays that are long enough, each by itself.
	Raw, Corrected float64
	Fitted         int
}

// Visit looks at place k, counted from 0. It fails only if ctx is done.
func (p *Populations) Visit(ctx context.Context, k int) (*Visited, error) {
	const mostLags, mostFitted = 15, 200
	v := &Visited{Place: p.Places[k], Number: k + 1, Cell: p}
	var raw, corrected []float64
	for _, stay := range v.Stays {
		r := p.Pool.Members.Recordings[p.Pool.Data.Used()[stay.Track]]
		r.Track = r.Track.Part(stay.From, stay.To+1)
		for a, centre := range v.Centre {
			r.Track.Pos[a] = slices.Clone(r.Track.Pos[a])
			floats.AddConst(-centre-r.Options.DriftBefore[a], r.Track.Pos[a])
		}
		v.Paths = append(v.Paths, r)
		if alone, err := analysis.Prepare(model.XY, r.Options, r.Track); err == nil && len(raw) < mostFitted {
			fit, _ := alone.Fit(ctx) // a cancellation is seen below
			raw, corrected = append(raw, fit.Raw.Radius()), append(corrected, fit.Corrected.Radius())
		}
	}
	v.Raw, v.Corrected, v.Fitted = medianRadius(raw), medianRadius(corrected), len(raw)
	if together, err := analysis.PrepareInPlace(model.XY, v.Paths); err == nil {
		v.Measured = together.MSD(mostLags)
	}
	return v, ctx.Err()
}

// medianRadius takes one that is undefined for wider than any, as it is where no pull is left. It is NaN if most are.
func medianRadius(radii []float64) float64 {
	defined := slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(radii), func(r float64) bool { return !show.Defined(r) })))
	if len(radii)/2 >= len(defined) {
		return math.NaN()
	}
	return defined[len(radii)/2]
}
