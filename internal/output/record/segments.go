package record

import (
	"context"
	"math"

	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
)

// SegmentRow is the result for one segment of a track. Its Row is the fit of the segment by itself.
type SegmentRow struct {
	Row
	segment.Stretch
	// Number counts from 1.
	Number                int
	FirstFrame, LastFrame float64
	// Duration is the dwell time of a segment that is held.
	Duration float64
	// CutOff is "start", "end" or "both" where the track's ends cut the segment off.
	CutOff      string
	Description string
}

// NewSegmentRow reports segment i, with no more than its raw and corrected fit if quick is set.
// It fails only if ctx is done.
func NewSegmentRow(ctx context.Context, s *inspect.Segmentation, i int, quick bool) (SegmentRow, error) {
	in, err := s.Inspect(ctx, i)
	row := NewRow(in, nil)
	if err == nil && !quick {
		row, err = Analyze(ctx, in)
	}
	return AsSegment(row, s, i), err
}

// AsSegment adds to the fit of segment i what is known of its place in the track.
func AsSegment(fit Row, s *inspect.Segmentation, i int) SegmentRow {
	cut, t := s.Segments[i], s.Track.Used
	r := SegmentRow{
		Row: fit, Stretch: cut, Number: i + 1, FirstFrame: t.Frame[cut.First], LastFrame: t.Frame[cut.Last],
		Duration: cut.Duration(t), Description: prose.DescribeSegment(s, i),
	}
	switch first, last := i == 0, i == len(s.Segments)-1; {
	case first && last:
		r.CutOff = "both"
	case first:
		r.CutOff = "start"
	case last:
		r.CutOff = "end"
	}
	return r
}

func (r *SegmentRow) fields(to *fieldWriter) {
	dwell := math.NaN()
	if r.Held() {
		dwell = r.Duration
	}
	to.text("file", r.File)
	to.text("track", r.Track)
	to.number("first_frame", r.FirstFrame)
	to.number("last_frame", r.LastFrame)
	to.text("motion", string(r.Stretch.Motion))
	to.number("centre_x", r.Centre[0])
	to.number("centre_y", r.Centre[1])
	r.estimateFields(to)
	reason := r.Description
	if own := r.Reason(); own != "" {
		reason += " Fitted by itself: " + own
	}
	to.text("reason", reason)
	r.rivalFields(to)
	to.count("stretch", r.Number)
	to.number("duration", r.Duration)
	to.number("dwell", dwell)
	to.text("cut_off", r.CutOff)
	to.number("sure", r.Sure)
	r.motionFields(to, r.Stretch.Motion)
	selectionFields(to, r.Stated)
}

// SegmentTable sets out segments for people to read.
func SegmentTable(rows []SegmentRow) [][]string {
	like := rows[0].Units
	length, rate, diffusion := show.Length(like, rows[0].Fit().Raw.L()/10), show.Rate(like), show.Diffusion(like)
	table := [][]string{
		{"track", "motion", "frames", "sure", "lasts", "κ raw", "corr.", "L raw", "corr.", "best", "95%", "D"},
		{"", "", "", "", like.Time, rate.Name, "", length.Name, "", "", "", diffusion.Name},
	}
	for i := range rows {
		r := &rows[i]
		lasts := show.Number(r.Duration)
		if r.CutOff != "" {
			lasts = ">" + lasts
		}
		line := []string{
			Label(r.Track), show.Kind(r.Stretch.Motion), show.Short(r.FirstFrame) + "–" + show.Short(r.LastFrame),
			show.Percent(r.Sure), lasts,
		}
		switch fit, full := r.Fit(), r.full(); {
		case motion.Is(r.Stretch.Motion, motion.Confined):
			line = append(line, rate.Number(fit.Raw.Kappa), rate.Number(fit.Corrected.Kappa),
				length.Number(fit.Raw.L()), length.Number(fit.Corrected.L()), length.Number(full.Best.L.Value),
				length.Interval(full.Best.L.Interval),
				diffusion.Number(full.Best.D.Value))
		case motion.Is(r.Stretch.Motion, motion.Diffusive):
			line = append(line, "", "", "", "", "", "", diffusion.Number(full.Free.D))
		}
		table = append(table, line)
	}
	return table
}
