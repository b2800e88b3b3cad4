package population

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/places"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// PlaceKind says what holds the molecules at a place.
type PlaceKind string

// The kinds.
const (
	PlaceCorral      PlaceKind = "corral"
	PlaceBindingSite PlaceKind = "binding_site"
	// PlaceCluster is dense or slow, with no pull shown.
	PlaceCluster PlaceKind = "cluster"
)

// Place is a spot in a cell that many molecules share (docs/method.md, "Places").
type Place struct {
	Kind PlaceKind
	// Centre holds x and y, where the field lay before any drift that was taken off.
	Centre [2]float64
	// L and D are those of a corral. Of any other place they are its extent, and a rough D that has no interval.
	L, D analysis.Estimate
	// Stays are the parts of tracks that more likely are of it than not, in the order of time.
	Stays []Stay
	// Tracks counts those, and Visits the molecules, as far as time can tell them apart.
	Tracks, Visits int
	// First and Last are the frames between which it was in use.
	First, Last float64
	// P allows for the search. It is the q-value of a corral's pull, or the p-value of another place's density.
	P float64
	// MayBeOne means that it is brief and never holds two molecules, so that one which blinks could be all its
	// visitors. Crowded means that most tracks arrive beside another, where wrong links imitate a pull.
	MayBeOne, Crowded bool

	noise float64
}

// Stay is the points of a track in use from one index to another, both included.
type Stay struct{ Track, From, To int }

// findPlaces looks among some of the tracks. It returns none for a lone track, nor for tracks that are not fitted in x and y.
func (e *estimator) findPlaces(ctx context.Context, run analysis.Runner, tracks series.Pieces) []places.Place {
	cell, given := e.cell, e.cell.Given()
	if len(cell.Tracks) == 1 || cell.Set.Axes != 2 || cell.Within != "" {
		return nil
	}
	windows := tracks.Chop(places.PieceSteps)
	pieces := make([]places.Piece, len(windows))
	for i, w := range windows {
		t, at := given.Track(w.Track), given.Position(w.Track, w.From)
		pieces[i] = places.Piece{
			Piece: w, Start: complex(at[0]/e.length, at[1]/e.length),
			Begins: t.Frame[w.From] * t.Dt / e.time, Ends: t.Frame[w.From+w.Steps()] * t.Dt / e.time,
		}
		if cells := cell.Options.Cells; cells != nil {
			pieces[i].Cell = cells[w.Track]
		}
	}
	return places.Find(profile.Data{Ctx: ctx, Run: run, Set: cell.Set, Pieces: windows}, e.Profile, pieces)
}

// describePlace puts one in the tracks' units.
func (e *estimator) describePlace(p places.Place) Place {
	inUnits := func(log profile.Range, unit float64) analysis.Estimate {
		return between(math.Exp(log.Value)*unit, math.Exp(log.Lo)*unit, math.Exp(log.Hi)*unit)
	}
	kinds := map[places.Kind]PlaceKind{places.Corral: PlaceCorral, places.BindingSite: PlaceBindingSite, places.Cluster: PlaceCluster}
	out := Place{
		Kind:   kinds[p.Kind],
		Centre: [2]float64{real(p.Centre) * e.length, imag(p.Centre) * e.length},
		L:      inUnits(p.LogL, e.length), D: inUnits(p.LogD, e.length*e.length/e.time),
		Visits: p.Visits, P: p.P, noise: math.Sqrt(e.Error.Value) * e.length,
		First: math.Inf(1), Last: math.Inf(-1), MayBeOne: p.MayBeOne, Crowded: p.Crowded,
	}
	if e.cell.NoiseInDoubt && p.Kind == places.Corral { // nearly all of a step may then be noise
		out.D.Lo = 0
	}
	latest := map[int]int{} // the stay of each track
	for _, m := range p.Members {
		if !m.Likely() {
			continue
		}
		stay, frames := Stay{m.Track, m.From, m.From + m.Steps()}, e.cell.Given().Track(m.Track).Frame
		out.First, out.Last = min(out.First, frames[stay.From]), max(out.Last, frames[stay.To])
		if at, known := latest[m.Track]; known && out.Stays[at].To == stay.From {
			out.Stays[at].To = stay.To
		} else {
			latest[m.Track], out.Stays = len(out.Stays), append(out.Stays, stay)
		}
	}
	out.Tracks = len(latest)
	return out
}

// setPlaces counts the corrals among some places, and takes their median width, which is NaN if there are none.
func (a *Answer) setPlaces(found []Place) {
	var widths []float64
	for _, p := range found {
		if p.Kind == PlaceCorral {
			widths = append(widths, p.L.Value)
			a.PlacesMayBeOne += int(indicator(p.MayBeOne))
			a.PlacesCrowded += int(indicator(p.Crowded))
		}
	}
	a.Places, a.PlaceL = len(widths), math.NaN()
	if slices.Sort(widths); widths != nil {
		a.PlaceL = (widths[(len(widths)-1)/2] + widths[len(widths)/2]) / 2
	}
}

// Reach returns L/√3, which is the radius of a round corral with a hard wall. A spring keeps 86% of its points within it.
func (p Place) Reach() float64 { return p.L.Value / math.Sqrt(3) }

// Radius returns the paper's, L/√6.
func (p Place) Radius() analysis.Estimate {
	return between(p.L.Value/math.Sqrt(6), p.L.Lo/math.Sqrt(6), p.L.Hi/math.Sqrt(6))
}

// Kappa returns the rate at which a corral pulls, 12D/L².
func (p Place) Kappa() float64 { return 12 * p.D.Value / (p.L.Value * p.L.Value) }

// MSD returns that of a corral on one axis, with the noise.
func (p Place) MSD(lag, exposure float64) float64 {
	return model.Params{Kappa: p.Kappa(), D: p.D.Value, Noise: p.noise}.MSD(lag, exposure)
}
