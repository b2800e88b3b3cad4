package population

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/spread"
	"github.com/corral/corral/analysis/internal/states"
	"github.com/corral/corral/model"
)

// unit is what gets an answer from its own tracks: a cell, or a pool of cells that are too small for that.
type unit struct {
	cells      []*Cell
	recordings Condition
	steps      int

	opened *states.Cell
	// model has a light profile. slots are those of its populations, in the tracks' units.
	model *states.Model
	slots []profile.Slot
	blend cellBlend
	Measurement
	estimates    []estimate
	distribution Distribution
	// means holds the mean D, and then the mean L, of each of the experiment's populations.
	means [][2]float64
}

func (u *unit) add(cell *Cell, recordings []analysis.Recording, steps int) *unit {
	u.cells, u.recordings = append(u.cells, cell), append(u.recordings, recordings)
	u.steps += steps
	return u
}

// open finds its localization error.
func (u *unit) open(ctx context.Context, axis model.Axis, run analysis.Runner) error {
	d, err := analysis.PrepareInPlace(axis, u.recordings...)
	if err == nil {
		u.Tracks, u.Dt, u.Exposure = d.Tracks(), d.Dt(), d.Exposure()
		u.opened, err = states.Open(ctx, d, run)
	}
	return err
}

// fit makes its model, and keeps no more of that than it must.
func (u *unit) fit(ctx context.Context, o Options) (err error) {
	var cells []int
	for i, cell := range u.cells {
		cells = append(cells, slices.Repeat([]int{i}, len(cell.Used))...)
	}
	if u.model, err = u.opened.Fit(ctx, o.ofModel(cells)); err != nil {
		return err
	}
	for _, one := range populationsOf(u.model.Profile, o.Count) {
		one.At += inUnits(one.Class, u.model)
		u.slots = append(u.slots, one.Slot)
	}
	u.blend = blendOf(u.model)
	u.model.Profile = u.model.Profile.Light()
	return nil
}

// measure gives the unit, and each of its cells, the answer that [Find] gives, with the experiment's other quantities.
func (u *unit) measure(ctx context.Context, c *common, o Options) error {
	e := newEstimator(u.model, o.Depth, o.Run)
	r, populations := make([]estimate, firstPopulation+len(c.slots)), c.populationsIn(e)
	e.read(r)
	c.read(e, r)
	for i, one := range populations {
		if !e.IsClass(one) {
			e.later(func() { r[firstPopulation+i] = e.fraction(one.Members) })
		}
		corrals := one.Members.And(e.InClass(profile.InCorrals))
		u.means = append(u.means, [2]float64{
			e.Mean(e.quantity(one.Members, e.diffusivity)), e.Mean(e.quantity(corrals, e.width)),
		})
	}
	if err := e.finish(ctx, o.Run); err != nil {
		return err
	}
	placed := e.countPlaces(ctx, o.Run, r)
	u.Answer, u.Places = e.answer(r, placed), placed.places
	r[placeWidth], r[placeCount] = placed.width, e.placesAmong(ctx, o.Run, u.Answer.Places, c.fewestTracks, len(u.cells))
	if u.Answer.Bound.Value == 1 { // its MSD is mostly noise
		r[allAlpha] = unknown()
	}
	r[noiseVar] = e.noiseVar(e.Estimate)
	u.Noise = r[noiseVar].root()
	// Some motion that turns back could stand in for any noise. That is no reason to take two cameras for alike.
	r[noiseVar].down = e.noiseVar(e.EstimateIfSimplest).down
	for i, one := range populations {
		if e.IsClass(one) {
			r[firstPopulation+i] = r[[...]int{boundFraction, corralFraction, mobileFraction}[one.Class]]
		}
	}
	for _, q := range c.quantities {
		u.Values = append(u.Values, q.between(r[q.estimate]))
	}
	u.estimates, u.distribution = r, distributionOf(ctx, u.model, c.grid, o.Depth)
	if c.someShowCorrals && !e.ShowsCorrals {
		u.allowForCorrals(c)
	}
	bound, inCorrals := e.Chances(e.InClass(profile.Bound)), e.Chances(e.InClass(profile.InCorrals))
	for i := 0; i < len(bound) && u.Answer.SharesCorrals(); i++ {
		bound[i], inCorrals[i] = float64(placed.after.Track(i)[StateBound]), float64(placed.after.Track(i)[StateCorral])
	}
	// The checks come last, so that the memory of the whole fit is free for that of the thinned tracks.
	if v := e.evidence(); v != nil {
		u.Crowding = v.crowd().Crowding
		if o.CheckCells {
			u.Checks, _ = v.check(ctx, u.Answer, o.Run) // a cancellation is seen below
			u.InDoubt = u.Checks != nil && u.Checks.Doubts != nil
		}
	}
	placed.after.noiseVar = u.Noise.Value * u.Noise.Value
	u.share(bound, inCorrals, placed.after)
	return ctx.Err()
}

// allowForCorrals widens the errors of a unit that shows none, among others that do. Its
// other fractions then hold molecules that theirs do not, and so may be too high by as much as the bound on corrals.
func (u *unit) allowForCorrals(c *common) {
	r := u.estimates
	lower := func(q int, by spread.Error) { r[q].down = r[q].down.Plus(by) }
	if r[boundFraction].value > 0 {
		lower(boundFraction, spread.Within(min(r[corralFraction].up.Margin(), r[boundFraction].value)))
	}
	lower(mobileFraction, r[mobileCorralFraction].up)
	for i, slot := range c.slots {
		if slot.Class != profile.InCorrals {
			lower(firstPopulation+i, spread.Within(min(r[corralFraction].up.Margin(), r[firstPopulation+i].value)))
		}
	}
	// If molecules in corrals, whose D may be next to none, were taken out of the mobile, the D of the rest would rise.
	hidden := min(r[mobileCorralFraction].up.Margin()/r[mobileFraction].value, 0.9)
	r[mobileD].up = r[mobileD].up.Plus(spread.Within(-math.Log1p(-hidden)))
}

// share gives each cell the unit's measurement, and the chances of its own tracks.
func (u *unit) share(bound, inCorrals []float64, labels Labels) {
	from := 0
	for _, cell := range u.cells {
		to := from + len(cell.Used)
		cell.Measurement = u.Measurement
		cell.Pooled, cell.Tracks = len(u.cells) > 1, len(cell.Used)
		if cell.Pooled { // their tracks are numbered among the pool's
			cell.Places = nil
		}
		cell.Bound, cell.InCorrals, cell.Labels = bound[from:to], inCorrals[from:to], labels.part(from, to)
		from = to
	}
}
