package record

import (
	"fmt"
	"strings"

	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// FileRow is the answer for a file.
type FileRow struct {
	File   string
	Axis   model.Axis
	Tracks int
	Origin
	Answer prose.CellAnswer
}

// NewFileRow reports what the model of some tracks says that they hold.
func NewFileRow(p *inspect.Populations) *FileRow {
	in := p.Pool
	return &FileRow{File: in.Name, Axis: in.Axis, Tracks: in.Data.Tracks(), Origin: OriginOf(in), Answer: prose.AnswerOf(p)}
}

func (r *FileRow) fields(to *fieldWriter) {
	r.nameFields(to)
	r.shareFields(to)
	r.valueFields(to)
	r.originFields(to)
	r.basisFields(to)
	to.list("warnings", prose.Codes(r.Answer.Caveats()))
	r.lastFields(to)
}

// lastFields writes what the upper bound on corrals holds for, and which part of the file the row is of.
func (r *FileRow) lastFields(to *fieldWriter) {
	to.number("corrals_below", r.Answer.CorralsBelow)
	to.number("share_corral_mobile_hi", r.Answer.MostMobileInCorrals)
	selectionFields(to, r.Stated)
	to.text("cell", r.Stated.Cell)
	to.count("places", r.Answer.Places)
	to.number("place_L", ifGiven(r.Answer.PlaceL))
	to.count("weak_places", r.Answer.WeakPlaces)
}

func (r *FileRow) nameFields(to *fieldWriter) {
	to.text("file", r.File)
	to.text("axis", r.Axis.String())
	to.count("tracks", r.Tracks)
}

func (r *FileRow) shareFields(to *fieldWriter) {
	to.estimate("share_bound", r.Answer.Bound)
	to.estimate("share_corral", r.Answer.InCorrals)
	to.estimate("share_mobile", r.Answer.Mobile)
	to.number("bound_below", r.Answer.BoundBelow)
}

func (r *FileRow) valueFields(to *fieldWriter) {
	h := r.Answer
	to.number("held_share", h.Bound.Value+h.InCorrals.Value)
	to.best("L", h.L)
	to.estimate("D_inside", h.DInside)
	to.estimate("D_outside", h.MobileD)
	to.estimate("dwell", h.Dwell)
}

func (r *FileRow) originFields(to *fieldWriter) {
	to.number("dt", r.Dt)
	to.units(r.Units)
	r.stamp(to)
}

// basisFields writes what the answer rests on.
func (r *FileRow) basisFields(to *fieldWriter) {
	h := r.Answer
	to.number("depth", ifGiven(h.Depth))
	to.number("steps", ifGiven(float64(h.Steps)))
	to.number("steps_searched", ifGiven(float64(h.Searched)))
	to.text("reason", strings.Join(append(h.Lines(), prose.Texts(h.Caveats())...), " "))
}

// SummaryRow is the answer for a file, with the counts of its segments.
type SummaryRow struct {
	FileRow
	Counts segment.Summary
}

// NewSummaryRow reports the segments of a file.
func NewSummaryRow(s *inspect.FileSegments) *SummaryRow {
	in := s.Inspection
	file := FileRow{File: in.Name, Axis: in.Axis, Tracks: s.Summary.Tracks, Origin: OriginOf(in),
		Answer: prose.SegmentedAnswer(s)}
	return &SummaryRow{FileRow: file, Counts: s.Summary}
}

func (r *SummaryRow) fields(to *fieldWriter) {
	r.nameFields(to)
	to.count("stretches", r.Counts.Stretches)
	to.count("corrals", r.Counts.Corrals)
	to.count("hops", r.Counts.Hops)
	r.valueFields(to)
	to.number("D_long_range", r.Counts.LongRangeD)
	r.originFields(to)
	r.shareFields(to)
	r.basisFields(to)
	to.list("warnings", prose.Codes(r.Answer.Caveats()))
	r.lastFields(to)
}

// Lines puts the summary into words, without its caveats.
func (r *SummaryRow) Lines() []string { return append(r.Answer.Lines(), r.CountLines()...) }

// CountLines gives what the summary adds to the file's answer.
func (r *SummaryRow) CountLines() []string {
	c, h := r.Counts, r.Answer
	lines := []string{fmt.Sprintf("%s in %s: %s, and %s between corrals.",
		show.Count(c.Stretches, "segment"), show.Count(c.Tracks, "track"), show.Count(c.Corrals, "corral"),
		show.Count(c.Hops, "hop"))}
	if h.SharesCorrals() {
		lines = append(lines, "Those counts are of single tracks, which may be too short to show a corral that they share.")
	}
	if show.Defined(c.DInside.Value) {
		lines = append(lines, "In the corrals D = "+h.Units.Diffusion.Estimate(c.DInside)+".")
	}
	if show.Defined(c.LongRangeD) {
		lines = append(lines, "As a fence, that gives a long-range D of "+h.Units.Diffusion.Value(c.LongRangeD)+".")
	}
	return lines
}
