// Package states finds the one model of a file, which populations, segments and comparisons all
// show (docs/method.md, "The model of a file"). The model itself is a [chain.Model].
//
// Start at [Find]. It chooses the states on a sample of the tracks: corrals.go decides whether there are
// corrals, against the dictionary of grid.go, and grow.go, prune.go and family.go settle the others by the merit
// of search.go. lone.go serves a file of one track, and conditions.go several conditions
// together. groups.go then sorts the states into populations.
package states

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/internal/motion"
)

// Options steer [Find]. The zero value leaves all to the data.
type Options struct {
	// Cells numbers the cell of each track in use, from zero and with none left out. Each has its own noise.
	Cells []int
	// AtLeast is a number of states to have, even if the data do not ask for so many.
	AtLeast int
	// Conditions, unless nil, holds the model of each part of the data by itself. The corrals are then those that
	// any of them shows. So one is neither lost among the other parts' tracks, nor made of a difference between them.
	Conditions []*File
	Run        analysis.Runner
	// Progress, unless nil, is told what is being done.
	Progress func(stage string)
}

// File is a model fitted to all the tracks of a file. Treat it as read-only.
type File struct {
	*chain.Fit
	Data *chain.Data
	// Searched counts the steps on which the states were chosen.
	Searched int
	// MeanStep is the mean time from one point to the next, in frames.
	MeanStep float64
	// Frame is the camera's frame interval. It is 1 but in a part of a file, whose camera may be slower than another's.
	Frame float64
	// Gain is twice the log-likelihood that the best corral has added to the dictionary, or a bound on that.
	Gain float64
	// MostInCorrals bounds the fraction of the steps in corrals that are not shown, with 95%
	// confidence. For a lone track it is 1 if the contest leaves a corral open, and else 0.
	MostInCorrals float64
	// Within, unless empty, is what the tracks keep to. The model is then of their motion in that.
	Within Within
	// Elongated means that the tracks are longer than they are wide, which the states are not.
	Elongated bool

	// standIn, unless nil, is what the model was fitted to in place of the data that were given.
	standIn *analysis.Data
	// tracks are whole, where those of the data may be chopped.
	tracks       []chain.Piece
	typicalSteps float64
	// lag is that over which a state's reach is judged, in frames.
	lag float64
	// shown holds each family of corrals as it earned its place. It is nil for a lone track.
	shown []motion.Process
	// Own is the result of a lone track that does not change, or nil.
	Own *analysis.Result
	// narrowest is [analysis.Data.NarrowestCorral].
	narrowest func(noise float64) float64
}

// Within names what tracks keep to.
type Within string

// The places.
const (
	InPlane   Within = "plane"
	InChannel Within = "channel"
)

// Corrals are looked for in short windows of the tracks, within which a molecule seldom switches. Wide ones
// do not show in those, so they are then looked for in the longest pieces that the model so far does not cut.
const (
	shortWindow = 64
	longWindow  = 200
)

// fitSteps is the longest piece of a track that is fitted. A chain loses next to nothing by such cuts.
const fitSteps = 500

// Find fits the model to the data. It fails only if ctx is done.
func Find(ctx context.Context, d *analysis.Data, o Options) (*File, error) {
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	if d.Tracks() == 1 || d.Set().Axes == 1 || o.Conditions != nil {
		return findInSpace(ctx, d, o)
	}
	// A round state cannot follow a channel, and the nearest is a corral that keeps moving.
	along, elongated := d.Lengthwise(ctx)
	if along != nil {
		return findWithin(ctx, along, InChannel, o)
	}
	file, err := findInSpace(ctx, d, o)
	if err == nil {
		file.Elongated = elongated
	}
	return file, err
}

// findInSpace lets tracks on three axes have only the corrals that x and y show, since a cell or a focus
// may be thin along z. If they keep to a plane, the model is of the motion within that.
func findInSpace(ctx context.Context, d *analysis.Data, o Options) (*File, error) {
	planar, flat := d.Planar(ctx)
	switch {
	case planar != nil && flat:
		return findWithin(ctx, planar, InPlane, o)
	case planar == nil || d.Tracks() == 1:
		return findOn(ctx, d, o)
	}
	seen, err := findOn(ctx, planar, o)
	if err != nil {
		return nil, err
	}
	o.Conditions = []*File{seen}
	unit := seen.Data.Set.Unit
	file, err := findWithin(ctx, d.WithNoiseInPlane(seen.NoiseVar()*unit*unit), "", o)
	if err == nil {
		file.Gain, file.MostInCorrals = seen.Gain, seen.MostInCorrals
	}
	return file, err
}

