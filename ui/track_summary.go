package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
)

// summary words the track, or the chosen segment of it. It leads with the paper's raw and corrected.
// The answer is the track's own, and what the file's model adds goes under it.
func (s scene) summary() summary {
	out := summarize(s.in, s.Full, s.apart)
	out.lead = prose.Correction(s.in)
	switch {
	case s.Chosen > 0:
		out.describeSegment(s)
	case s.Full == nil:
	case s.Segmentation.Changes():
		segmentation := remark{text: prose.SegmentsHeadline(s.Segmentation).String(), key: "w", does: "see them",
			flag: " Try corral segment."}
		if s.Full.Motion == analysis.MotionChanges { // what the whole track's fit warns of comes of its changes
			out.remarks = slices.DeleteFunc(out.remarks, func(r remark) bool { return r.key != "x" })
		}
		caveats := prose.MotionCaveats(s.in, s.Full) // a motion's own keeps its place
		at := slices.IndexFunc(out.remarks, func(r remark) bool { return slices.Contains(caveats, r.text) })
		out.remarks = slices.Insert(out.remarks, at+1, segmentation)
	case s.Full.Motion == analysis.MotionChanges: // the headline has said what its warnings of a change would
		out.remarks = slices.DeleteFunc(out.remarks, func(r remark) bool { return r.key == "w" })
	case prose.LikeliestState(s.Segmentation) != "" && s.Segmentation.Segments[0].Motion != s.Full.Motion:
		out.remarks = slices.Insert(out.remarks, min(len(out.remarks)-1, 1),
			remark{text: prose.LikeliestState(s.Segmentation)})
	}
	if s.Full != nil && s.Chosen == 0 {
		out.tellModelsApart(s)
	}
	if in := s.in; in.Data != nil && in.ByHand() {
		text := fmt.Sprintf("Your log-likelihood is %.2f; the optimum's is %.2f, %s higher.",
			in.HandLogLik, in.Fit.LogLik, show.Number(max(in.Fit.LogLik-in.HandLogLik, 0)))
		out.remarks = slices.Insert(out.remarks, 0, remark{text: text, pinned: true})
	}
	return out
}

// tellModelsApart says that the table is not of the motion that was found. That has a line of its own if both have an L.
func (out *summary) tellModelsApart(s scene) {
	r, at := remark{text: prose.OtherModel(s.in, s.Full)}, max(len(out.remarks)-1, 0) // before the p-values
	if s.Full.Shape() != analysis.ShapeRound && show.Defined(s.Full.Quoted(motion.L).Value) {
		r.pinned, at = true, 0
	}
	if r.text != "" {
		out.remarks = slices.Insert(out.remarks, at, r)
	}
}

// describeSegment makes the answer what the segment was cut as. Its own fit has only its few points, and goes under that.
func (out *summary) describeSegment(s scene) {
	alone := remark{text: strings.TrimSpace(out.answer.String())}
	switch kind := s.Segmentation.Segments[s.Chosen-1].Motion; {
	case s.Full == nil:
	case s.Full.Motion == kind:
		alone.text = "By itself it gives " + out.answer.Text
	default:
		alone.text = fmt.Sprintf("That type draws on the other points too. Its own %s do not show it.",
			show.Short(float64(s.in.Used.Len())))
	}
	title, text, _ := strings.Cut(prose.DescribeSegment(s.Segmentation, s.Chosen-1), ": ")
	out.answer = prose.Headline{Lead: title + ":", Text: text}
	out.remarks = slices.Insert(out.remarks, 0, alone)
}

// trackSummary adds what must be said of the open track's calibration.
func (o *openTrack) trackSummary() summary {
	out := o.fitter.scene.summary()
	pinned := count(out.remarks, func(r remark) bool { return r.pinned }) // they come first
	out.remarks = slices.Insert(out.remarks, pinned, o.calibrator.calibrationRemarks()...)
	return out
}

// estimatesTitle says what the table's numbers are of.
func (s scene) estimatesTitle() string {
	title := fmt.Sprintf("Estimates on %v from %s", s.in.Axis, show.Count(s.in.Used.Len(), "point"))
	if s.Chosen > 0 {
		return title + fmt.Sprint(" of segment ", s.Chosen)
	}
	return title + ", as a spring"
}
