package ui

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
)

// cellBasis is all that the answer of one cell depends on.
type cellBasis struct {
	cell     source.Identity
	filter   string
	settings param.Settings
}

func (sel *selection) cellBasis(cell source.Source) cellBasis {
	return cellBasis{cell.Identity(), sel.plainFilter().String(), sel.splitBasis().settings}
}

// plainlyFiltered returns a source under the table's filter too, unless that goes by looks.
func (sel *selection) plainlyFiltered(src source.Source) source.Source {
	s := src.Selection()
	s.Filter = sel.plainFilter()
	return src.Under(s)
}

// answerOf fits the model of one cell's own tracks.
func answerOf(ctx context.Context, work inspect.Work, cell source.Source, s param.Settings) (found split, err error) {
	found.chosen.Parts = source.Parts{cell.Part()}
	if cell.CellExcludedAs() != nil {
		return found, errors.New("this cell is left out")
	}
	if found.chosen.Len() == 0 {
		return found, cmp.Or(cell.Emptiness(), errNoTracks)
	}
	found.Populations, err = work.Answer(ctx, found.chosen.Parts, s.AxisAmong(cell.Axes()), s)
	return found, err
}

// mapBasis is all that the map of a cell depends on.
type mapBasis struct {
	cellBasis
	// model is nil until there is one. The tracks that are shown go by the rest.
	model   *inspect.Populations
	byLooks *int
}

// mapped is a field, with a chart of each layer.
type mapped struct {
	*inspect.Field
	charts [drawing.Layers]chart.Chart
}

// cellModel is the model and the map of the open track's cell. The table, the cells and the map's own page all show it.
type cellModel struct {
	shell     *shell
	selection *selection
	answer    derived[cellBasis, split]
	field     derived[mapBasis, mapped]
	checker   checker
}

func (m *cellModel) basis() cellBasis { return m.selection.cellBasis(m.selection.files.cell()) }

// keepUp works on both while they are wanted. The answer waits while another job may be making the same model.
func (m *cellModel) keepUp(wanted, wait bool) {
	basis, cell := m.basis(), m.selection.files.cell()
	if !wanted {
		m.answer.stop()
		m.field.stop()
		m.checker.stop()
		return
	}
	if wait {
		m.answer.stop()
	} else {
		m.answer.catchUp(m.shell, basis, func() func(context.Context, inspect.Work) (split, error) {
			cell := m.selection.plainlyFiltered(cell)
			return func(ctx context.Context, work inspect.Work) (split, error) {
				return answerOf(ctx, work, cell, basis.settings)
			}
		})
	}
	if wait || !m.field.of(m.mapBasis()) {
		m.checker.stop()
	} else {
		m.checker.keepUp(m.shell, m.current().Populations)
	}
	// The old picture of the same cell stays up until the new model is in.
	if m.answer.of(basis) || !m.showsOpenCell() || m.field.value.Labelling == nil {
		m.drawMap(cell)
	}
}

// current returns the answer if it is that of the cell and the settings in force. Its model may be nil.
func (m *cellModel) current() split {
	if !m.answer.of(m.basis()) || m.answer.err != nil {
		return split{}
	}
	return m.answer.value
}

func (m *cellModel) mapBasis() mapBasis {
	basis := mapBasis{cellBasis: m.basis(), model: m.current().Populations}
	if c := m.selection.catalog; c.by.members != nil || c.by.filter.ByLooks() {
		basis.byLooks = c.shown
	}
	return basis
}

func (m *cellModel) drawMap(cell source.Source) {
	basis := m.mapBasis()
	if basis.byLooks != nil && m.field.job.running() { // results come in faster than a large map is made
		return
	}
	m.field.catchUp(m.shell, basis, func() func(context.Context, inspect.Work) (mapped, error) {
		cell, shown := m.selection.plainlyFiltered(cell), m.shownInTable(basis)
		return func(context.Context, inspect.Work) (out mapped, _ error) {
			part := cell.Part()
			part.Chosen = slices.DeleteFunc(part.Chosen, func(i int) bool { return shown != nil && !shown[i] })
			var labelling *inspect.Labelling
			if basis.model != nil {
				labelling = basis.model.Labelling()
			}
			out.Field = inspect.NewField(part, labelling)
			for layer := range drawing.Layers {
				out.charts[layer] = keepingLastPicture(drawing.Map(out.Field, layer))
			}
			return out, nil
		}
	})
}

// shownInTable marks the tracks of the open source that the table lists, if it chooses them by their looks.
func (m *cellModel) shownInTable(basis mapBasis) (shown []bool) {
	if basis.byLooks == nil {
		return nil
	}
	c, files := m.selection.catalog, m.selection.files
	shown = make([]bool, files.source().Len())
	for _, i := range c.order {
		if l := c.listings[i]; l.source == files.at.source {
			shown[l.index] = true
		}
	}
	return shown
}

// showsOpenCell reports whether the map is of that, though perhaps under other settings.
func (m *cellModel) showsOpenCell() bool {
	cell := m.selection.files.cell()
	shown := m.field.value.Field
	return m.field.known && shown.Source.File == cell.File && shown.Source.Label() == cell.Label() &&
		shown.Source.Simulated == cell.Simulated
}

// drawn reports whether the answer and the map are both in, and ready whether the checks are too.
func (m *cellModel) drawn() bool { return m.answer.of(m.basis()) && m.field.of(m.mapBasis()) }

func (m *cellModel) ready() bool { return m.drawn() && m.checker.done(m.current().Populations) }

// chart returns a layer of the open cell's map, or one that stands in for it.
func (m *cellModel) chart(layer drawing.Layer) chart.Chart {
	if !m.showsOpenCell() {
		return chart.Chart{Title: "Map", Empty: "Computing…"}
	}
	return m.field.value.charts[layer]
}

// keepingLastPicture spares a map its drawing while its window stays as it is. Only the UI loop may then draw it.
func keepingLastPicture(c chart.Chart) chart.Chart {
	if c.Map == nil {
		return c
	}
	var last chart.Picture
	draw := c.Map.Draw
	c.Map.Draw = func(x, y chart.Range, columns, rows int) chart.Picture {
		if last.X != x || last.Y != y || last.Columns != columns || last.Rows != rows {
			last = draw(x, y, columns, rows)
		}
		return last
	}
	return c
}
