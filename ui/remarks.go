package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
)

// remark is a line under the answer. Its key deals with it, and does says how, as in "drop them".
type remark struct {
	text, key, does string
	// flag is the advice that goes with it on the command line, after a space.
	flag  string
	warns bool
	// wraps lets a remark that has no key take more lines, where it would be cut short.
	wraps bool
	// pinned gives it a line besides those that the remarks share, and optional leaves it out sooner than cut it.
	pinned, optional bool
}

func isWarning(r remark) bool { return r.warns }

// painted returns the remark's text as it is drawn.
func (r remark) painted(th theme) string {
	if r.warns {
		return th.Paint(chart.Alert, "! "+r.text)
	}
	return r.text
}

// advice names the remark's key in a sentence after a space, in ever fewer words.
func (r remark) advice(th theme) []string {
	if r.key == "" {
		return []string{""}
	}
	press := th.faint(" Press ") + th.bold(r.key)
	if words, typed := strings.CutPrefix(r.key, ":"); typed {
		press = th.faint(" Type ") + th.bold(":"+words)
	}
	return []string{press + th.faint(" to "+r.does+"."), press + th.faint(".")}
}

// line sets the remark on one line, with as much of its advice as fits.
func (r remark) line(th theme, width int) string {
	text, advice := r.painted(th), r.advice(th)
	for _, said := range advice {
		if show.Width(th.Spell(text+said)) < width {
			return " " + text + said
		}
	}
	least := advice[len(advice)-1]
	return " " + strings.TrimRight(th.fit(text, width-1-show.Width(least)), " ") + least
}

// summary is an answer with its remarks, the weightiest first.
type summary struct {
	// lead, unless nil, goes before the answer. It says one thing in ever fewer words.
	lead    []prose.Headline
	answer  prose.Headline
	remarks []remark
}

func (th theme) headed(a prose.Headline) string {
	return strings.TrimSpace(th.bold(a.Lead) + " " + a.Text)
}

// headline returns the whole of the lead and of the answer.
func (s summary) headline(th theme, width int) (lines []string) {
	for _, lead := range s.lead {
		if lines = th.paragraphs(width+1, th.headed(lead)); len(lines) == 1 {
			break
		}
	}
	return append(lines, th.paragraphs(width+1, th.headed(s.answer))...)
}

// height returns the lines that its headline and its pinned remarks need.
func (s summary) height(th theme, width int) int {
	return len(s.headline(th, width)) + count(s.remarks, func(r remark) bool { return r.pinned })
}

func count[T any](values []T, counts func(T) bool) (n int) {
	for _, v := range values {
		if counts(v) {
			n++
		}
	}
	return n
}

// draw gives the headline the first lines, and each remark one of its own. Warnings that find none are counted.
func (s summary) draw(th theme, area size) block {
	lines := s.headline(th, area.width)
	shown := 0
	for ; shown < len(s.remarks) && len(lines) < area.height; shown++ {
		r, waiting := s.remarks[shown], count(s.remarks[shown+1:], isWarning)
		whole := th.paragraphs(area.width+1, r.painted(th)+r.advice(th)[0])
		switch {
		case r.wraps || len(lines)+len(whole)+waiting <= area.height:
			lines = append(lines, whole...)
		case !r.optional:
			lines = append(lines, r.line(th, area.width))
		}
	}
	if unseen := count(s.remarks[shown:], isWarning); unseen > 0 {
		// It goes on the shortest line, and says less sooner than cut that.
		at := slices.Index(lines, slices.MinFunc(lines, func(a, b string) int { return show.Width(a) - show.Width(b) }))
		more := th.Paint(chart.Alert, "+"+show.Count(unseen, "warning")+":") + " " + th.bold("i")
		if show.Width(th.Spell(lines[at])+more) >= area.width {
			more = th.Paint(chart.Alert, fmt.Sprintf("+%d!", unseen)) + " " + th.bold("i")
		}
		if show.Width(th.Spell(lines[at])+more) < area.width {
			lines[at] = th.spread(lines[at], more, area.width)
		} else if shown > 0 { // a remark gives way, and the headline never does
			lines[len(lines)-1] = th.spread(lines[len(lines)-1], more, area.width)
		}
	}
	return th.block(lines, area)
}

