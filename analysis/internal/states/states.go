// Package states makes the one model of a cell, which populations, segments and comparisons all show
// (docs/method.md, "The answer for a cell"). It joins a profile, which gives the answer, to a chain, which switches.
//
// Start at [Open] and [Cell.Fit]. The tracks are cut where the size of their steps changes, and the profile is fitted
// to the pieces. Each of its populations is a state of the chain. If that sees molecules switch, it cuts the
// tracks again, and the profile is fitted once more. lone.go serves a file of one track.
package states

import (
	"cmp"
	"context"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// Within names what tracks keep to.
type Within string

// The places.
const (
	InPlane   Within = "plane"
	InChannel Within = "channel"
)

// Cell is the tracks of one, with their localization error. Treat it as read-only.
type Cell struct {
	Set *series.Set
	// Tracks are whole, and in an order of their own.
	Tracks series.Pieces
	profile.Noise
	// NoiseInDoubt means that most steps are alone in their tracks, and so cannot tell noise from motion.
	NoiseInDoubt bool
	// TrackFrames is the length of the track that a typical step is in.
	TrackFrames float64
	// Within, unless empty, is what the tracks keep to. The model is then of their motion in that.
	Within Within
	// Elongated means that the tracks are longer than they are wide, which the atoms are not.
	Elongated bool

	// given are the data as they came, and data those that the model is of.
	given, data *analysis.Data
}

// Open finds the axes that the model is of, and the localization error. It fails only if ctx is done.
//
// No round motion follows a channel, so the model is then of the motion along it. On three axes it is of that
// in the plane which the tracks keep to, or else in x and y, since a cell or the focus may be thin along z.
func Open(ctx context.Context, d *analysis.Data, run analysis.Runner) (*Cell, error) {
	c := &Cell{given: d}
	if d.Tracks() > 1 && d.Set().Axes > 1 {
		c.data, c.Elongated = d.Lengthwise(ctx)
	}
	if c.data != nil {
		c.Within, c.Elongated = InChannel, false
	} else if planar, flat := d.Planar(ctx); flat {
		c.data, c.Within = planar, InPlane
	} else {
		c.data = planar
	}
	c.data = cmp.Or(c.data, d)
	c.Set = c.data.Set()
	c.Tracks = c.Set.InOrder()
	c.TrackFrames = c.Tracks.TypicalSteps() * c.Tracks.MeanStep()
	tracks := profile.Data{Ctx: ctx, Run: run, Set: c.Set, Pieces: c.Tracks}
	c.Noise, c.NoiseInDoubt = tracks.Noise(2*c.labelReach()), tracks.NoiseInDoubt()
	return c, ctx.Err()
}

// Given returns the data as they came.
func (c *Cell) Given() *analysis.Data { return c.given }

// Units returns those of the tracks.
func (c *Cell) Units() model.Units { return c.given.Units() }

// Unseen returns the fraction of the molecules that could be of a kind which
// no track is of, with 95% confidence. A lone track speaks only for itself.
func (c *Cell) Unseen() float64 {
	if len(c.Tracks) == 1 {
		return 0
	}
	return 1 - math.Pow(0.05, c.Tracks.TypicalSteps()/float64(c.Tracks.Steps()))
}

// Lag returns the frames over which a molecule's reach is judged: those of a typical track, as far as a window shows it.
func (c *Cell) Lag() float64 { return min(max(c.TrackFrames, profile.ShortestLag), windowSteps) }

// labelReach is as in [profile.Convention].
func (c *Cell) labelReach() float64 { return c.given.NarrowestCorral(0) / c.Set.Unit }

// BoundBelow returns the default D under which a molecule counts as bound, in the tracks' units.
func (c *Cell) BoundBelow() float64 {
	return c.Noise.BoundBelow(c.Lag()) * c.Set.Unit * c.Set.Unit / c.Set.Dt
}

// CorralsBelow returns the default width up to which the bound on corrals holds, in the tracks' units.
func (c *Cell) CorralsBelow() float64 {
	const inNoises, inMicrometres = 20, 0.5
	// Corrals add to the scatter, so that only keeps an error which is hard to tell from falling to nothing.
	width := inNoises * math.Sqrt(max(c.Error.Value, c.Scatter/4)) * c.Set.Unit
	if c.Units().Length == model.Micrometre {
		return max(width, inMicrometres)
	}
	return width
}

// Options steer [Cell.Fit]. The zero value leaves all to the data.
type Options struct {
	// BoundBelow and CorralsBelow, unless zero, take the place of the cell's own.
	BoundBelow, CorralsBelow float64
	// Cells, unless nil, numbers from zero the cell of each track in use, where several are pooled.
	Cells []int
	// NoSwitching leaves out the chain. The model then has only its profile.
	NoSwitching bool
	Run         analysis.Runner
	// Progress, unless nil, is told what is being done.
	Progress func(stage string)
}

func (o Options) report(stage string) {
	if o.Progress != nil {
		o.Progress(stage)
	}
}

// Model is that of a cell. Treat it as read-only.
type Model struct {
	*Cell
	// Options have the thresholds that were used.
	Options Options
	Profile *profile.Profile
	// Own is the result of a lone track that does not change, or nil.
	Own *analysis.Result
	switching
}

// Fit returns the cell's model. It fails only if ctx is done.
func (c *Cell) Fit(ctx context.Context, o Options) (*Model, error) {
	unit, thresholdGiven := c.Set.Unit, o.BoundBelow > 0
	o.BoundBelow, o.CorralsBelow = cmp.Or(o.BoundBelow, c.BoundBelow()), cmp.Or(o.CorralsBelow, c.CorralsBelow())
	convention := profile.Convention{
		Noise: c.Noise, Lag: c.Lag(), LabelReach: c.labelReach(),
		BoundBelow:   o.BoundBelow * c.Set.Dt / (unit * unit),
		CorralsBelow: o.CorralsBelow / unit,
	}
	d := profile.Data{Ctx: ctx, Run: o.Run, Set: c.Set, Pieces: c.Tracks, Cells: o.Cells}
	m := &Model{Cell: c, Options: o, switching: newSwitching(d, c.Tracks)}
	if len(c.Tracks) == 1 {
		err := m.fitLone(d, convention, thresholdGiven)
		return m, err
	}
	o.report("fitting the motions")
	d.Pieces = m.cutBySize()
	if m.Profile = profile.New(d, convention); ctx.Err() != nil || o.NoSwitching {
		return m, ctx.Err()
	}
	o.report("looking for switches")
	if m.fitChain(); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	const negligible = 0.01
	pieces, changed := m.cutByChain(d)
	if ctx.Err() != nil || changed < negligible {
		return m, ctx.Err()
	}
	o.report("fitting the motions between switches")
	d.Pieces = pieces
	if m.Profile = m.Profile.Light().Refit(d); ctx.Err() == nil && !m.chainSuits() {
		m.fitChain() // or the segments would be in populations that the answer lacks
	}
	return m, ctx.Err()
}
