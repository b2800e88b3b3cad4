package segment

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
)

// Stretch is a part of a track with one kind of motion.
type Stretch struct {
	// First and Last are the indexes of its first and last point. The stretches of a track tile it.
	First, Last int
	// Motion is MotionCorral, MotionNoiseOnly (standing still), MotionFree or
	// MotionSubdiffusion. A track with no step to go by is one stretch of MotionTooShort.
	Motion analysis.Motion
	// Sure is the mean over its steps of the chance that it is held, or is not, as Motion says.
	Sure float64
}

// Held reports whether the stretch is in a corral or stands still.
func (s Stretch) Held() bool {
	return s.Motion == analysis.MotionCorral || s.Motion == analysis.MotionNoiseOnly
}

// A long track is smoothed in blocks, each with a margin on both sides that is then dropped.
const (
	blockSteps  = 4000
	marginSteps = 400
)

// Cut returns the stretches of a track, which must be in the units of those that were learned
// from. Outliers are passed over, and belong to the stretch around them. It fails only if ctx is done.
func (m *Model) Cut(ctx context.Context, r analysis.Recording, run analysis.Runner) ([]Stretch, error) {
	points := r.Track.Len()
	whole := []Stretch{{Last: points - 1, Motion: analysis.MotionTooShort, Sure: math.NaN()}}
	err := r.Check(m.axis)
	if err == analysis.ErrConstant {
		whole[0].Motion = analysis.MotionNoiseOnly
	}
	if err != nil || len(m.states) == 0 {
		return whole, ctx.Err()
	}
	r, kept := withoutOutliers(r)
	d := decoder{path: newPath(r, m.axis, m.scale)}
	steps := len(d.step)
	d.beliefs = make([]belief, steps)
	err = run.Run(ctx, (steps+blockSteps-1)/blockSteps, func(block int) {
		from, to := block*blockSteps, min((block+1)*blockSteps, steps)
		start := max(from-marginSteps, 0)
		part := d.part(start, min(to+marginSteps, steps))
		beliefs, _ := m.smooth(&part)
		copy(d.beliefs[from:to], beliefs[from-start:])
	})
	if err != nil {
		return nil, err
	}
	pieces := d.pieces()
	stretches := make([]Stretch, len(pieces))
	for i, p := range pieces {
		stretches[i] = Stretch{Last: points - 1, Motion: p.kind().motion(), Sure: p.sure() * (1 - m.doubt)}
		if i == 0 {
			continue
		}
		first := kept[p.from+1]
		if d.laterOwns(pieces[i-1], p) {
			first = kept[p.from]
		}
		stretches[i].First, stretches[i-1].Last = first, first-1
	}
	return stretches, nil
}

// decoder turns beliefs about steps into stretches.
type decoder struct {
	path
	beliefs []belief
}

// piece is the steps from one index up to another, with the sums of their chances of each kind.
type piece struct {
	from, to int
	chances  [kinds]float64
}

func (p piece) steps() int { return p.to - p.from }

// heldChance leaves leaps out of account.
func (p piece) heldChance() float64 {
	held := p.chances[still] + p.chances[corral]
	return (held + 1e-9) / (held + p.chances[free] + p.chances[subdiffusive] + 3e-9)
}

func (p piece) sure() float64 { return max(p.heldChance(), 1-p.heldChance()) }

func (p piece) kind() kind {
	switch held := p.heldChance() > 0.5; {
	case held && p.chances[still] > p.chances[corral]:
		return still
	case held:
		return corral
	case p.chances[subdiffusive] > p.chances[free]:
		return subdiffusive
	}
	return free
}

func (p piece) joined(next piece) piece {
	p.to = next.to
	for k, chance := range next.chances {
		p.chances[k] += chance
	}
	return p
}

// laterOwns reports whether the point that two pieces share belongs to the later: if a leap
// leads to it, if only that piece is held, or if both are and it lies nearer to that one's centre.
func (d *decoder) laterOwns(earlier, later piece) bool {
	at := later.from
	if d.beliefs[at-1].kind[leap] > 0.5 {
		return true
	}
	if !earlier.kind().held() || !later.kind().held() {
		return later.kind().held()
	}
	distance := func(from, to int) float64 {
		return math.Hypot(d.x[at]-stat.Mean(d.x[from:to], nil), d.y[at]-stat.Mean(d.y[from:to], nil))
	}
	return distance(at+1, later.to+1) < distance(earlier.from, at)
}