// entries sets out the summary in full.
func (s summary) entries(th theme) (entries []entry) {
	if s.lead != nil {
		entries = append(entries, entry{text: th.headed(s.lead[0])})
	}
	entries = append(entries, entry{text: th.headed(s.answer)})
	for _, r := range s.remarks {
		entries = append(entries, entry{text: r.painted(th) + r.advice(th)[0]})
	}
	return entries
}

// summarize words an inspection. full may be nil, and apart is empty unless the axes disagree.
func summarize(in *inspect.Inspection, full *analysis.Result, apart prose.Headline) (s summary) {
	switch {
	case in.Data == nil:
		return summary{answer: prose.Headline{Text: prose.Refusal(in)}}
	case full == nil:
		return summary{answer: prose.Headline{Text: "Testing…"}}
	}
	s.answer = prose.TrackHeadline(in, full)
	if either := prose.Either(in, full); either != "" {
		s.remarks = append(s.remarks, remark{text: either, key: "v", does: "compare them on log–log axes"})
	}
	for _, text := range prose.MotionCaveats(in, full) {
		s.remarks = append(s.remarks, remark{text: text})
	}
	var warnings []remark
	for _, w := range full.Warnings {
		r := warningRemark(w, in, full)
		switch eachAxis := w == analysis.AxesDisagree && apart.Text != ""; {
		case eachAxis && apart.Lead != "":
			r.text = apart.String()
			// It goes before the other warnings, unless outliers may be its cause.
			warnings = slices.Insert(warnings, min(full.Outliers, len(warnings), 1), r)
		case eachAxis:
			warnings = append(warnings, r, remark{text: "Each by itself: " + apart.Text})
		case w == analysis.BlurSuspected: // it goes before the poor fit that it causes
			if at := slices.IndexFunc(warnings, func(r remark) bool { return r.text == analysis.PoorFit.Text() }); at >= 0 {
				warnings[at], r = r, warnings[at]
			}
			warnings = append(warnings, r)
		case prose.WorthSaying(w, full):
			warnings = append(warnings, r)
		}
	}
	// What spoils the answer goes before the numbers of a doubtful one.
	s.remarks = slices.Insert(warnings, min(len(warnings), 1), s.remarks...)
	if in.DroppedCount > 0 {
		s.remarks = append(s.remarks, remark{
			text: "Dropped " + show.Count(in.DroppedCount, "outlier") + ".", key: "x", does: "keep them",
		})
	}
	if in.Fit.Why != "" {
		s.remarks = append(s.remarks, remark{text: in.Fit.Why})
	}
	if text := prose.UnknownWall(full); text != "" {
		s.remarks = append(s.remarks, remark{text: text})
	}
	s.remarks = append(s.remarks, remark{text: prose.Evidence(full), optional: true})
	return s
}

// warningRemark gives a warning the key that deals with it.
func warningRemark(w analysis.Warning, in *inspect.Inspection, full *analysis.Result) remark {
	r := remark{text: w.Text(), warns: true, flag: record.FlagFor(w, in.Members != nil)}
	switch w {
	case analysis.HasOutliers:
		r.text = "Wrong links or lost spots: " + show.Count(full.Outliers, "outlier") + "."
		r.key, r.does = "x", "drop them"
		if in.Settings.DropOutliers {
			r.text, r.key, r.does = "Some outliers are left after dropping.", "2", "see the checks"
		}
	case analysis.Drift:
		r.key, r.does = "D", "remove it"
	case analysis.Jump, analysis.VarianceShift, analysis.PassingCorral:
		r.key, r.does = "w", "see its segments"
	case analysis.MixedTracks:
		r.text, r.key, r.does = "The tracks are heterogeneous.", "u", "split them into populations"
	case analysis.AxesDisagree:
		r.key, r.does = "A", "fit each axis"
	case analysis.BlurSuspected:
		r.text, r.key, r.does = "The steps look blurred. If so, κ and D are low.", "e", "set an exposure"
	case analysis.NoiseAtZero:
		r.text, r.key, r.does = "The raw noise is exactly 0: chance, or motion blur.", "e", "set an exposure"
	case analysis.Interpolated, analysis.RoundedPositions, analysis.LinkRadius, analysis.PartlyRead,
		analysis.LostPoints, analysis.ReusedIDs:
		r.key, r.does = "i", "read more"
	case analysis.NoiseUnderstated:
		r.key, r.does = "=", "fit the noise"
	case analysis.LargeBias:
		r.key, r.does = "3", "see why"
	default:
		r.key, r.does = "2", "see the checks"
	}
	return r
}