// findWithin fits data that stand in for those which were given.
func findWithin(ctx context.Context, d *analysis.Data, within Within, o Options) (*File, error) {
	file, err := findOn(ctx, d, o)
	if err == nil {
		file.Within, file.standIn = within, d
	}
	return file, err
}

// findOn is [Find] on the data's own axes.
func findOn(ctx context.Context, d *analysis.Data, o Options) (*File, error) {
	whole := inOrder(d.Set(), o.Cells)
	all := chain.NewData(ctx, chain.Runner(o.Run), d.Set(), chain.Chop(whole, fitSteps))
	s := &search{data: all.Of(sample(all.Pieces, 1)), spreads: map[int]bool{}, conditions: o.Conditions}
	file := &File{
		Data: all, Searched: s.data.Steps, MeanStep: meanStep(whole), Frame: 1,
		tracks: whole, typicalSteps: meanLength(whole), narrowest: d.NarrowestCorral,
	}
	file.lag = min(max(file.TypicalFrames(), shortestLag), chain.Horizon)
	o.Progress("choosing the states")
	var f *chain.Fit
	if d.Tracks() == 1 {
		var err error
		f, err = file.findLone(ctx, d, s)
		if err != nil {
			return nil, err
		}
	} else {
		f = file.choose(s, o.Progress)
	}
	for len(f.States) < o.AtLeast && ctx.Err() == nil {
		f = s.split(f)
	}
	o.Progress("fitting all tracks")
	m := f.Model
	m.Anchors = nil // they come from these same tracks, which must not count twice
	file.fit(m, nil)
	file.shown = s.shown
	return file, ctx.Err()
}

// fit climbs from a model on all the file's tracks. only is as in [chain.Effort].
func (file *File) fit(m chain.Model, only func(chain.Parameter) bool) {
	file.Fit = file.Data.Fit(m, chain.Effort{Enough: 0.02 + 3e-6*float64(file.Data.Steps), Steps: 40, Only: only})
}

// choose returns the states of a file of several tracks, fitted to the search's sample of them.
func (file *File) choose(s *search, progress func(stage string)) *chain.Fit {
	tracks := s.data
	s.data = tracks.Of(chain.Chop(tracks.Pieces, shortWindow))
	g := newGrid(s.data)
	start := append(s.inherit(g), file.admit(s, g, func(corral) bool { return true })...)
	cells := file.Data.Pieces[len(file.Data.Pieces)-1].Cell + 1
	plain, _ := g.nearest(motion.First(motion.Diffusive), slices.Repeat([]float64{1}, len(g.top)))
	start = append(start, corral{atom: plain, weight: 0.5})
	// With too few states to start from, each cell's noise would stand in for its own spread of D.
	if cells > 1 {
		start = append(start, corral{atom: atom{plain.form, plain.size / 2}, weight: 0.2})
	}
	f := s.settle(g, s.modelOf(start, cells))
	file.Fit = f
	if s.conditions == nil {
		file.boundCorrals(g)
	}

	progress("looking for switches")
	s.data = tracks
	f = s.letSwitch(f.Model)
	if typicalSteps(tracks.Pieces, nil) > shortWindow && !tracks.Done() {
		progress("looking for wide corrals")
		f = file.addWideCorrals(s, f)
	}
	if simpler := s.simplify(s.spread(f)); simpler != f {
		f = s.withoutTransits(s.prune(simpler))
	}
	return f
}

// admit returns the corrals that earn their place, are wanted and have a new width. It tells the search of them.
func (file *File) admit(s *search, g *grid, wanted func(corral) bool) (admitted []corral) {
	if s.conditions != nil {
		return nil
	}
	before := len(s.shown)
	found, refused := g.findCorrals()
	file.Gain = max(file.Gain, refused)
	for _, c := range found {
		known := s.familyOf(c.process()) > 0
		if !known && !wanted(c) {
			continue
		}
		if !known {
			s.shown = append(s.shown, c.process())
		}
		family := s.familyOf(c.process())
		// A second corral of one width is a spread of D too.
		s.spreads[family] = s.spreads[family] || c.spread || family > before && known
		file.Gain = max(file.Gain, c.gain)
		if family > before {
			admitted = append(admitted, c)
		}
	}
	return admitted
}

// addWideCorrals looks again, in longer pieces and twice as many steps. A mixture
// also gets any other state that they show.
func (file *File) addWideCorrals(s *search, f *chain.Fit) *chain.Fit {
	pieces := uncut(file.Data.Of(sample(file.Data.Pieces, 2)), f.Model)
	long := new(*s)
	long.data = s.data.Of(chain.Chop(pieces, longWindow))
	g := newGrid(long.data)
	m := f.Model
	// A narrow corral has had its chance, unless the windows were all that kept a few long tracks from showing it.
	wanted := func(c corral) bool {
		return crossings(c.process(), shortWindow) < plainCrossings || !m.Switches() && len(s.shown) == 0
	}
	for _, c := range file.admit(long, g, wanted) {
		state := c.state(meanLogNoise(m))
		state.Family = long.familyOf(c.process())
		m = m.With(state, min(c.weight, 0.9))
	}
	s.shown, m.Anchors = long.shown, long.widths()
	switch {
	case !m.Switches():
		return s.fit(long.settle(g, m).Model)
	case len(m.States) > len(f.States):
		return s.prune(s.fit(m))
	}
	return f
}

