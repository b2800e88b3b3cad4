package report

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/command"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Request says what a report is of.
type Request struct {
	// Conditions are as they were named. One that gave no track has an empty selection.
	Conditions []source.Condition
	Settings   param.Settings
	// Unread holds the error of each file that could not be read.
	Unread []error
	// Selection is what chose the tracks.
	Selection source.Selection
	// Shown, unless nil, is the index of the track that the report of one file shows. That is otherwise its longest.
	Shown *int
}

// ErrNoTracks is the failure of a request that has none.
var ErrNoTracks = errors.New("there is no track to report on")

// maker holds a report while it is made.
type maker struct {
	Request
	*Page
	ctx  context.Context
	work inspect.Work
	axis model.Axis
}

// Make analyzes the tracks, and sets out the page. A file or a condition that cannot
// be analyzed is named on it, and the rest go on. It fails if none is left, or if ctx is done.
func Make(ctx context.Context, w inspect.Work, r Request) (*Page, error) {
	m := &maker{Request: r, Page: &Page{Reference: reference}, ctx: ctx, work: w}
	m.Conditions = slices.Clone(r.Conditions)
	m.keepCommonUnits()
	if len(m.Conditions) == 0 {
		return nil, ErrNoTracks
	}
	m.axis = r.Settings.AxisAmong(source.CommonAxes(m.Conditions))
	m.setCommand(r.Conditions)
	m.setInputs()
	var err error
	if only := m.Conditions[0].Parts; len(m.Conditions) == 1 && only.Len() == 1 {
		err = m.ofTrack(only[0])
	} else {
		err = m.ofConditions()
	}
	if err != nil {
		return nil, err
	}
	m.Weaknesses = append(m.missing(), m.Weaknesses...)
	if first := r.Conditions[0].Label(); m.Conditions[0].Label() != first && len(m.Conditions) > 1 {
		m.Weaknesses = slices.Insert(m.Weaknesses, 0, show.Clean(fmt.Sprintf(
			"%s was named first and has no result, so the others are set against %s.", first, m.Conditions[0].Label())))
	}
	return m.Page, ctx.Err()
}

// keepCommonUnits leaves out the files whose units are not those of most, and then the conditions that have none.
// Of units that are as common, those of a calibrated file are kept.
func (m *maker) keepCommonUnits() {
	counts, common := map[model.Units]int{}, model.Units{Length: model.Micrometre, Time: model.Second}
	for _, c := range m.Conditions {
		for _, part := range c.Parts {
			counts[part.Units()]++
		}
	}
	for _, c := range m.Conditions {
		for _, part := range c.Parts {
			if counts[part.Units()] > counts[common] {
				common = part.Units()
			}
		}
	}
	var kept []source.Condition
	for _, c := range m.Conditions {
		own := source.Condition{Path: c.Path}
		for _, part := range c.Parts {
			if units := part.Units(); units != common {
				m.LeftOut = append(m.LeftOut,
					fmt.Errorf("%s: it is in %s, and the other files in %s; calibrate them alike",
						part.Name, show.UnitNames(units), show.UnitNames(common)))
			} else if len(part.Chosen) > 0 {
				own.Parts = append(own.Parts, part)
			}
		}
		isUnread := func(err error) bool { return strings.HasPrefix(err.Error(), c.Path+":") }
		if own.Parts != nil {
			kept = append(kept, own)
		} else if !c.Excluded && !slices.ContainsFunc(m.Unread, isUnread) {
			m.LeftOut = append(m.LeftOut, fmt.Errorf("%s: it has no tracks to report on", c.Label()))
		}
	}
	m.Conditions = kept
}

// setCommand takes the conditions as they were named. The page's own name is left
// out of the command, so that a page does not depend on where it is saved.
func (m *maker) setCommand(named []source.Condition) {
	flags := []string{"-o", "report.html"}
	if !m.work.Check {
		flags = append([]string{"--quick"}, flags...)
	}
	line, alike := command.OfConditions("report", named, m.Selection, m.Settings, m.axis, flags...)
	m.Command = command.Quoting{}.Text(line)
	if !alike {
		m.CommandCaveat = command.Different
	}
	if m.Conditions[0].Parts[0].File == nil {
		m.CommandCaveat = command.Samples
	}
}

// setInputs lists each file once.
func (m *maker) setInputs() {
	for _, c := range m.Conditions {
		for _, part := range c.Parts {
			if one := (input{show.Clean(part.Name), part.Checksum}); one.Checksum != "" && !slices.Contains(m.Inputs, one) {
				m.Inputs = append(m.Inputs, one)
			}
		}
	}
}

// missing names what is not in the results, and questions how the rest was chosen and calibrated.
func (m *maker) missing() (texts []string) {
	for _, err := range m.Unread {
		texts = append(texts, "Not read: "+show.Stop(show.Clean(err.Error())))
	}
	for _, err := range m.LeftOut {
		texts = append(texts, "Left out: "+show.Stop(show.Clean(err.Error())))
	}
	if m.Selection.Filter.ByLooks() {
		texts = append(texts, source.SelectionWarning)
	}
	for _, c := range m.Conditions {
		for _, part := range c.Parts {
			for _, doubt := range part.Doubts() {
				if !slices.Contains(texts, doubt) {
					texts = append(texts, doubt)
				}
			}
		}
	}
	return texts
}
