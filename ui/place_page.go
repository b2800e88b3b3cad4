package ui

import (
	"context"
	"slices"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
)

// placeBasis is one place of a cell's answer, counted from 0.
type placeBasis struct {
	cell   *inspect.Populations
	number int
}

// placePage shows one place of the open cell: its tracks about their shared centre, and their MSD.
type placePage struct {
	shell    *shell
	files    *openFiles
	exporter *exporter
	cell     *cellModel

	close, reopen func()
	number        int
	visited       derived[placeBasis, *inspect.Visited]
	plotFocus
}

func newPlacePage(w *workspace, close, reopen func()) *placePage {
	return &placePage{shell: w.shell, files: &w.files, exporter: w.exporter, cell: &w.cell, close: close, reopen: reopen}
}

func (p *placePage) name() string { return "Place" }

func (p *placePage) places() []population.Place {
	if found := p.cell.current(); found.Populations != nil {
		return found.Places
	}
	return nil
}

func (p *placePage) basis() placeBasis { return placeBasis{p.cell.current().Populations, p.number} }

func (p *placePage) catchUp(visible bool) {
	if !visible || len(p.places()) == 0 {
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

func (p *placePage) step(by int) {
	if count := len(p.places()); count > 0 {
		p.number = (p.number + by + count) % count
	}
}

func (p *placePage) ready() bool { return p.visited.of(p.basis()) }

// openTrack goes to the one that stays longest.
func (p *placePage) openTrack() {
	if !p.ready() {
		return
	}
	v := p.visited.value
	longest := slices.MaxFunc(v.Stays, func(a, b population.Stay) int { return a.To - a.From - b.To + b.From })
	_, index := v.Cell.Member(longest.Track)
	p.files.goTo(place{p.files.at.source, index})
	p.shell.current, p.shell.cameFrom = p.shell.home, p.reopen
	p.shell.status = "esc goes back to the place."
}

func (p *placePage) screen() screen {
	actions := slices.Concat([]action{
		bind("right left l h", "←/→", "place", "go to the next or the previous place", signed("left h", 1, p.step)),
		on("enter", "a track", "look at the track that stays longest", p.openTrack),
	}, p.actions(2), []action{backAction(p.close)}, p.exporter.exportActions(export{
		stem(p.files.source().Name) + "_places", p.ready, p.results,
		func() (chart.Chart, bool) { return drawing.PlaceCharts(p.visited.value)[p.focus], p.zoomed },
	}))
	return screen{
		actions: actions, draw: p.draw, subject: cellSubject(p.files.cell()),
		hint: "A lone track must guess its centre, which is the bias. These share theirs.",
	}
}

func (p *placePage) results() (out results, err error) {
	v, settings := p.visited.value, p.cell.answer.made.settings
	out.records = record.PlaceRows(v.Cell)
	out.figure = figure.Figure{
		Title: prose.PlaceHeadline(v.Number, v.Place, v.Cell.Pool.Units()).String(), Remarks: prose.PlaceDetails(v),
		Charts: drawing.PlaceCharts(v), Origin: record.OriginOf(v.Cell.Pool),
	}
	out.commands = p.cell.current().chosen.commands("places", settings, param.Args(param.ForFile(), settings, param.Settings{})...)
	return out, nil
}

func (p *placePage) draw(body size) block {
	th, v := p.shell.theme, p.visited.value
	if len(p.places()) == 0 || !p.visited.known {
		text := "Looking for places…"
		if p.cell.drawn() && len(p.places()) == 0 {
			text = prose.PlacesLine(nil)
		}
		return th.pane("Places", "", th.paragraphs(body.inner().width, "", text), body)
	}
	charts := drawing.PlaceCharts(v)
	if p.zoomed {
		return p.pane(th, charts, p.focus, body)
	}
	s := summary{answer: prose.PlaceHeadline(v.Number, v.Place, v.Cell.Pool.Units())}
	for _, text := range append(prose.PlaceDetails(v), prose.PlacesLine(v.Cell.Places)) {
		s.remarks = append(s.remarks, remark{text: text, wraps: true})
	}
	top, rest := body.cutTop(4)
	left, right := rest.cutLeft(rest.width / 2)
	return above(s.draw(th, top), beside(p.pane(th, charts, 0, left), p.pane(th, charts, 1, right)))
}
