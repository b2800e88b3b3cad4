package inspect

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Members are the tracks that are offered to a pool, cell by cell. A file is one cell, unless a column splits it.
type Members struct {
	// Parts is the selection, in the order of its names, so that no result depends on the order of the files.
	Parts      source.Parts
	Recordings []analysis.Recording
	// Addresses tells where each recording comes from.
	Addresses []Address
}

// Address is a track of a selection: the index of its part, and its index in that part's source.
type Address struct{ Part, Index int }

// Gather applies the settings to each track under its own file's calibration, and fits
// nothing. It fails only if ctx is done.
func Gather(ctx context.Context, chosen source.Parts, axis model.Axis, s param.Settings) (*Inspection, error) {
	m := &Members{
		Parts: slices.SortedStableFunc(slices.Values(chosen.ByCell()),
			func(a, b source.Part) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Cell, b.Cell)) }),
		Recordings: make([]analysis.Recording, 0, chosen.Len()), Addresses: make([]Address, 0, chosen.Len()),
	}
	in := &Inspection{
		Name: chosen.Name(), Settings: s, Axis: axis, PixelSize: math.NaN(), HandLogLik: math.NaN(), Members: m,
		Stated: chosen.Stated(),
	}
	for k, part := range m.Parts {
		if err := in.gather(ctx, k, part); err != nil {
			in.Err = err
			return in, err
		}
	}
	for i := range m.Recordings {
		if r := &m.Recordings[i]; r.Track.Len() > in.Used.Len() && r.Track.Has(axis) || in.Used.Frame == nil {
			in.Whole, in.Used, in.Options = r.Track, r.Track, r.Options
		}
	}
	return in, nil
}

func (in *Inspection) gather(ctx context.Context, k int, part source.Part) error {
	movie, err := part.Movie(ctx, in.Settings.Drift)
	if err != nil {
		return err
	}
	s, m := in.Settings, in.Members
	s.Calibration = part.Calibration
	if k == 0 {
		in.Settings, in.PixelSize, in.Truth = s, part.PixelSize(), part.Truth()
	} else if in.PixelSize != part.PixelSize() {
		in.PixelSize = math.NaN()
	}
	if len(m.Recordings) == 0 && len(part.Chosen) > 0 {
		in.Drift, in.Turn = movie.Drift(part.Chosen[0])
	}
	for _, w := range part.Faults(part.Chosen...) {
		if !slices.Contains(in.Faults, w) {
			in.Faults = append(in.Faults, w)
		}
	}
	s.Window.Every = cmp.Or(s.Window.Every, part.Stride())
	from := len(m.Recordings)
	for _, index := range part.Chosen {
		whole := movie.Track(index, in.Axis)
		o, err := options(s, whole)
		if err != nil && in.Err == nil {
			in.Err = fmt.Errorf("%s: %w", show.Clean(part.Name), err)
		}
		o.DriftBefore = movie.DriftBefore(index)
		used := part.Selection().Frames.Of(whole).Cut(s.Window)
		m.Recordings = append(m.Recordings, analysis.Recording{Track: used, Options: o})
		m.Addresses = append(m.Addresses, Address{k, index})
	}
	if s.DropOutliers {
		tracks := make([]model.Track, len(part.Chosen))
		for at := range tracks {
			tracks[at] = m.Recordings[from+at].Track
		}
		for at, outliers := range analysis.Outliers(tracks...) {
			m.Recordings[from+at].Track = tracks[at].Without(outliers)
			in.DroppedCount += len(outliers)
		}
	}
	return ctx.Err()
}

// Pool fits one axis of many tracks together. It fails only if ctx is done.
func Pool(ctx context.Context, chosen source.Parts, axis model.Axis, s param.Settings) (*Inspection, error) {
	if chosen.Len() == 1 && s.Drift == param.LinearDrift { // it has no others to take a velocity from
		part := chosen[slices.IndexFunc(chosen, func(p source.Part) bool { return len(p.Chosen) > 0 })]
		in, err := Track(ctx, part.Source, part.Chosen[0], axis, s)
		in.Stated = chosen.Stated()
		in.Members = &Members{
			source.Parts{part}, []analysis.Recording{in.recording()},
			[]Address{{0, part.Chosen[0]}},
		}
		return in, err
	}
	in, err := Gather(ctx, chosen, axis, s)
	if err != nil {
		return in, err
	}
	return in, in.fit(ctx, in.Members.Recordings)
}

// ByFile returns the recordings of each part.
func (m *Members) ByFile() (files [][]analysis.Recording) {
	rest := m.Recordings
	for _, part := range m.Parts {
		files, rest = append(files, rest[:len(part.Chosen)]), rest[len(part.Chosen):]
	}
	return files
}

// Strides reports whether some file has only one frame in several in use.
func (m *Members) Strides() bool {
	return slices.ContainsFunc(m.Parts, func(p source.Part) bool { return p.Stride() > 1 })
}

// Flaws are the warnings of some tracks that come before their checks.
type Flaws struct {
	Warnings []analysis.Warning
	// Drift is how far the field moves, if that is among them.
	Drift float64
}

// add looks for those of some data, which have an answer. It means nothing once ctx is done.
func (f Flaws) add(ctx context.Context, d *analysis.Data, a population.Answer, drift float64) Flaws {
	f.Warnings, f.Drift = slices.Clone(f.Warnings), drift
	if drift > 0 {
		f.Warnings = append(f.Warnings, analysis.Drift)
	}
	if d != nil && d.HasOutliers() {
		f.Warnings = append(f.Warnings, analysis.HasOutliers)
	}
	// One fit of molecules in several states looks blurred whether they are or not.
	oneState := max(a.Bound.Value, a.InCorrals.Value, a.Mobile.Value) == 1
	if a.Blurred || d != nil && oneState && d.LooksBlurred(ctx) {
		f.Warnings = append(f.Warnings, analysis.BlurSuspected)
	}
	return f
}

func (in *Inspection) flaws(ctx context.Context, a population.Answer) Flaws {
	return Flaws{Warnings: in.Faults}.add(ctx, in.Data, a, in.Members.drift(ctx, in.Axis))
}

// drift returns the greatest of any file's, since each has its own stage.
func (m *Members) drift(ctx context.Context, axis model.Axis) (most float64) {
	for _, file := range m.ByFile() {
		most = max(most, analysis.SharedDrift(ctx, axis, file, len(m.Parts)))
	}
	return most
}
