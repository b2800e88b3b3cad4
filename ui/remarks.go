package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/inspect"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/show"
)

// remark is a line under the answer. does says what its key does about it.
type remark struct {
	text, key, does string
	warns           bool
	// wraps lets a remark that has no key take more lines, where it would be cut short.
	wraps bool
}

// parts returns the remark's text and its key, as they are drawn.
func (r remark) parts(th theme) (text, key string) {
	text = r.text
	if r.warns {
		text = th.Paint(chart.Alert, "! "+text)
	}
	if r.key != "" {
		key = " " + th.bold(r.key) + " " + th.faint(r.does)
	}
	return text, key
}

// summary is an answer with its remarks, the weightiest first.
type summary struct {
	answer  inspect.Answer
	remarks []remark
}

// draw gives the answer the first line, and each remark one of its own. Warnings that find none are counted.
func (s summary) draw(th theme, area size) block {
	lines := th.paragraphs(area.width, strings.TrimSpace(th.bold(s.answer.Motion)+" "+s.answer.Numbers))
	if len(lines) > area.height {
		return th.block([]string{" " + th.bold(s.answer.Motion) + " " + s.answer.Numbers}, area)
	}
	shown := 0
	for ; shown < len(s.remarks) && len(lines) < area.height; shown++ {
		text, key := s.remarks[shown].parts(th)
		if s.remarks[shown].wraps {
			lines = append(lines, th.paragraphs(area.width, text)...)
			continue
		}
		text = strings.TrimRight(th.fit(text, area.width-1-show.Width(th.Spell(key))), " ")
		lines = append(lines, " "+text+key)
	}
	unseen := len(slices.DeleteFunc(slices.Clone(s.remarks[shown:]), func(r remark) bool { return !r.warns }))
	if more := th.Paint(chart.Alert, fmt.Sprintf("+%d!", unseen)) + " " + th.bold("i"); unseen > 0 {
		// It goes on the shortest line, so as to cut off least.
		at := slices.Index(lines, slices.MinFunc(lines, func(a, b string) int { return show.Width(a) - show.Width(b) }))
		lines[at] = th.spread(lines[at], more, area.width)
	}
	return th.block(lines, area)
}

// entries sets out the summary in full.
func (s summary) entries(th theme) []entry {
	entries := []entry{{text: th.bold(s.answer.Motion) + " " + s.answer.Numbers}}
	for _, r := range s.remarks {
		text, key := r.parts(th)
		entries = append(entries, entry{text: text + key})
	}
	return entries
}

// summarize words an inspection. full may be nil, and apart is empty unless the axes disagree.
func summarize(in *inspect.Inspection, full *analysis.Result, apart inspect.Answer) (s summary) {
	switch {
	case in.Data == nil:
		return summary{answer: inspect.Answer{Numbers: in.Refusal()}}
	case full == nil:
		return summary{answer: inspect.Answer{Numbers: "Testing…"}}
	}
	s.answer = in.Answer(full)
	if either := in.Either(full); either != "" {
		s.remarks = append(s.remarks, remark{text: either, key: "v", does: "log–log"})
	}
	for _, text := range in.Caveats(full) {
		s.remarks = append(s.remarks, remark{text: text})
	}
	var warnings []remark
	for _, w := range full.Warnings {
		r := warningRemark(w, in, full)
		switch eachAxis := w == analysis.AxesDisagree && apart.Numbers != ""; {
		case eachAxis && apart.Motion != "":
			r.text = apart.String()
			// It goes before the other warnings, unless outliers may be its cause.
			warnings = slices.Insert(warnings, min(full.Outliers, len(warnings), 1), r)
		case eachAxis:
			warnings = append(warnings, r, remark{text: "Each by itself: " + apart.Numbers})
		case inspect.WorthSaying(w, full):
			warnings = append(warnings, r)
		}
	}
	// What spoils the answer goes before the numbers of a doubtful one.
	s.remarks = slices.Insert(warnings, min(len(warnings), 1), s.remarks...)
	if in.DroppedCount > 0 {
		s.remarks = append(s.remarks, remark{
			text: "Dropped " + show.Count(in.DroppedCount, "outlier") + ".", key: "x", does: "keeps them",
		})
	}
	if in.Fit.Why != "" {
		s.remarks = append(s.remarks, remark{text: in.Fit.Why})
	}
	if text := inspect.UnknownWall(full); text != "" {
		s.remarks = append(s.remarks, remark{text: text})
	}
	s.remarks = append(s.remarks, remark{text: inspect.Evidence(full)})
	return s
}

