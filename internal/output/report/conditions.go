package report

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// ofConditions sets out one condition or more.
func (m *maker) ofConditions() error {
	c, err := m.compare()
	if err != nil {
		return err
	}
	m.work.Report("drawing")
	m.setAnswer(c)
	cells, err := m.cellFigures(c)
	if err != nil {
		return err
	}
	tracks, err := m.trackFigures(c)
	if err != nil {
		return err
	}
	m.Sections = append([]section{cells, tracks}, placeSections(c)...)
	m.Methods = m.methodsOfConditions(c)
	table := cellSection(c) // the comparison's memory is then free for the model that the one track needs
	if first := m.Conditions[0].Parts; len(m.Conditions) == 1 && len(first) == 1 {
		if err := m.addOneTrack(first[0]); err != nil {
			return err
		}
	}
	m.Sections = append(m.Sections, table)
	return nil
}

// compare leaves out any condition that cannot be measured, unless it is the last.
func (m *maker) compare() (*inspect.Comparison, error) {
	for {
		c, err := m.work.Compare(m.ctx, m.Conditions, m.axis, m.Settings)
		failed := new(inspect.ConditionError)
		if !errors.As(err, &failed) || len(m.Conditions) == 1 || errors.Is(err, inspect.ErrDepth) {
			return c, err
		}
		m.LeftOut = append(m.LeftOut, failed)
		m.Conditions = slices.Delete(m.Conditions, failed.Index, failed.Index+1)
	}
}

func (m *maker) setAnswer(c *inspect.Comparison) {
	var names []string
	var cells, tracks int
	for _, one := range c.Conditions {
		names = append(names, one.Name)
		cells, tracks = cells+one.InUse(), tracks+one.Tracks
		h := prose.MeasuredAnswer(c, one.Measurement)
		text := strings.Join(append([]string{h.Headline().Text}, h.Lines()[1:]...), " ")
		if len(c.Contrasts) == 0 {
			m.Answers = append(m.Answers, prose.Headline{Lead: h.Headline().Lead, Text: text})
		} else {
			m.Details = append(m.Details, fmt.Sprintf("%s (%s): %s", one.Name, show.Count(one.InUse(), "cell"), text))
		}
	}
	m.Title = names[0]
	if len(names) > 1 {
		m.Title = show.Listed(names[1:]) + " against " + names[0]
	}
	m.Subtitle = fmt.Sprintf("How the molecules move: %s in %s. Brackets hold 95%% intervals.",
		show.Count(tracks, "track"), show.Count(cells, "cell"))
	if selection := m.Selection.String(); selection != "" {
		m.Subtitle += " Selection: " + show.Stop(show.Clean(selection))
	}
	for _, contrast := range c.Contrasts {
		answer := prose.ContrastHeadline(c, contrast)
		for i, q := range prose.Differing(c, contrast) {
			if i > 0 {
				answer.Text += " Also, " + prose.Clause(c, contrast, q) + "."
			}
		}
		m.Answers = append(m.Answers, answer)
	}
	m.Weaknesses = prose.Texts(prose.Warnings(prose.ComparisonCaveats(c, c.Contrasts...)))
	if m.Selection.Filter.ByLength() {
		m.Weaknesses = append(m.Weaknesses, source.LengthWarning)
	}
}

func contrastTable(c *inspect.Comparison, contrast inspect.Contrast) *table {
	t := tableOf(record.DifferenceTable(c, contrast, record.NameCells))
	t.Caption = contrast.B.Name + " against " + contrast.A.Name
	for i, q := range prose.ShownQuantities(c) {
		term := prose.TermOf(c, q)
		t.Rows[i].Name = strings.TrimSuffix(show.Capital(term.Name)+", "+term.Unit.Name, ", ")
		t.Rows[i].Strong = contrast.Differences[q].Adjusted < prose.Level
	}
	return t
}

// cellFigures plots each main quantity, and gives the contrasts.
func (m *maker) cellFigures(c *inspect.Comparison) (section, error) {
	s := section{Heading: "Cell by cell"}
	var charts []described
	for _, q := range prose.MainQuantities(c) {
		charts = append(charts, described{Chart: drawing.Cells(c, q)})
	}
	f, err := m.illustrate("Each dot is a cell, and each square the value for its condition, with the 95% interval. "+
		"A cell has no dot for a quantity that its tracks cannot tell.", charts...)
	s.Figures = []illustration{f}
	for _, contrast := range c.Contrasts {
		s.Contrasts = append(s.Contrasts, contrastTable(c, contrast))
	}
	if len(c.Contrasts) > 0 {
		s.Notes = []string{"A fraction changes in percentage points, and a D, a length or a time by a factor. " +
			"The adjusted p allows for the number of tests, and a row is bold where that is under 0.05. " +
			prose.FamiliesNote}
	}
	for _, caveat := range slices.Concat(prose.ComparisonCaveats(c, c.Contrasts...), prose.ReadingNotes(c)) {
		if caveat.IsNote() && caveat.Kind != prose.CaveatCorralsBelow { // the answer says that
			s.Notes = append(s.Notes, caveat.Text)
		}
	}
	return s, err
}

