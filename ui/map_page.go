package ui

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/analysis/field"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/ui/plot"
)

// mapPage shows one cell under its own answer. A box on it chooses a region, and the strip under it the frames.
type mapPage struct {
	shell     *shell
	files     *openFiles
	params    *parameters
	exporter  *exporter
	selection *selection
	cell      *cellModel
	place     *placePage

	close  func()
	layer  drawing.Layer
	zoomed bool
	window mapWindow
	strip  frameStrip
	// of tells the cells and their scales apart, so that the window of one is not taken for another's.
	of string
}

func newMapPage(w *workspace, close func()) *mapPage {
	p := &mapPage{
		shell: w.shell, files: &w.files, params: w.params, exporter: w.exporter, selection: w.selection, cell: &w.cell,
		place: w.place, close: close,
	}
	p.window.take, p.window.open = p.takeBox, p.openTrack
	p.strip.take = func(frames source.Frames) { p.shell.complain(p.selection.setFrames(frames)) }
	return p
}

func (p *mapPage) name() string { return "Map" }

func (p *mapPage) catchUp(visible bool) {
	if !visible {
		p.window.corner, p.strip.active, p.strip.marking = nil, false, false
		return
	}
	if !p.cell.showsOpenCell() {
		return
	}
	if cell := p.cell.field.value.Source; p.of != fmt.Sprint(cell.Label(), cell.LengthFactor()) {
		p.of = fmt.Sprint(cell.Label(), cell.LengthFactor())
		p.window.reset()
	}
}

func (p *mapPage) screen() screen {
	actions, hint := p.window.actions(), p.underCursor()
	if p.strip.active {
		actions, hint = p.strip.actions(), p.strip.hint()
	} else {
		actions = append(actions,
			on("enter", "look", "look at the place or the track under the cursor", p.openTrack),
			toggleAction("", "track under the cursor", p.toggleTrack))
	}
	remedies := slices.DeleteFunc(p.params.remedies(param.SharedDrift), func(a action) bool { return a.firstKey() == "=" }) // it zooms
	nextLayer := func(by int) { p.layer = (p.layer + drawing.Layer(by) + drawing.Layers) % drawing.Layers }
	actions = slices.Concat(actions, []action{
		on("T", offeredIf(!p.strip.active, "frames"), "choose frames on the strip, or go back to the map", p.toggleStrip).
			about("time movie selection"),
		bind("tab shift+tab", "tab", "", "show the states, the density or the local D", signed("shift+tab", 1, nextLayer)).
			each("show the next layer of the map"),
		on("r", "", "reset the cell's regions, and the frames", p.reset),
		on("z", "", "zoom the map to the whole screen, and back", func() { p.zoomed, p.strip.active = !p.zoomed, false }),
		backAction(p.back),
		p.shell.detailsAction("cell", p.summary),
	}, remedies, p.exporter.exportActions(export{
		stem(p.files.source().Name) + "_map", p.cell.ready, p.results,
		func() (chart.Chart, bool) { return drawing.Map(p.cell.field.value.Field, p.layer), p.zoomed },
	}))
	stated := cmp.Or(p.selection.statedWithFilter(), p.shell.theme.faint("Everything is selected. space draws a box, and T chooses frames."))
	if p.zoomed {
		stated = ""
	}
	return screen{actions: actions, draw: p.draw, hint: hint, stated: stated, subject: cellSubject(p.files.cell())}
}

// cellSubject names a cell for the corner of the screen.
func cellSubject(cell source.Source) string {
	return show.Shortened(source.ShortNames([]string{cell.Label()}), 24)[0]
}

// back drops what is half drawn, or else leaves the zoom or the page.
func (p *mapPage) back() {
	switch {
	case p.window.corner != nil || p.strip.marking:
		p.window.corner, p.strip.marking = nil, false
	case p.strip.active:
		p.strip.active = false
	case p.zoomed:
		p.zoomed = false
	default:
		p.close()
	}
}

func (p *mapPage) toggleStrip() {
	p.strip.active, p.strip.marking, p.window.corner, p.zoomed = !p.strip.active, false, nil, false
}

func (p *mapPage) reset() {
	p.shell.complain(errors.Join(p.selection.setRegions(false), p.selection.setFrames(source.Frames{})))
}

func (p *mapPage) takeBox(region source.Region, beside bool) {
	p.shell.complain(p.selection.setRegions(beside, region))
}

// nearest returns the track under the cursor, or one within a cell or two.
func (p *mapPage) nearest() (field.Track, bool) {
	const reach = 2.5 // widths of a cell
	if !p.cell.showsOpenCell() || p.window.PerCell == 0 {
		return field.Track{}, false
	}
	return p.cell.field.value.Nearest(p.window.cursor[0], p.window.cursor[1], reach*p.window.PerCell)
}

// withTrack uses the track under the cursor, or says that there is none.
func (p *mapPage) withTrack(use func(index int)) {
	if t, found := p.nearest(); found {
		use(t.Index)
	} else {
		p.shell.status = "No track lies under the cursor."
	}
}

// placeUnderCursor returns the index of the one whose ring or mark that is on, or -1. Within a wide ring it is on tracks.
func (p *mapPage) placeUnderCursor() int {
	if !p.cell.drawn() {
		return -1
	}
	return slices.IndexFunc(p.cell.field.value.Labelling.Places(), func(one population.Place) bool {
		from := math.Hypot(one.Centre[0]-p.window.cursor[0], one.Centre[1]-p.window.cursor[1])
		return from < one.Reach()+1.5*p.window.PerCell && from > one.Reach()-4*p.window.PerCell
	})
}

