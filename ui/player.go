package ui

import (
	"context"
	"fmt"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/prose"
)

// A replay has at most so many moments, and takes about so long.
const (
	mostMoments = 50
	playTime    = 5 * time.Second
)

// player covers the views while a track draws itself, and raw and corrected follow. It holds its last picture.
type player struct {
	*shell
	job job
	// replay is nil until its fits are in.
	replay *drawing.Film
	at     int
	moment drawing.Moment
}

func (o *openTrack) play() {
	in := o.fitter.scene.in
	if in.Data == nil {
		o.status = prose.Refusal(in)
		return
	}
	p := &player{shell: o.shell}
	o.overlay = p
	o.start(&p.job, func(ctx context.Context) func() {
		replay, err := in.Replay(ctx, mostMoments)
		if err != nil {
			return func() {} // it was cancelled
		}
		film := drawing.NewFilm(replay)
		return func() {
			p.replay = film
			p.showMoment(0, 0)
		}
	})
}

// showMoment draws moment i after a wait, and then goes on to the next.
func (p *player) showMoment(i int, wait time.Duration) {
	replay := p.replay
	if i == len(replay.Points) || p.overlay != p {
		return
	}
	p.start(&p.job, func(ctx context.Context) func() {
		due := time.After(wait)
		moment := replay.At(i)
		select {
		case <-due:
		case <-ctx.Done():
		}
		return func() {
			p.at, p.moment = i, moment
			p.showMoment(i+1, min(p.playTime/time.Duration(len(replay.Points)), 4*livePace))
		}
	})
}

func (p *player) stop() {
	p.job.stop()
	p.overlay = nil
}

func (p *player) screen() screen {
	return screen{
		actions: []action{bind("space", "any key", "stops", "", just(p.stop))},
		typed:   func(tea.Msg) { p.stop() },
		hint:    "A short track hugs its own mean, so raw κ is too high.",
		draw:    func(body size) block { return p.draw(body).onClick(func(int, int) { p.stop() }) },
	}
}

func (p *player) draw(body size) block {
	th, m := p.theme, p.moment
	if m.Correction == nil {
		return th.block([]string{" Fitting ever longer parts of the track…"}, body)
	}
	points := p.replay.Points
	progress := fmt.Sprintf("%d of %d points %s", points[p.at], points[len(points)-1],
		th.progress(float64(p.at+1)/float64(len(points))))
	top, rest := body.cutTop(2)
	words := summary{lead: m.Correction, answer: prose.Headline{Lead: "Playing:", Text: progress}}
	if p.at == len(points)-1 {
		words.answer.Lead = "Played:"
	}
	left, right := rest.cutLeft(min(2*rest.height, rest.width*9/20))
	upper, lower := right.cutTop((right.height + 1) / 2)
	return above(words.draw(th, top), beside(th.chartPane(m.Picture, left, false),
		above(th.chartPane(m.Kappa, upper, false), th.chartPane(m.Radius, lower, false))))
}
