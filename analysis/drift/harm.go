package drift

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/model"
)

// Harm returns how far the field moves on an axis, if [RemoveShared] would change what the tracks say, and else zero.
// Drift tells most on the slowest molecules. So it counts if its removal takes a tenth off the spread of all tracks,
// or of the quarter of the points whose tracks spread least. The result means nothing once ctx is done.
func Harm(ctx context.Context, tracks []model.Track, axis model.Axis) (reach float64) {
	const matters = 1.1
	steadied, path, err := RemoveShared(ctx, tracks)
	if err != nil {
		return 0
	}
	type spread struct{ before, after, points float64 }
	spreads, points := make([]spread, len(tracks)), 0.0
	for k, t := range tracks {
		s, last, moved := &spreads[k], t.Len()-1, 0.0
		for _, a := range axis.Coordinates() {
			s.before, s.after = s.before+stat.Variance(t.Pos[a], nil), s.after+stat.Variance(steadied[k].Pos[a], nil)
			moved = math.Hypot(moved, t.Pos[a][last]-steadied[k].Pos[a][last])
		}
		s.points, points, reach = float64(t.Len()), points+float64(t.Len()), max(reach, moved)
	}
	slices.SortFunc(spreads, func(a, b spread) int { return cmp.Compare(a.before+a.after, b.before+b.after) })
	shrinks := func(part float64) bool {
		var sum spread
		for i := 0; i < len(spreads) && sum.points < part*points; i++ {
			s := spreads[i]
			sum = spread{sum.before + s.points*s.before, sum.after + s.points*s.after, sum.points + s.points}
		}
		return sum.before > matters*sum.after
	}
	if !shrinks(0.25) && !shrinks(1) {
		return 0
	}
	shift := 0.0
	for _, a := range axis.Coordinates() {
		if pos := path.Pos[a]; len(pos) > 0 {
			shift = math.Hypot(shift, floats.Max(pos)-floats.Min(pos))
		}
	}
	return max(reach, shift) // a turning moves the tracks, and not the centre
}