// shortest is the fewest steps in a stretch, unless the track has fewer.
const shortest = 3

// pieces cuts wherever the likeliest kind changes or a stretch is likely to be renewed,
// and then joins the neighbours that the positions themselves do not set apart.
func (d *decoder) pieces() []piece {
	var pieces []piece
	renewals := d.renewals()
	for t, b := range d.beliefs {
		step := piece{from: t, to: t + 1}
		for k, chance := range b.kind {
			step.chances[k] = float64(chance)
		}
		last := len(pieces) - 1
		if last >= 0 && !renewals[t] && (step.kind() == pieces[last].kind() || b.kind[leap] > 0.5) {
			pieces[last] = pieces[last].joined(step)
		} else {
			pieces = append(pieces, step)
		}
	}
	pieces = joinUnless(pieces, func(a, b piece) bool {
		return a.kind().held() != b.kind().held() || min(a.steps(), b.steps()) >= shortest
	})
	pieces = joinUnless(pieces, func(a, b piece) bool { return min(a.steps(), b.steps()) >= shortest })
	return joinUnless(pieces, d.distinct)
}

// joinUnless joins each piece to the one before, unless they are apart.
func joinUnless(pieces []piece, apart func(a, b piece) bool) []piece {
	out := pieces[:1]
	for _, p := range pieces[1:] {
		if last := &out[len(out)-1]; apart(*last, p) {
			out = append(out, p)
		} else {
			*last = last.joined(p)
		}
	}
	return out
}

// renewals marks the steps at which a stretch gives way to another of its sort. The time of
// that is never sharp, so its chance is summed over a window, and the middle of the sum is marked.
func (d *decoder) renewals() []bool {
	const reach = 7
	steps := len(d.beliefs)
	chance, marks, order := make([]float64, steps), make([]bool, steps), []int(nil)
	for t, b := range d.beliefs {
		chance[t] = float64(b.renewed)
		if chance[t] > 0.5/(2*reach+1) {
			order = append(order, t)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(chance[b], chance[a]) })
	for _, peak := range order {
		from := max(peak-reach, 0)
		window := chance[from:min(peak+reach+1, steps)]
		sum := floats.Sum(window)
		if sum < 0.5 || chance[peak] == 0 {
			continue
		}
		// One renewal takes a chance of 1 at most. What is left may be another.
		wanted, at := min(sum, 1), peak
		for distance := 0; distance <= reach && wanted > 0; distance++ {
			for _, t := range [...]int{peak - distance, peak + distance} {
				if t >= 0 && t < steps {
					wanted -= chance[t]
					chance[t] = 0
				}
			}
		}
		marks[at] = true
	}
	return marks
}

// nearby bounds the steps on each side of a cut that are compared, which keeps the cost linear.
const nearby = 2000

// distinct reports whether two neighbours differ in more than the dictionary's own coarseness.
func (d *decoder) distinct(a, b piece) bool {
	if a.kind().held() != b.kind().held() {
		return true
	}
	from, to := max(a.from, a.to-nearby), min(b.to, b.from+nearby)
	if a.kind().held() && d.centreMoves(from, b.from, to) {
		return true
	}
	share := func(p piece) float64 { return p.chances[p.kind()] / float64(p.steps()) }
	if a.kind() != b.kind() && min(share(a), share(b)) > 0.9 && min(a.steps(), b.steps()) >= 20 {
		return true
	}
	// The first step of b may be a leap, which says nothing of its size.
	before, after := d.level(from, a.to), d.level(b.from+1, to)
	n, m := float64(a.to-from), float64(to-b.from-1)
	gain := d.axes * ((n+m)*math.Log((n*before+m*after)/(n+m)) - n*math.Log(before) - m*math.Log(after))
	return max(before/after, after/before) > 2 && gain > 14+2*math.Log(n+m)
}

// centreMoves reports whether the points on the two sides of a step are centred further apart than they spread.
func (d *decoder) centreMoves(from, at, to int) bool {
	var shift, spread float64
	for _, pos := range [][]float64{d.x, d.y} {
		before, varianceBefore := stat.PopMeanVariance(pos[from:at+1], nil)
		after, varianceAfter := stat.PopMeanVariance(pos[at+1:to+1], nil)
		shift += (after - before) * (after - before) / 2
		spread += (varianceBefore*float64(at+1-from) + varianceAfter*float64(to-at)) / float64(2*(to+1-from))
	}
	return d.axes*shift > 3*spread
}