// warningRemark gives a warning the key that deals with it.
func warningRemark(w analysis.Warning, in *inspect.Inspection, full *analysis.Result) remark {
	r := remark{text: w.Text(), warns: true}
	switch w {
	case analysis.HasOutliers:
		r.text = "Wrong links or lost spots: " + show.Count(full.Outliers, "outlier") + "."
		r.key, r.does = "x", "drops them"
		if in.Settings.DropOutliers {
			r.text, r.key, r.does = "Some outliers are left after dropping.", "2", "checks"
		}
	case analysis.Drift:
		r.key, r.does = "D", "removes it"
	case analysis.Jump, analysis.VarianceShift, analysis.PassingCorral:
		r.key, r.does = "w", "shows its segments"
	case analysis.MixedTracks:
		r.text, r.key, r.does = "The tracks are heterogeneous.", "u", "splits them into populations"
	case analysis.AxesDisagree:
		r.key, r.does = "A", "fits each axis"
	case analysis.BlurSuspected:
		r.text, r.key, r.does = "The steps look blurred, so κ and D come out low.", "e", "sets a full exposure"
	case analysis.NoiseAtZero:
		r.text, r.key, r.does = "The raw noise is exactly 0: chance, or motion blur.", "e", "sets a full exposure"
	case analysis.Interpolated, analysis.RoundedPositions, analysis.LinkRadius, analysis.PartlyRead:
		r.key, r.does = "i", "more"
	case analysis.NoiseUnderstated:
		r.key, r.does = "=", "fits the noise"
	case analysis.LargeBias:
		r.text, r.key, r.does = "The bias is over a third of raw κ: the correction is rough.", "3", "shows why"
	default:
		r.key, r.does = "2", "checks"
	}
	return r
}

// remedies are the keys that deal with warnings. Each sets a parameter. drift is the way that suits what is shown.
func (w *workspace) remedies(drift param.Drift) []action {
	set := func(key, help string, change func(s *param.Settings) string) action {
		return on(key, "", help, func() { w.tweak(func(s *param.Settings) { w.status = change(s) }) })
	}
	return []action{
		set("x", "drop the outliers as gaps, or keep them", func(s *param.Settings) string {
			s.DropOutliers = !s.DropOutliers
			return ""
		}).about("wrong links lost spots"),
		set("D", "remove the drift, or leave it", func(s *param.Settings) string {
			if s.Drift != param.NoDrift {
				s.Drift = param.NoDrift
				return "The drift is left in."
			}
			s.Drift = drift
			return ""
		}),
		set("A", "fit the next axis: x, y, z, xy or xyz", func(s *param.Settings) string {
			axes := w.files.source().Axes()
			s.Axis, s.HasAxis = axes[(slices.Index(axes, s.AxisAmong(axes))+1)%len(axes)], true
			return ""
		}),
		set("e", "set the exposure to a whole frame, or to none", func(s *param.Settings) string {
			if s.Exposure > 0 {
				s.Exposure, s.ExposureInFrames = 0, false
				return "The exposure is taken as none."
			}
			s.Exposure, s.ExposureInFrames = 1, true
			return "The exposure is taken as a whole frame. If yours was shorter, set that."
		}).about("motion blur shutter"),
		set("=", "let the localization error be fitted", func(s *param.Settings) string {
			s.NoiseSource, s.Noise, s.NoiseInPixels = analysis.NoiseFitted, 0, false
			return "The localization error is fitted."
		}).about("noise"),
	}
}
