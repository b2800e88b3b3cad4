package inspect

import (
	"context"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// Labelling gives the states of the tracks of one source, by a model of them. A nil one knows none.
type Labelling struct {
	labels population.Labels
	places []population.Place
	axis   model.Axis
	// inUse holds the index among the tracks in use of each track of the source, counted from 1, or else 0.
	inUse []int32
	// fitted returns one of those as it was fitted.
	fitted func(used int) analysis.Recording
}

// Labelling returns that of a model whose tracks are of one source.
func (p *Populations) Labelling() *Labelling {
	m, used := p.Pool.Members, p.Pool.Data.Used()
	l := &Labelling{
		labels: p.Labels, places: p.Places, axis: p.Pool.Axis, inUse: make([]int32, m.Parts[0].Len()),
		fitted: func(i int) analysis.Recording { return m.Recordings[used[i]] },
	}
	for i, offered := range used {
		l.inUse[m.Addresses[offered].Index] = int32(i + 1)
	}
	return l
}

// Labelling returns that of a cell which is not left out.
func (c *Cell) Labelling(axis model.Axis) *Labelling {
	l := &Labelling{
		labels: c.Labels, places: c.Places, axis: axis, inUse: make([]int32, c.Source.Len()),
		fitted: func(i int) analysis.Recording { return c.Recordings[c.Used[i]] },
	}
	for i, offered := range c.Used {
		l.inUse[c.Chosen[offered]] = int32(i + 1)
	}
	return l
}

// Places returns those of the cell.
func (l *Labelling) Places() []population.Place {
	if l == nil {
		return nil
	}
	return l.places
}

// Used returns the index of a source's track among those in use, or -1.
func (l *Labelling) Used(index int) int {
	if l == nil {
		return -1
	}
	return int(l.inUse[index]) - 1
}

// State returns the one that most steps of a source's track are in.
func (l *Labelling) State(index int) population.State {
	if l.Used(index) < 0 {
		return population.NoState
	}
	return l.labels.Track(l.Used(index)).Likeliest()
}

// Points returns a label for each of some frames of a source's track, or nil if that is not in use. A
// point that the settings pass over has the chances of the last before it, and no weight. One past their ends has none.
func (l *Labelling) Points(index int, frames []float64) []population.Label {
	if l.Used(index) < 0 {
		return nil
	}
	r := l.fitted(l.Used(index))
	own := l.labels.Points(l.Used(index), r.Track, l.axis, r.Options.Exposure)
	if len(own) == len(frames) {
		return own
	}
	labels := make([]population.Label, len(frames))
	for i, frame := range frames {
		labels[i].D = float32(math.NaN())
		if at, found := slices.BinarySearch(r.Track.Frame, frame); found {
			labels[i] = own[at]
		} else if at > 0 && at < len(own) {
			labels[i].Chances = own[at-1].Chances
		}
	}
	return labels
}

// States returns the one that most steps of each track of a source are in, by the
// model of its own condition and cell. It fails only if ctx is done.
func (w Work) States(ctx context.Context, src source.Source, s param.Settings) ([]population.State, error) {
	states := slices.Repeat([]population.State{population.NoState}, src.Len())
	for _, cell := range src.Split(true) {
		all := cell.All()
		found, err := Work{Run: w.Run, Progress: w.Progress}.Answer(ctx, all, s.AxisAmong(src.Axes()), s)
		if err != nil { // tracks that cannot be pooled are in no state
			continue
		}
		labelling := found.Labelling()
		for _, i := range all[0].Chosen {
			states[i] = labelling.State(i)
		}
	}
	return states, ctx.Err()
}