// trackFigures shows what the numbers rest on.
func (m *maker) trackFigures(c *inspect.Comparison) (section, error) {
	s := section{Heading: "The tracks behind it"}
	all, err := m.illustrate("All tracks together.",
		described{drawing.Distributions(c), "The distribution of D, if each track is taken as free. " +
			"The lowest D stands for anything slower too."},
		described{drawing.ConditionMSDs(c), "The mean squared displacement, with bars of one standard error. It includes the " +
			"localization error, and its later lags come from the longest tracks only."})
	s.Figures = append(s.Figures, all)
	for i := 0; i < len(c.Conditions) && err == nil; i++ {
		one := c.Conditions[i]
		typical, lead := one.Typical(), prose.DescribeCondition(c, one)
		where := typical.Field(c.Axis)
		charts := []described{
			{drawing.ConditionJumps(c, one), "The distances that molecules go in one frame, against the fitted model."},
			{drawing.Map(where, drawing.StateLayer),
				"Where the molecules of " + typical.Name + " lie, by the state that its model gives most steps there. Any ring is a place that many share."},
			{drawing.ExampleTracks(where, c.Units.Length),
				"Its typical tracks in each state, moved apart: those of median spread, with up to 100 points."},
		}
		if checked := one.LeastSure(); checked.Checks != nil {
			charts = append(charts, described{drawing.Parts(checked.Checks, c.Units), "The answer of " + checked.Name +
				" on parts of its data, with 95% intervals. " + drawing.PartsKey(checked.Checks) +
				" A line follows a fraction through the movie."})
		}
		var f illustration
		f, err = m.illustrate(lead, charts...)
		s.Figures = append(s.Figures, f)
	}
	return s, err
}

// placeSections lists the places of each cell that has a map. There is one section, or none.
func placeSections(c *inspect.Comparison) []section {
	const mostRows = 40
	s := section{Heading: "The places", Text: []string{"These are the rings on the maps. " + prose.CrowdNote + " p allows for the search."}}
	for _, one := range c.Conditions {
		cell := one.Typical()
		listed := cell.Places[:min(len(cell.Places), mostRows)]
		if len(listed) == 0 {
			continue
		}
		t := tableOf(record.PlaceTable(listed, one.Pool))
		t.Caption = show.Clean(cell.Name)
		if len(listed) < len(cell.Places) {
			t.Caption += fmt.Sprintf(": the first %d of %d. corral places lists them all.", mostRows, len(cell.Places))
		}
		for k, p := range listed {
			_, t.Rows[k].Note = prose.PlaceDoubt(p)
		}
		s.Contrasts = append(s.Contrasts, t)
	}
	if s.Contrasts == nil {
		return nil
	}
	return []section{s}
}

// cellSection is the table of the cells.
func cellSection(c *inspect.Comparison) section {
	u, first := c.Units, c.Conditions[0]
	time := show.Time(first.Pool.Whole.Units, first.Dt)
	t := &table{Header: []string{
		"Cell", "Δt, " + time.Name, "Exposure, " + time.Name, "Pixel, nm", "Tracks", "Loc. error, " + u.Length.Name,
		"Bound, %", "In corrals, %", "Mobile, %", "L, " + u.Length.Name, "Mobile D, " + u.Diffusion.Name,
		"Dwell, " + u.Time.Name,
	}}
	for _, one := range c.Conditions {
		for i, own := range one.Cells {
			r := row{
				Name: own.Name, Marked: len(own.Apart) > 0 || own.Err != nil,
				Note: strings.Join(prose.Texts(prose.CellCaveats(c, own)), " "),
				Cells: slices.Concat(calibrationCells(time, own.Dt, own.Exposure, own.Source.PixelSize()),
					answerCells(u, own.Measurement)),
			}
			if i == 0 && len(c.Conditions) > 1 {
				r.Group = one.Name
			}
			t.Rows = append(t.Rows, r)
		}
		if len(one.Cells) > 1 {
			name := "Together"
			if one.InUse() >= population.FewestCells {
				name = "Mean"
			}
			t.Rows = append(t.Rows, row{
				Name: name, Strong: true, Cells: append(make([]cell, 3), answerCells(u, one.Measurement)...),
			})
		}
	}
	s := section{Heading: "The cells", Table: t,
		Downloads: []download{csvOf("the cells", "cells.csv", record.CellRows(c))}}
	if len(c.Contrasts) > 0 {
		s.Downloads = append(s.Downloads, csvOf("the comparisons", "comparisons.csv", record.DifferenceRows(c)))
	}
	return s
}

func calibrationCells(time show.Unit, dt, exposure, pixelSize float64) []cell {
	cells := []cell{{Value: time.Number(dt)}, {Value: time.Number(exposure)}, {Value: show.Number(1000 * pixelSize)}}
	if exposure == 0 {
		cells[1].Value = show.Undefined
	}
	return cells
}

func answerCells(u show.Units, m population.Measurement) []cell {
	percent := func(e analysis.Estimate) cell {
		if !show.Defined(e.Value + e.Lo + e.Hi) {
			return cell{Value: show.Undefined}
		}
		return cell{fmt.Sprintf("%.0f", 100*e.Value), fmt.Sprintf("(%.0f–%.0f)", 100*e.Lo, 100*e.Hi)}
	}
	a := m.Answer
	return []cell{
		{Value: fmt.Sprint(m.Tracks)}, estimateCell(u.Length, m.Noise), percent(a.Bound), percent(a.InCorrals),
		percent(a.Mobile), estimateCell(u.Length, a.L), estimateCell(u.Diffusion, a.MobileD),
		estimateCell(u.Time, a.Dwell),
	}
}

func estimateCell(unit show.Unit, e analysis.Estimate) cell {
	c := cell{Value: unit.Number(e.Value)}
	if !show.Defined(e.Value) && e.Lo > 0 {
		c.Value = "> " + unit.Number(e.Lo)
	}
	if show.Defined(e.Value) && (show.Defined(e.Lo) || show.Defined(e.Hi)) {
		c.Interval = "(" + unit.Interval(e.Interval) + ")"
	}
	return c
}