// plainCrossings is the number of relaxation times in a piece from which a corral is plain to see, if it is there.
const plainCrossings = 4

// boundCorrals sets how much could be in corrals that are not shown. Any number of tracks may be in
// corrals that they never cross, or that are as narrow as the noise, so the bound is on the others.
func (file *File) boundCorrals(g *grid) {
	set, steps := g.data.Set, typicalSteps(g.data.Pieces, nil)
	narrowest := file.narrowest(math.Sqrt(file.NoiseVar())*set.Unit) / set.Unit
	file.MostInCorrals = file.mostIn(g, func(p motion.Process) bool {
		return p.Width() > narrowest && crossings(p, steps) >= plainCrossings && crossings(p, 1) <= 1
	})
}

// mostIn bounds the fraction of the steps in the corrals that are admitted, with 95% confidence.
func (file *File) mostIn(g *grid, admitted func(motion.Process) bool) float64 {
	noiseVar := file.NoiseVar()
	most := g.mostInCorrals(func(a atom) bool {
		usualNoise := a.size*a.noise/2 < 2*noiseVar || a.noise == noiseFractions(a.motion)[0]
		return usualNoise && admitted(a.process())
	}, ou.IntervalDrop)
	return max(most, file.Unseen())
}

// settle gives a mixture the states that it needs, and no others.
func (s *search) settle(g *grid, m chain.Model) *chain.Fit {
	s.holdsCorrals = true
	f := s.grow(g, s.retype(g, s.fit(m)))
	s.holdsCorrals = false
	if len(s.shown) > 0 {
		f = s.grow(g, s.fit(f.Model))
	}
	return s.challenge(g, s.prune(s.retype(g, s.prune(f))))
}

// split returns the fit with one more state: the one that has the most steps, made into a slower and a faster one.
func (s *search) split(f *chain.Fit) *chain.Fit {
	k := floats.MaxIdx(f.Steps())
	faster := f.States[k]
	faster.LogSize += 0.5
	faster.LogNoise += 0.1
	m := f.With(faster, f.Weights()[k]/3)
	m.States[k].LogSize -= 0.3
	return s.fit(m)
}

// letSwitch returns the fit of a model with rates if those pay the price of a state, and else without.
func (s *search) letSwitch(m chain.Model) *chain.Fit {
	still := s.fit(m)
	if typicalSteps(s.data.Pieces, nil) < 2 || len(m.States) == 1 && !m.States[0].Confined() {
		return still
	}
	needed := still.Score + 2*s.price()
	f := s.fitFor(needed, m.Switching(2*chain.TypicalRate))
	if f.Score < needed {
		return still
	}
	return s.withoutTransits(s.prune(f))
}

// uncut returns the runs of steps in which a model sees no switch. It goes by the size of the steps alone,
// since to cut where a molecule seems to stay in one place would make corrals out of free diffusion.
func uncut(d *chain.Data, m chain.Model) (pieces []chain.Piece) {
	if !m.Switches() {
		return d.Pieces
	}
	const shortest = 8
	smoother := d.Smoother(m)
	cut := make([][]chain.Piece, len(d.Pieces))
	d.Each(len(d.Pieces), func(i int) {
		p := d.Pieces[i]
		b := smoother.Smooth(p, inTurn)
		var levels []float64
		for k, state := range m.States {
			levels = append(levels, math.Log(state.Process().MSD(1)+2*m.NoiseVar(k, p.Cell)))
		}
		level := func(t int) (mean float64) {
			for k, chance := range b.At(t) {
				mean += float64(chance) * levels[k]
			}
			return mean
		}
		for from, t := 0, 1; t <= p.Steps(); t++ {
			if t < p.Steps() && math.Abs(level(t)-level(from)) < math.Ln2 && b.Leap(t) < 0.5 {
				continue
			}
			if t-from >= shortest && p.Part(from, t).MeanSquare() > 0 {
				cut[i] = append(cut[i], p.Part(from, t))
			}
			from = t
		}
	})
	if pieces = slices.Concat(cut...); len(pieces) == 0 {
		return d.Pieces
	}
	return pieces
}

func inTurn(n int, job func(i int)) {
	for i := range n {
		job(i)
	}
}
