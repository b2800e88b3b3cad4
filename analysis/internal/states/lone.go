package states

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/internal/motion"
)

// findLone returns the model of a lone track. That is the motion which the contest finds, unless the track
// changes. So a track has one answer, whichever command is asked. It fails only if ctx is done.
func (file *File) findLone(ctx context.Context, d *analysis.Data, s *search) (*chain.Fit, error) {
	r, err := d.Analyze(ctx)
	if err != nil {
		return nil, err
	}
	g := newGrid(s.data)
	everyPiece := slices.Repeat([]float64{1}, len(g.top))
	single := func(m *motion.Motion) *chain.Fit {
		return s.fit(s.modelOf([]corral{{atom: g.refined(m, everyPiece), weight: 1}}, 1))
	}
	// A reading that is no state stands on the one that fits best.
	var best *chain.Fit
	for _, m := range motion.List() {
		named := motion.Named(r.Motion)
		if len(m.States) > 0 && (m == named || named == nil || len(named.States) == 0) {
			best = s.likelier(best, single(m))
		}
	}
	if r.Motion == analysis.MotionChanges || motion.Is(r.Motion, motion.PartlyConfined) {
		changing := s.changing(best)
		if r.Motion == analysis.MotionChanges || 2*(changing.Score-best.Score) > analysis.PassingGain {
			return changing, nil
		}
	}
	file.Own = &r
	if r.Motion == analysis.MotionHeldBack || motion.Is(r.Motion, motion.PartlyConfined) {
		file.MostInCorrals = 1
	}
	return best, nil
}

// likelier returns the fit that has more merit. The first may be nil.
func (s *search) likelier(a, b *chain.Fit) *chain.Fit {
	if a == nil || s.merit(b) > s.merit(a) {
		return b
	}
	return a
}

// changing returns the best chain for a track that changes: through corrals, or between two sizes of step, or
// the single state with leaps. Each of the first two may then lose a state, or have one stand still.
func (s *search) changing(single *chain.Fit) *chain.Fit {
	best := s.likelier(s.fit(single.Switching(chain.TypicalRate)), s.data.Passing(math.Inf(-1)))
	windows := chain.Chop(s.data.Pieces, 16)
	squares := make([]float64, len(windows))
	for i, p := range windows {
		squares[i] = max(p.MeanSquare(), leastSquare)
	}
	slices.Sort(squares)
	slow, fast := squares[len(squares)/10], squares[len(squares)*9/10]
	plain, confined := motion.First(motion.Diffusive), motion.First(motion.Confined)
	for _, pair := range [][2]*motion.Motion{
		{plain, plain}, {motion.First(motion.Immobile), plain}, {confined, plain}, {confined, confined},
	} {
		var both []corral
		for i, m := range pair {
			f := &form{motion: m, shape: m.Starts()[len(m.Starts())/2], noise: 0.3 * slow / [2]float64{slow, fast}[i]}
			if m.Kind == motion.Immobile {
				f.noise = 1
			}
			both = append(both, corral{atom: atom{f, [2]float64{slow, fast}[i]}, weight: 0.5})
		}
		best = s.likelier(best, s.fit(s.modelOf(both, 1).Switching(chain.TypicalRate)))
	}
	return s.withoutTransits(s.prune(best))
}
