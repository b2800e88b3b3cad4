package states

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/internal/chain"
	"github.com/corral/corral/analysis/internal/profile"
	"github.com/corral/corral/internal/motion"
)

// fitLone gives a lone track the motion that the contest finds, unless it changes. So a track has one answer,
// whichever command is asked. It counts as bound only if it is immobile, or under a threshold that is given.
func (m *Model) fitLone(d profile.Data, c profile.Convention, thresholdGiven bool) error {
	r, err := m.given.Analyze(d.Ctx)
	if err != nil {
		return err
	}
	steady := m.steady(r.Motion)
	if r.Motion == analysis.MotionChanges || motion.Is(r.Motion, motion.PartlyConfined) {
		changing := m.changing()
		if r.Motion == analysis.MotionChanges || 2*(changing.LogPosterior-steady.LogPosterior) > analysis.PassingGain {
			return m.takeChanging(d, c, changing)
		}
	}
	d.Pieces = d.Pieces.Chop(pieceSteps)
	a := atomOf(steady, 0)
	class := profile.Mobile
	switch {
	case motion.Is(r.Motion, motion.Confined) && !slices.Contains(r.Warnings, analysis.NearNoise):
		class = profile.InCorrals
	case motion.Is(r.Motion, motion.Confined, motion.Immobile), thresholdGiven && c.IsSlow(a):
		class = profile.Bound
	}
	m.Own, m.Profile = &r, profile.Single(d, c, a, class)
	m.fit, m.States = steady, []State{{Slot: profile.SlotOf(a, class), MotionType: r.Motion}}
	if class == profile.Bound {
		m.States[0].MotionType = analysis.MotionNoiseOnly
	}
	return d.Ctx.Err()
}

// takeChanging adopts the chain of a track that changes, and fits the profile to its pieces.
func (m *Model) takeChanging(d profile.Data, c profile.Convention, f *chain.Fit) error {
	m.take(f, c)
	widest := 0.0
	for k, state := range f.States {
		if m.States[k].Class == profile.InCorrals {
			widest = max(widest, 2*state.Process().Width())
		}
	}
	if d.Pieces, _ = m.cutByChain(d); d.Ctx.Err() == nil {
		m.Profile = profile.WithCorrals(d, c, widest)
	}
	return d.Ctx.Err()
}

// steady returns the fit of one state that next to never ends. A motion type that is no state stands on the one that fits best.
func (m *Model) steady(reading analysis.Motion) (best *chain.Fit) {
	const rare = 1e-5
	named, fixedRates := motion.Named(reading), effort()
	fixedRates.Only = func(p chain.Parameter) bool { return p.Role != chain.Rate }
	for _, one := range motion.List() {
		if one.Round() && len(one.States) > 0 && (one == named || named == nil || len(named.States) == 0) {
			start := m.start([]*motion.Motion{one}, m.sample.MeanSquare).Switching(rare)
			best = m.likelier(best, m.sample.Fit(start, fixedRates))
		}
	}
	return best
}

// changing returns the best chain for a track that changes: one motion with hops or leaps, or two by turns.
func (m *Model) changing() *chain.Fit {
	const window = 16
	var squares []float64
	for _, p := range m.sample.Pieces.Chop(window) {
		squares = append(squares, max(p.MeanSquare(), m.Scatter))
	}
	slices.Sort(squares)
	slow, fast := squares[len(squares)/10], squares[len(squares)*9/10]
	free, corral, still := motion.First(motion.Diffusive), motion.First(motion.Confined), motion.First(motion.Immobile)
	best := m.sample.Passing(math.Inf(-1))
	for _, motions := range [][]*motion.Motion{
		{corral}, {free}, {still}, {motion.First(motion.Slowed)}, {motion.First(motion.Driven)},
		{free, free}, {still, free}, {corral, free}, {corral, corral},
	} {
		start := m.start(motions, slow, fast).Switching(chain.TypicalRate)
		best = m.likelier(best, m.sample.Fit(start, effort()))
	}
	return best
}

// start returns a model with a state for each motion, which has one of the mean squared steps.
func (m *Model) start(motions []*motion.Motion, squares ...float64) chain.Model {
	const noise = 0.3 // as a part of the first
	start := m.sample.NewModel(noise * squares[0] / 2)
	for k, one := range motions {
		start.States = append(start.States, chain.State{
			Motion: one, Shape: one.Starts()[len(one.Starts())/2], LogSize: math.Log(squares[k] - noise*squares[0]),
		})
	}
	return start
}

// likelier returns the fit that is better by the Bayesian information criterion. The first may be nil.
func (m *Model) likelier(a, b *chain.Fit) *chain.Fit {
	const observations = 30 // that a track is taken to be
	penalized := func(f *chain.Fit) float64 {
		score := f.LogPosterior
		for _, state := range f.States {
			score -= float64(state.Parameters()) * math.Log(observations) / 2
		}
		return score
	}
	if a == nil || penalized(b) > penalized(a) {
		return b
	}
	return a
}
