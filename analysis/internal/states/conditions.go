package states

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// inherited is a corral of one condition, in the units of all together.
type inherited struct {
	motion.Process
	steps float64
	// spread means that its family has other states.
	spread bool
}

// corralIn returns the process of one of the file's corrals in the units of another set.
func (file *File) corralIn(other *series.Set, state chain.State) motion.Process {
	set := file.Data.Set
	p := state.Process().Scaled(set.Unit*set.Unit/(other.Unit*other.Unit), 0)
	p.Modes[0].Rate *= other.Dt / set.Dt
	return p
}

// corralsIn returns the state that has the most steps in each of the file's families, in the units of another set.
func (file *File) corralsIn(other *series.Set) (corrals []inherited) {
	steps := file.Steps()
	for _, g := range file.apart() {
		own := floats.MulTo(make([]float64, len(steps)), g.Members, steps)
		if state := file.States[floats.MaxIdx(own)]; g.Members.Any() && g.Class == InCorrals && state.Confined() {
			corrals = append(corrals, inherited{file.corralIn(other, state), floats.Sum(own),
				floats.Sum(g.Members) > 1})
		}
	}
	return corrals
}

// inherit returns the corrals that any of the conditions shows, and takes them as shown.
// Those of about one width make one family, and those that also have about one D make one state.
func (s *search) inherit(g *grid) (corrals []corral) {
	const most = mostStates - 4 // which leaves room for other states
	var all []inherited
	var steps, noiseVar float64
	for _, c := range s.conditions {
		all = append(all, c.corralsIn(s.data.Set)...)
		steps += float64(c.Data.Steps)
		noiseVar += c.NoiseVar() * math.Pow(c.Data.Set.Unit/s.data.Set.Unit, 2) / float64(len(s.conditions))
	}
	slices.SortStableFunc(all, func(a, b inherited) int { return cmp.Compare(b.steps, a.steps) })
	m := motion.First(motion.Confined)
	for _, c := range all {
		if s.familyOf(c.Process) == 0 && len(corrals) < most {
			s.shown = append(s.shown, c.Process)
		}
		family, size := s.familyOf(c.Process), c.MSD(1)+2*noiseVar
		twin := slices.IndexFunc(corrals, func(other corral) bool {
			return s.familyOf(other.process()) == family && within(other.size, size, sameWidth)
		})
		if twin < 0 && len(corrals) < most {
			form := g.newForm(m, []float64{math.Log(c.Modes[0].Rate)}, 2*noiseVar/size)
			twin, corrals = len(corrals), append(corrals, corral{atom: atom{form, size}})
		}
		if twin >= 0 {
			corrals[twin].weight += c.steps / steps
			s.spreads[family] = s.spreads[family] || c.spread
		}
	}
	return corrals
}

// MostLike bounds the fraction of the file's steps that are in corrals like some
// states of another model, with 95% confidence. The null is the one that can fit anything else.
func (file *File) MostLike(other *File, corrals Members) float64 {
	var like []motion.Process
	for k, part := range corrals {
		if part > 0 {
			like = append(like, other.corralIn(file.Data.Set, other.States[k]))
		}
	}
	g := newGrid(file.Data.Of(chain.Chop(sample(file.Data.Pieces, 1), shortWindow)))
	g.findCorrals()
	return file.mostIn(g, func(p motion.Process) bool {
		return slices.ContainsFunc(like, func(q motion.Process) bool {
			return alike(p, q) && within(p.MSD(1), q.MSD(1), sameD)
		})
	})
}

// Part returns the model fitted anew to the cells from one number up to another, whose tracks must be adjacent
// in the data. It numbers both from zero. They were filmed with a frame interval of dt, in the tracks' units.
//
// The part has the file's states, in their order, and any value that its
// tracks cannot tell stays near the file's. The states that are fixed, if any, keep their size and shape.
// It is the file itself if the cells are all.
func (file *File) Part(from, to int, dt float64, fixed Members) *File {
	if to-from == len(file.LogNoise) {
		return file
	}
	part := *file
	part.tracks = nil
	for _, track := range file.tracks {
		if track.Cell >= from && track.Cell < to {
			track.Cell -= from
			part.tracks = append(part.tracks, track)
		}
	}
	first := slices.MinFunc(part.tracks, func(a, b chain.Piece) int { return a.Track - b.Track }).Track
	for i := range part.tracks {
		part.tracks[i].Track -= first
	}
	part.Data = file.Data.Of(chain.Chop(part.tracks, fitSteps))
	part.MeanStep, part.Frame = meanStep(part.tracks), dt/file.Data.Set.Dt
	part.typicalSteps = meanLength(part.tracks)
	m := file.Among(from, to)
	m.Parents = file.States
	part.fit(m, func(p chain.Parameter) bool {
		return fixed == nil || fixed[p.State] == 0 || p.Role != chain.Size && p.Role != chain.Shape
	})
	return &part
}

// NoiseWeight returns the mean noise variance of the file's points over the model's.
// It is 1, but in a part whose noise is known to differ from that of the rest.
func (file *File) NoiseWeight() float64 {
	var sum, points float64
	for _, track := range file.tracks {
		for i := range track.Axes[0].Y {
			sum += track.Axes[0].WeightAt(i)
			points++
		}
	}
	return sum / points
}

// Exposure returns the longest exposure among the file's tracks.
func (file *File) Exposure() (longest float64) {
	for _, track := range file.tracks {
		longest = max(longest, track.Axes[0].Exposure)
	}
	return longest
}
