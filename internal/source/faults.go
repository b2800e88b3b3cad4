package source

import (
	"fmt"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/source/tracker"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
)

// faults is what was found wrong with a file's points.
type faults struct {
	tracker.Findings
	// filled counts the points of each track that the tracker made up. It is nil if there are none.
	filled []int
}

// examine looks for them, and leaves out the points that the tracker filled in.
func (s *Source) examine() {
	found := faults{Findings: tracker.Examine(s.File)}
	if found.Fills() {
		found.filled = make([]int, s.File.Len())
		s.File = s.File.Edited(func(i int, t model.Track) model.Track {
			filled := found.Filled(t)
			found.filled[i] = len(filled)
			return t.Without(filled)
		})
	}
	s.cache.faults = found
}

// Faults returns the warnings that the file gives to some of its tracks.
func (s Source) Faults(tracks ...int) (warnings []analysis.Warning) {
	if s.File == nil {
		return nil
	}
	found := &s.cache.faults
	add := func(w analysis.Warning, applies bool) {
		if applies {
			warnings = append(warnings, w)
		}
	}
	noted := func(kind trackfile.NoteKind) bool {
		return slices.ContainsFunc(s.File.Remarks, func(n trackfile.Note) bool { return n.Kind == kind })
	}
	// A lone track is warned only of what was done to it.
	mended := func(kind trackfile.NoteKind) bool {
		return noted(kind) && (len(tracks) != 1 || s.File.Concerns(kind, tracks[0]))
	}
	add(analysis.PartlyRead, noted(trackfile.NoteLost))
	add(analysis.ReusedIDs, mended(trackfile.NoteReusedIDs))
	add(analysis.LostPoints, mended(trackfile.NoteLostPoints))
	add(analysis.RoundedPositions, found.Pitch > 0)
	add(analysis.LinkRadius, found.Radius > 0 &&
		slices.ContainsFunc(tracks, func(i int) bool { return found.Reaches(s.Track(i)) }))
	add(analysis.Interpolated, found.Fills() &&
		slices.ContainsFunc(tracks, func(i int) bool { return found.filled[i] > 0 }))
	return warnings
}

// Stride returns the number of frames of which a pool should keep one, so that rounding is mere noise. It may be zero.
func (s Source) Stride() int { return s.cache.faults.Stride }

// faultNotes gives the size of each fault, and what to do about it.
func (s Source) faultNotes() (notes []trackfile.Note) {
	found := &s.cache.faults
	length := func(v float64) string {
		v, units := s.calibrated(v)
		return show.Length(units, v).Value(v)
	}
	if found.Pitch > 0 {
		notes = append(notes, trackfile.Note{
			Text:   "The positions are rounded to steps of " + length(found.Pitch) + ".",
			Advice: "Localize the spots to less than a pixel, and export all the digits.",
		})
	}
	if found.Stride > 1 {
		notes = append(notes, trackfile.Note{
			Text:   fmt.Sprintf("So tracks that are taken together keep one frame in %d.", found.Stride),
			Advice: "--every sets another number.",
		})
	}
	if found.Radius > 0 {
		notes = append(notes, trackfile.Note{
			Text:   "The steps are cut off at " + length(found.Radius) + ", as by a linking radius.",
			Advice: "Film faster. A larger radius helps only if the spots are sparse; in a crowd it adds wrong links.",
		})
	}
	filled := 0
	for _, count := range found.filled {
		filled += count
	}
	if filled > 0 {
		notes = append(notes, trackfile.Note{
			Kind: trackfile.NoteLeftOut,
			Text: fmt.Sprintf("Left out %s that the tracker filled in from their neighbours.",
				show.Count(filled, "point")),
			Advice: "Track again with gap filling off, if you can.",
		})
	}
	return notes
}
