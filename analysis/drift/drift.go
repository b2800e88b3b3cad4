// Package drift finds and removes the motion that the tracks of one movie share,
// such as that of the stage (docs/method.md, "Drift").
package drift

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/model"
)

// Trend is a steady drift.
type Trend struct {
	// Velocity is on each axis, in lengths a frame. The drift is zero at the frame Centre.
	Velocity [3]float64
	Centre   float64
}

// Line returns the least-squares line through a lone track. A fit of the track less
// that line must be told so, with Detrended in its options.
func Line(t model.Track) Trend {
	line := Trend{Centre: stat.Mean(t.Frame, nil)}
	for a, pos := range t.Pos {
		if len(pos) > 1 && t.Frame[0] < t.Frame[len(pos)-1] {
			_, line.Velocity[a] = stat.LinearRegression(t.Frame, pos, nil, false)
		}
	}
	return line
}

// Remove returns the track less the trend.
func (line Trend) Remove(t model.Track) model.Track {
	for a := range t.Pos {
		t.Pos[a] = slices.Clone(t.Pos[a])
		for i := range t.Pos[a] {
			t.Pos[a][i] -= line.Velocity[a] * (t.Frame[i] - line.Centre)
		}
	}
	return t
}

// Path is the drift of a movie, from where it started.
type Path struct {
	Frame []float64
	Pos   [3][]float64
}

// mostBins bounds the memory of a very long movie.
const mostBins = 1 << 17

// movie lays the tracks' frames out in bins.
type movie struct {
	tracks       []model.Track
	first, width float64
	bins         int
}

func newMovie(tracks []model.Track) movie {
	m, last, points, spans := movie{tracks: tracks, first: math.Inf(1)}, math.Inf(-1), 0.0, 0.0
	for _, t := range tracks {
		if t.Len() > 0 {
			m.first, last = min(m.first, t.Frame[0]), max(last, t.Frame[t.Len()-1])
			points, spans = points+float64(t.Len()), spans+t.Frame[t.Len()-1]-t.Frame[0]
		}
	}
	if !(last > m.first) {
		return movie{tracks: tracks, width: 1, bins: 1}
	}
	// Wide bins keep the cost in proportion to the points where tracks are mostly gaps.
	m.width = math.Ceil(max((last-m.first)/mostBins, spans/points/4))
	m.bins = int((last-m.first)/m.width) + 1
	return m
}

// place returns a frame's distance from the first, in bins.
func (m movie) place(frame float64) float64 {
	return min(max((frame-m.first)/m.width, 0), float64(m.bins)-1e-9)
}

// flow is the movement and the time that some tracks spend in each bin, from the bin start on.
type flow struct {
	start      int
	move, time []float64
}

// flowOf shares each step out among the bins that it crosses.
func (m movie) flowOf(t *model.Track, a model.Axis) flow {
	f := flow{start: int(m.place(t.Frame[0]))}
	count := int(m.place(t.Frame[t.Len()-1])) - f.start + 1
	f.move, f.time = make([]float64, count), make([]float64, count)
	for i := 1; i < t.Len(); i++ {
		from, to := m.place(t.Frame[i-1]), m.place(t.Frame[i])
		for bin := int(from); float64(bin) < to && to > from; bin++ {
			overlap := min(to, float64(bin+1)) - max(from, float64(bin))
			f.move[bin-f.start] += (t.Pos[a][i] - t.Pos[a][i-1]) * overlap / (to - from)
			f.time[bin-f.start] += overlap
		}
	}
	return f
}

// smoothed returns the sums with weights that fall by keep from one bin to the next, both ways.
func (f flow) smoothed(keep float64) flow {
	smooth := func(values []float64) []float64 {
		out, carried := make([]float64, len(values)), 0.0
		for i, v := range values {
			carried = keep*carried + v
			out[i] = carried
		}
		carried = 0
		for i, v := range slices.Backward(values) {
			out[i] += keep * carried
			carried = keep*carried + v
		}
		return out
	}
	return flow{f.start, smooth(f.move), smooth(f.time)}
}

// axisDrift holds the flows of one axis: each track's own, and that of all.
type axisDrift struct {
	movie
	axis model.Axis
	own  []flow
	all  flow
}

func (m movie) along(a model.Axis) axisDrift {
	d := axisDrift{m, a, make([]flow, len(m.tracks)), flow{0, make([]float64, m.bins), make([]float64, m.bins)}}
	for k := range m.tracks {
		if t := &m.tracks[k]; t.Len() > 1 && t.Pos[a] != nil {
			d.own[k] = m.flowOf(t, a)
		}
	}
	for k, weight := range weights(m.tracks, a) {
		floats.Scale(weight, d.own[k].move)
		floats.Scale(weight, d.own[k].time)
		for i := range d.own[k].move {
			d.all.move[d.own[k].start+i] += d.own[k].move[i]
			d.all.time[d.own[k].start+i] += d.own[k].time[i]
		}
	}
	return d
}

