package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// examined is one track with all that is found of it.
type examined struct {
	*inspect.Inspection
	inspect.Findings
	row record.Row
}

func (m *maker) examine(src source.Source, index int) (examined, error) {
	m.work.Report("fitting one track")
	in, found, err := m.work.Examine(m.ctx, src, index, m.axis, m.Settings)
	if err != nil {
		return examined{}, err
	}
	return examined{in, found, record.NewRow(in, found.Full)}, nil
}

// answer returns the headline, and what must be said with it.
func (e examined) answer() (top prose.Headline, details []string) {
	if e.Full == nil {
		return prose.Headline{Lead: "No fit.", Text: prose.Refusal(e.Inspection)}, nil
	}
	if e.Segmentation.Changes() {
		details = append(details, prose.SegmentsHeadline(e.Segmentation).String())
	}
	details = append(details, prose.ShapeDetails(e.Inspection, e.Full)...)
	if either := prose.Either(e.Inspection, e.Full); either != "" {
		details = append(details, either)
	}
	return e.row.Headline, append(details, prose.Evidence(e.Full))
}

func (e examined) weaknesses() []string {
	if e.Full == nil {
		return nil
	}
	texts := slices.Clone(e.row.Caveats[len(prose.ShapeDetails(e.Inspection, e.Full)):])
	for _, w := range e.Full.Warnings {
		if prose.WorthSaying(w, e.Full) {
			texts = append(texts, w.Text())
		}
	}
	if e.Fit.Why != "" {
		texts = append(texts, e.Fit.Why)
	}
	return texts
}

// ofTrack sets out the report of a part that has only one.
func (m *maker) ofTrack(part source.Part) error {
	e, err := m.examine(part.Source, part.Chosen[0])
	if err != nil {
		return err
	}
	name := source.ShortNames([]string{part.Name})[0]
	m.Title = name + ", track " + show.Clean(e.Whole.ID)
	m.Subtitle = fmt.Sprintf("How one molecule moves: %s on %v. Brackets hold 95%% intervals.",
		show.Count(e.Used.Len(), "point"), e.Axis)
	top, details := e.answer()
	m.Answers, m.Details, m.Weaknesses = []prose.Headline{top}, details, e.weaknesses()
	for _, caveat := range prose.UnitCaveats(e.Whole.Units) {
		m.Weaknesses = append(m.Weaknesses, caveat.Text)
	}
	summary := e.summary(name)
	for _, note := range part.Notes() {
		summary.Notes = append(summary.Notes, note.Text)
	}
	estimates, err := m.trackSection("Raw against corrected", e)
	m.Sections = []section{estimates, summary}
	m.Methods = m.methodsOfTrack(part.Source, e)
	return err
}

// addOneTrack adds a track to the report of its file.
func (m *maker) addOneTrack(part source.Part) error {
	index := part.Longest(part.Chosen)
	heading := "The longest track: raw against corrected"
	if m.Shown != nil && *m.Shown != index {
		index, heading = *m.Shown, "One track: raw against corrected"
	}
	e, err := m.examine(part.Source, index)
	if err != nil {
		return err
	}
	s, err := m.trackSection(heading, e)
	top, details := e.answer()
	lead := fmt.Sprintf("Track %s has %s.", show.Clean(e.Whole.ID), show.Count(e.Used.Len(), "point"))
	s.Text = slices.Insert(s.Text, 0,
		strings.Join(slices.Concat([]string{lead, top.String()}, details, e.weaknesses()), " "))
	m.Sections = append(m.Sections, s)
	return err
}

func (m *maker) trackSection(heading string, e examined) (section, error) {
	s := section{Heading: heading}
	if e.Data != nil {
		s.Table = tableOf(record.SpellOut(record.Estimates(e.Inspection, e.Full)))
		s.Text = []string{
			"Raw is the maximum-likelihood fit of a molecule on a spring of stiffness κ. Corrected takes off the " +
				"bias that a short track puts into κ, and so into the corral's width L and its radius, L/√6. Best is " +
				"the estimate to quote. It stands in brackets unless a round corral is shown.",
		}
	}
	charts := drawing.NewSketch(e.Inspection).WithOutliers().Charts(e.Findings)
	path := described{charts.Trajectory,
		"The path about its centre, with the outline of each estimate. A ring has the radius L/√6, " +
			"and a hard wall is drawn where it stands."}
	if e.Data == nil {
		path.caption = "The path about its centre."
	}
	if len(path.Series) == 0 {
		path = described{charts.Position, "The position about its mean."}
	}
	f, err := m.illustrate("Track "+show.Clean(e.Whole.ID)+".", path,
		described{charts.MSD, "The mean squared displacement, with bars of one standard error, and the fitted curves."},
		described{drawing.Covariance(e.Inspection),
			"The variance S that the raw fit predicts for the error e of each next position, " +
				"against a running mean of e². If the model holds, that stays within the band 95% of the time."})
	s.Figures = []illustration{f}
	return s, err
}

// summary is the table of the track, which is in a file of the name.
func (e examined) summary(name string) section {
	u, r := e.Units(), &e.row
	time := show.Time(r.Units, r.Dt)
	noise, width, d := analysis.Undefined(), analysis.Undefined(), analysis.Undefined()
	if e.Full != nil {
		noise, width, d = e.Full.Best.Noise, e.Full.Quoted(motion.L), e.Full.Quoted(motion.D)
	}
	t := &table{
		Header: []string{
			"File", "Δt, " + time.Name, "Exposure, " + time.Name, "Pixel, nm", "Points", "Motion",
			"Loc. error, " + u.Length.Name, "L, " + u.Length.Name, "D, " + u.Diffusion.Name,
		},
		Rows: []row{{
			Name: name, Note: strings.Join(e.weaknesses(), " "),
			Cells: append(calibrationCells(time, r.Dt, r.Exposure, r.PixelSize), cell{Value: fmt.Sprint(r.N)},
				cell{Value: show.Motion(r.Motion())}, estimateCell(u.Length, noise), estimateCell(u.Length, width),
				estimateCell(u.Diffusion, d)),
		}},
	}
	return section{Heading: "The track", Table: t,
		Downloads: []download{csvOf("the fit", "track.csv", []record.Record{r})}}
}
