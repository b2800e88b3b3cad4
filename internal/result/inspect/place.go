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
	// Raw and Corrected are the medians of the paper's fits to the Fitted tracks that stay long enough, each by itself.
	Raw, Corrected Medians
	Fitted         int
}

// Medians are those of some fits. A fit with no pull left counts as the widest. A median is NaN if most are such.
type Medians struct{ Kappa, L, D float64 }

func mediansOf(fits []model.Params) Medians {
	median := func(of func(model.Params) float64, withNoPull float64) float64 {
		values := make([]float64, len(fits))
		for i, fit := range fits {
			if values[i] = of(fit); !show.Defined(values[i]) {
				values[i] = withNoPull
			}
		}
		if slices.Sort(values); len(values) == 0 || !show.Defined(values[len(values)/2]) {
			return math.NaN()
		}
		return values[len(values)/2]
	}
	return Medians{
		Kappa: median(func(p model.Params) float64 { return p.Kappa }, math.Inf(-1)),
		L:     median(model.Params.L, math.Inf(1)),
		D:     median(func(p model.Params) float64 { return p.D }, math.Inf(1)),
	}
}

// Radius returns the paper's, L/√6.
func (m Medians) Radius() float64 { return m.L / math.Sqrt(6) }

// Visit looks at place k, counted from 0. It fails only if ctx is done.
func (p *Populations) Visit(ctx context.Context, k int) (*Visited, error) {
	const mostLags, mostFitted = 15, 200
	v := &Visited{Place: p.Places[k], Number: k + 1, Cell: p}
	var raw, corrected []model.Params
	fitted := map[int]bool{}
	for _, stay := range v.Stays {
		r := p.Pool.Members.Recordings[p.Pool.Data.Used()[stay.Track]]
		r.Track = r.Track.Part(stay.From, stay.To+1)
		for a, centre := range v.Centre {
			r.Track.Pos[a] = slices.Clone(r.Track.Pos[a])
			floats.AddConst(-centre-r.Options.DriftBefore[a], r.Track.Pos[a])
		}
		v.Paths = append(v.Paths, r)
		if len(raw) == mostFitted || fitted[stay.Track] {
			continue
		}
		if alone, err := analysis.Prepare(model.XY, r.Options, r.Track); err == nil {
			fitted[stay.Track] = true
			fit, _ := alone.Fit(ctx) // a cancellation is seen below
			raw, corrected = append(raw, fit.Raw), append(corrected, fit.Corrected)
		}
	}
	v.Raw, v.Corrected, v.Fitted = mediansOf(raw), mediansOf(corrected), len(raw)
	if together, err := analysis.PrepareInPlace(model.XY, v.Paths); err == nil {
		v.Measured = together.MSD(mostLags)
	}
	return v, ctx.Err()
}
