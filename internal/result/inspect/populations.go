package inspect

import (
	"context"
	"path/filepath"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// Populations is a pool with its model.
type Populations struct {
	population.Result
	Pool *Inspection
	Flaws
	// lone, unless nil, is the one track as it was cut, with another line removed than the pool's.
	lone *Segmentation
}

// Populations fits the model of a file to a pool. It fails if that has no fit, or if ctx is done.
func (w Work) Populations(ctx context.Context, pool *Inspection) (*Populations, error) {
	o, err := w.options(pool)
	if err != nil {
		return nil, err
	}
	if at := pool.Members.Addresses; len(at) == 1 && pool.Settings.Drift == param.LinearDrift && o.Count == 0 {
		// Its line must come from its segments, as it does when it is cut.
		found, err := Segmenter{Alone: true, Run: w.Run}.Cut(ctx, pool.Members.Parts[at[0].Part].Source,
			at[0].Index,
			pool.Axis, pool.Settings)
		if err != nil {
			return nil, err
		}
		return &Populations{Result: *found.own, Pool: pool, Flaws: pool.flaws(ctx, found.own.Answer), lone: found}, ctx.Err()
	}
	find := func() (*population.Result, error) { return w.find(ctx, pool) }
	var r *population.Result
	if parts := pool.Members.Parts; len(parts.Sources()) == 1 && parts.Len() == parts[0].All().Len() {
		r, err = parts[0].Model(modelSettings(pool.Settings, pool.Axis), w.Run, find)
	} else {
		r, err = find()
	}
	if err != nil {
		return nil, err
	}
	if w.Check {
		w.Report("checking the answer")
		_, _ = r.Check(ctx, w.Run) // the result keeps them, and a cancellation is seen below
	}
	flaws := pool.flaws(ctx, r.Answer)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return &Populations{Result: *r, Pool: pool, Flaws: flaws}, nil
}

// cells numbers the cell of each track in use, from zero and with none skipped.
func (in *Inspection) cells() (cells []int) {
	cell, part := -1, -1
	for _, i := range in.Data.Used() {
		if in.Members.Addresses[i].Part != part {
			cell, part = cell+1, in.Members.Addresses[i].Part
		}
		cells = append(cells, cell)
	}
	return cells
}

// Member returns the source and the index in it of the i-th track in use.
func (p *Populations) Member(i int) (source.Source, int) {
	at := p.Pool.Members.Addresses[p.Pool.Data.Used()[i]]
	return p.Pool.Members.Parts[at.Part].Source, at.Index
}

// Heaviest returns the names of the tracks that the checks leave out, as a selection takes them.
func (p *Populations) Heaviest() (names []string) {
	for _, i := range p.Checked().Heaviest {
		src, index := p.Member(i)
		name, _ := src.Outline(index)
		if len(p.Pool.Members.Parts.Sources()) > 1 {
			name = filepath.Base(src.Name) + ":" + name
		}
		names = append(names, name)
	}
	return names
}

// Answer pools some tracks, and fits their model. It fails if they cannot be pooled, or if ctx is done.
func (w Work) Answer(ctx context.Context, chosen source.Parts, axis model.Axis, s param.Settings) (*Populations, error) {
	pool, err := Pool(ctx, chosen, axis, s)
	if err != nil {
		return nil, err
	}
	return w.Populations(ctx, pool)
}
