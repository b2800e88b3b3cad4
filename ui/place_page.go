package ui

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
)

// placeBasis is one place of a cell's answer, counted from 0.
type placeBasis struct {
	cell   *inspect.Populations
	number int
}

// placePage shows one place of the open cell on the Track view, in that view's layout: its tracks about their shared
// centre, the cell's other places, its estimates beside raw and corrected, and its MSD.
type placePage struct {
	shell    *shell
	files    *openFiles
	exporter *exporter
	cell     *cellModel

	shown bool
	// leave goes to where it was opened from.
	leave func()
	// list has its cursor on the place.
	list    list
	visited derived[placeBasis, *inspect.Visited]
	plotFocus
}

// open shows place k, counted from 0.
func (p *placePage) open(k int, leave func()) {
	p.shown, p.list.cursor, p.leave, p.zoomed = true, k, leave, false
	p.shell.current, p.shell.cameFrom = p.shell.home, nil
}

// openFirst leads back to what is shown now.
func (p *placePage) openFirst() {
	if !p.shown {
		p.open(0, p.shell.wayBack())
	}
}

// back leaves the zoom, or else the place.
func (p *placePage) back() {
	if p.shown, p.zoomed = p.zoomed, false; !p.shown {
		p.leave()
	}
}

func (p *placePage) places() []population.Place {
	if found := p.cell.current(); found.Populations != nil {
		return found.Places
	}
	return nil
}

func (p *placePage) basis() placeBasis {
	return placeBasis{p.cell.current().Populations, p.list.cursor}
}

func (p *placePage) catchUp(visible bool) {
	if p.shown = p.shown && visible; !p.shown || len(p.places()) == 0 {
		p.visited.stop()
		return
	}
	p.step(0)
	basis := p.basis()
	p.visited.catchUp(p.shell, basis, func() func(context.Context, inspect.Work) (*inspect.Visited, error) {
		return func(ctx context.Context, _ inspect.Work) (*inspect.Visited, error) {
			return basis.cell.Visit(ctx, basis.number)
		}
	})
}

func (p *placePage) step(by int) { p.list.move(by, len(p.places())) }

func (p *placePage) ready() bool { return p.visited.of(p.basis()) }

// openTrack goes to the one that stays longest.
func (p *placePage) openTrack() {
	if !p.ready() {
		return
	}
	v := p.visited.value
	longest := slices.MaxFunc(v.Stays, func(a, b population.Stay) int { return a.To - a.From - b.To + b.From })
	_, index := v.Cell.Member(longest.Track)
	p.files.goTo(address{p.files.at.source, index})
	p.shown, p.shell.cameFrom = false, func() { p.shown = true }
	if p.shell.guide == nil { // in a lesson it leaves that
		p.shell.status = "esc goes back to the place."
	}
}

func (p *placePage) screen() screen {
	actions := slices.Concat([]action{
		bind("down up j k n p", "↑/↓", "place", "go to the next or the previous place (also j, k and n, p)",
			signed("up k p", 1, p.step)).moving(),
		on("enter", "a track", "look at the track that stays longest", p.openTrack),
		backAction(p.back),
		p.shell.detailsAction("cell", p.cell.summary),
	}, p.actions(2), p.exporter.exportActions(export{
		stem(p.files.source().Name) + "_places", p.ready, p.results,
		func() (chart.Chart, bool) { return drawing.PlaceCharts(p.visited.value)[p.focus], p.zoomed },
	}))
	s := screen{actions: actions, draw: p.draw, subject: cellSubject(p.files.cell())}
	if p.ready() && p.visited.value.Kind == population.PlaceCorral {
		s.hint = "A lone track must guess its centre, which is the bias. These share theirs."
	}
	return s
}

func (p *placePage) results() (out results, err error) {
	v, settings := p.visited.value, p.cell.answer.made.settings
	remarks := prose.PlaceDetails(v)
	if radii := prose.PlaceRadii(v); radii != nil {
		remarks = append(remarks, radii[0].String())
	}
	out.records = record.PlaceRows(v.Cell)
	out.figure = figure.Figure{
		Title: prose.PlaceHeadline(v.Number, v.Place, v.Cell.Pool.Units()).String(), Remarks: remarks,
		Charts: drawing.PlaceCharts(v), Origin: record.OriginOf(v.Cell.Pool),
	}
	out.commands = p.cell.current().chosen.commands("places", settings, param.Args(param.ForFile(), settings, param.Settings{})...)
	return out, nil
}

func (p *placePage) draw(body size) block {
	th, v := p.shell.theme, p.visited.value
	if !p.visited.known || v.Cell != p.cell.current().Populations {
		return th.pane("Places", "", th.paragraphs(body.inner().width, "", p.absence()), body)
	}
	charts := drawing.PlaceCharts(v)
	if p.zoomed {
		return p.pane(th, charts, p.focus, body)
	}
	s := summary{lead: prose.PlaceRadii(v), answer: prose.PlaceHeadline(v.Number, v.Place, v.Cell.Pool.Units())}
	for _, text := range prose.PlaceDetails(v) {
		s.remarks = append(s.remarks, remark{text: text})
	}
	lines := 3
	if p.shell.guide != nil || body.height < 15 {
		lines = 2
	}
	l := layOutFit(body, max(lines, s.height(th, body.width)))
	return l.arrange(s.draw(th, l.answer), p.pane(th, charts, 0, l.picture), p.pane(th, charts, 1, l.plots), p.drawList, p.drawEstimates)
}

// absence says why no place is shown.
func (p *placePage) absence() string {
	switch found := p.cell.current(); {
	case !p.cell.answer.of(p.cell.basis()) || len(p.places()) > 0:
		return "Looking for places…" + p.cell.answer.progress(p.shell.theme)
	case found.Populations == nil:
		return p.cell.summary().answer.String()
	default:
		return prose.PlacesLine(found.Populations)
	}
}

func (p *placePage) drawList(area size) block {
	length := p.visited.value.Cell.Pool.Units().Length
	var labels []string
	for k, one := range p.places() {
		kind := strings.TrimPrefix(prose.PlaceKind(one), "binding ")
		labels = append(labels, fmt.Sprintf("%-2d %s %s", k+1, kind, length.Value(one.L.Value)))
	}
	th := p.shell.theme
	return p.list.menu(th, show.Count(len(labels), "place")+", and L", nil, labels, p.openTrack, area)
}

func (p *placePage) drawEstimates(area size) block {
	th, v := p.shell.theme, p.visited.value
	if v.Kind != population.PlaceCorral {
		return th.pane("Estimates", "", th.paragraphs(area.inner().width, prose.CrowdNote), area)
	}
	table := record.PlaceEstimates(v)
	for j, ink := range []chart.Ink{chart.Raw, chart.Corrected, chart.Best} {
		table[0][1+j] = th.Paint(ink, table[0][1+j])
	}
	lines := th.roomyColumns(table, 1, area.inner().width)
	if widest(lines) > area.inner().width {
		table[0][2], table[0][4] = th.Paint(chart.Corrected, "corr."), "95%"
		lines = th.columns(table[:record.RowD], 1, 1)
	}
	footer := "raw and corrected: medians of " + show.Count(v.Fitted, "track")
	if v.Fitted == 0 {
		footer = "raw and corrected need longer tracks"
	}
	return th.pane("Estimates from single tracks, and from all", th.faint(footer), lines, area)
}