// weights returns each track's weight: the typical squared step over its own, since
// a slow track shows the drift best. A short track's own is drawn toward the typical one.
func weights(tracks []model.Track, a model.Axis) []float64 {
	const trust = 10 // steps
	out, typical, steps := make([]float64, len(tracks)), 0.0, 0.0
	for k, t := range tracks {
		for i := 1; i < len(t.Pos[a]); i++ {
			out[k] += math.Pow(t.Pos[a][i]-t.Pos[a][i-1], 2)
			steps++
		}
		typical += out[k]
	}
	typical /= steps
	for k, t := range tracks {
		out[k] = typical * float64(t.Len()-1+trust) / (out[k] + trust*typical)
		if !(out[k] > 0) {
			out[k] = 1
		}
	}
	return out
}

// velocity divides a movement by its time. A tenth of a step of standing
// still is added, so that next to no data mean no drift.
func (m movie) velocity(move, time float64) float64 { return move / (time + 0.1/m.width) }

// corrected returns the positions of track k less the drift of the other tracks.
// Its own steps are left out, or it would pull on itself and seem confined.
func (d *axisDrift) corrected(k int, all flow, keep float64) []float64 {
	t := &d.tracks[k]
	if d.own[k].move == nil {
		return t.Pos[d.axis]
	}
	own, out := d.own[k].smoothed(keep), slices.Clone(t.Pos[d.axis])
	speed := func(bin int) float64 {
		return d.velocity(all.move[bin]-own.move[bin-own.start], all.time[bin]-own.time[bin-own.start])
	}
	bin, shift := own.start, 0.0
	for i, frame := range t.Frame {
		at := d.place(frame)
		for ; bin < int(at); bin++ {
			shift += speed(bin)
		}
		out[i] -= shift + (at-float64(bin))*speed(bin)
	}
	return out
}

// misfit returns Σ ln MSD over several lags, once the drift is removed. Since no
// track helps to find its own drift, this cross-validates the smoothing.
func (d *axisDrift) misfit(keep float64) float64 {
	lags := [...]int{1, 4, 16, 64}
	var squares, pairs [len(lags)]float64
	all := d.all.smoothed(keep)
	for k := range d.tracks {
		pos := d.corrected(k, all, keep)
		for j, lag := range lags {
			for i := lag; i < len(pos); i++ {
				squares[j] += (pos[i] - pos[i-lag]) * (pos[i] - pos[i-lag])
			}
			pairs[j] += float64(max(len(pos)-lag, 0))
		}
	}
	sum := 0.0
	for j := range lags {
		if squares[j] > 0 {
			sum += pairs[j] * math.Log(squares[j])
		}
	}
	return sum
}

// RemoveShared returns the tracks of one movie less their shared drift, and the
// path of that drift. It fails only if ctx is done.
func RemoveShared(ctx context.Context, tracks []model.Track) ([]model.Track, Path, error) {
	return remove(ctx, tracks, func(d *axisDrift) (keep float64) {
		least := math.Inf(1)
		for reach := 1.0; reach < 4*float64(d.bins) && ctx.Err() == nil; reach *= 2 {
			if misfit := d.misfit(1 - 1/reach); misfit < least {
				least, keep = misfit, 1-1/reach
			}
		}
		return keep
	})
}

// RemoveSteady is [RemoveShared] for a drift whose velocity never changes.
func RemoveSteady(ctx context.Context, tracks []model.Track) ([]model.Track, Path, error) {
	return remove(ctx, tracks, func(*axisDrift) float64 { return 1 })
}

func remove(
	ctx context.Context, tracks []model.Track, smoothing func(*axisDrift) float64,
) ([]model.Track, Path, error) {
	m, out := newMovie(tracks), slices.Clone(tracks)
	var path Path
	for bin := range m.bins {
		path.Frame = append(path.Frame, m.first+m.width*float64(bin))
	}
	for a := range model.XY {
		if !slices.ContainsFunc(tracks, func(t model.Track) bool { return t.Pos[a] != nil }) {
			continue
		}
		d := m.along(a)
		keep := smoothing(&d)
		all := d.all.smoothed(keep)
		for k := range out {
			out[k].Pos[a] = d.corrected(k, all, keep)
		}
		path.Pos[a] = make([]float64, m.bins)
		for bin := 1; bin < m.bins; bin++ {
			path.Pos[a][bin] = path.Pos[a][bin-1] + m.velocity(all.move[bin-1], all.time[bin-1])
		}
	}
	return out, path, ctx.Err()
}