func (p *mapPage) openTrack() {
	if k := p.placeUnderCursor(); k >= 0 {
		p.place.open(k, p.shell.wayBack())
		return
	}
	p.withTrack(func(index int) {
		p.files.goTo(address{p.files.at.source, index})
		p.shell.current, p.shell.cameFrom = p.shell.home, p.shell.wayBack()
		p.shell.status = "esc goes back to the map."
	})
}

func (p *mapPage) toggleTrack() { p.withTrack(p.selection.toggleTrack) }

// underCursor says where that is, and which track lies there.
func (p *mapPage) underCursor() string {
	if p.window.PerCell == 0 || p.cell.chart(p.layer).Map == nil {
		return ""
	}
	x, y := p.window.rounded(p.window.cursor)
	text := fmt.Sprintf("x %s, y %s %s", show.Exact(x), show.Exact(y), show.Length(p.files.source().Units(), 100).Name)
	if p.window.corner != nil {
		return text + ". Move to the other corner: space takes the box, & adds it."
	}
	if k := p.placeUnderCursor(); k >= 0 {
		cell := p.cell.current()
		return prose.PlaceHeadline(k+1, cell.Places[k], cell.Pool.Units()).String()
	}
	t, found := p.nearest()
	if !found {
		return text
	}
	src := p.files.source()
	id, points := src.Outline(t.Index)
	about := []string{show.Count(points, "point")}
	if src.Excludes(t.Index) {
		about = append(about, "left out")
	} else if state := p.cell.field.value.Labelling.State(t.Index).String(); state != "" {
		about = append(about, "mostly "+strings.Replace(state, "corral", "in a corral", 1))
	}
	return fmt.Sprintf("%s · track %s: %s", text, record.Label(id), strings.Join(about, ", "))
}

func (p *mapPage) results() (out results, err error) {
	found := p.cell.answer.value
	if p.cell.answer.err != nil {
		return out, p.cell.answer.err
	}
	out.records = []record.Record{record.NewFileRow(found.Populations)}
	out.figure = figure.OfMaps(p.cell.field.value.Field, found.Populations,
		drawing.StateLayer, drawing.DensityLayer, drawing.DiffusionLayer)
	flags := append(cellFlags(p.files, p.cell.answer.made.settings), "--summary")
	out.commands = found.chosen.commands("populations", p.cell.answer.made.settings, flags...)
	out.caveat = "corral label, with the same selection, gives the state of every point."
	return out, nil
}

// cellFlags returns those that give each cell of the open files its own answer.
func cellFlags(files *openFiles, s param.Settings) []string {
	flags := param.Args(param.ForPopulations(), s, param.Settings{})
	if slices.ContainsFunc(files.sources, func(src source.Source) bool { return src.File != nil && src.File.Cells != nil }) {
		flags = append(flags, "--cells")
	}
	return flags
}

func (p *mapPage) summary() summary { return p.cell.summary() }

// summary words the open cell's answer, or says why there is none.
func (m *cellModel) summary() summary {
	found, calibration := m.current(), m.selection.calibrator.calibrationRemarks()
	switch {
	case m.selection.files.cell().CellExcludedAs() != nil:
		return summary{answer: prose.Headline{Text: "This cell is left out."}}
	case found.Populations != nil:
		answer := prose.AnswerOf(found.Populations)
		return cellSummary(answer, answer.Caveats(), calibration, nil)
	case m.answer.of(m.basis()):
		return summary{answer: prose.Headline{Text: show.Sentence(m.answer.err)}, remarks: calibration}
	}
	return summary{answer: prose.Headline{Lead: "Overall:", Text: "updating" + m.answer.progress(m.shell.theme)}}
}

func (p *mapPage) draw(body size) block {
	if p.zoomed {
		return p.drawMap(body)
	}
	th := p.shell.theme
	top, rest := body.cutTop(2 + body.height/36)
	area, strip := rest.cutTop(rest.height - 1)
	frames := th.block(nil, strip)
	if p.cell.showsOpenCell() {
		frames = p.strip.draw(th, p.cell.field.value.Field, p.files.selection.Frames, strip.width)
	}
	return above(p.summary().draw(th, top), p.drawMap(area), frames)
}

func (p *mapPage) drawMap(area size) block {
	th, c := p.shell.theme, p.cell.chart(p.layer)
	if c.Map == nil {
		return th.chartPane(chart.Chart{Title: "Map", Empty: c.Empty}, area, false)
	}
	p.window.show(c.Map, area.inner())
	view, src := plot.ViewOf(c, p.window.Viewport), p.files.source()
	view.Boxes = p.window.withBox(drawing.Boxes(src.Regions(src.CellOf(p.files.at.index))))
	if !p.strip.active {
		view.Cursor = &p.window.cursor
	}
	more := th.faint(" · tab shows " + [...]string{"the density", "the local D", "the states"}[p.layer])
	if !p.cell.drawn() {
		more = th.faint(" · updating")
	} else if p.cell.field.value.Labelling == nil {
		more = ""
	}
	return th.mapPane(c, view, area, false, more).onMouse(func(msg tea.MouseMsg, x, y int) {
		p.strip.active = false
		p.window.point(msg, x-1, y-1)
	})
}
