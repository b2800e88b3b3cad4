package inspect

import (
	"context"
	"fmt"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// CutEach returns the segments of each chosen track that has points. With alone it learns nothing from the
// other tracks. It fails if the calibration does not suit a track, or if ctx is done.
func (w Work) CutEach(
	ctx context.Context, part source.Part, axis model.Axis, s param.Settings, alone bool,
) ([]*Segmentation, error) {
	if !alone && part.Len() > 1 {
		if _, err := w.modelOf(ctx, part.Source, axis, s); err != nil {
			return nil, err
		}
	}
	w.Report("cutting")
	segmenter, overTracks := Segmenter{Alone: alone}, w.Run
	if len(part.Chosen) == 1 { // the cores then share the one track
		segmenter.Run, overTracks = w.Run, nil
	}
	tracks := make([]*Segmentation, len(part.Chosen))
	err := overTracks.Run(ctx, len(tracks), func(i int) {
		tracks[i], _ = segmenter.Cut(ctx, part.Source, part.Chosen[i], axis, s) // Run reports a cancellation
	})
	if err != nil {
		return nil, err
	}
	for _, t := range tracks {
		if _, err := w.options(t.Track); err != nil {
			return nil, fmt.Errorf("%s, track %s: %w", part.Name, t.Track.Whole.ID, err)
		}
	}
	return slices.DeleteFunc(tracks, func(t *Segmentation) bool { return len(t.Segments) == 0 }), nil
}

// FileSegments is the segments of some tracks of one file, with the file's model of those tracks.
type FileSegments struct {
	// Summary has the counts of the segments, and the fractions and values of the model's answer.
	segment.Summary
	// Inspection has the tracks' name, axis and calibration.
	Inspection *Inspection
	// Model is nil if the tracks have none.
	Model      *Populations
	Recordings []analysis.Recording
	// Segments holds the segments of each recording.
	Segments [][]segment.Stretch
}

// SumUp cuts the tracks of a model by that. It fails only if ctx is done.
func (w Work) SumUp(ctx context.Context, p *Populations) (s *FileSegments, err error) {
	s = &FileSegments{Inspection: p.Pool, Model: p}
	w.Report("cutting")
	s.Recordings, s.Segments, err = w.CutAll(ctx, p)
	if err != nil {
		return nil, err
	}
	s.Summary = segment.Tally(s.Segments).With(p.Pool.Axis, p.Answer)
	return s, nil
}

// Gathered returns the segments of one track or more, as [Work.CutEach] found them, beside a model that may be nil.
func Gathered(axis model.Axis, tracks []*Segmentation, file *Populations) *FileSegments {
	first := *tracks[0].Track
	first.Axis = axis
	s := &FileSegments{Inspection: &first, Model: file}
	for _, t := range tracks {
		s.Recordings = append(s.Recordings, t.Recording())
		s.Segments = append(s.Segments, t.Segments)
	}
	answer := population.NoAnswer()
	if file != nil {
		s.Inspection, answer = file.Pool, file.Answer
	}
	s.Summary = segment.Tally(s.Segments).With(axis, answer)
	return s
}

// CutAll returns the tracks in use, and the segments that their model finds in each. It fails only if ctx is done.
func (w Work) CutAll(ctx context.Context, p *Populations) ([]analysis.Recording, [][]segment.Stretch, error) {
	if p.lone != nil {
		return []analysis.Recording{p.lone.Recording()}, [][]segment.Stretch{p.lone.Segments}, nil
	}
	used, own := p.Pool.Data.Used(), segment.Of(p.Pool.Axis, &p.Result, 0)
	recordings, cuts := make([]analysis.Recording, len(used)), make([][]segment.Stretch, len(used))
	err := w.Run.Run(ctx, len(used), func(i int) {
		recordings[i] = p.Pool.Members.Recordings[used[i]]
		cuts[i], _ = own.Cut(ctx, recordings[i], nil) // Run reports a cancellation
	})
	return recordings, cuts, err
}
