package ui

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// riddle is a kind of track that the practice may hide.
type riddle struct {
	name    string
	motion  model.Motion
	reading analysis.Motion
	// sign is what gives it away.
	sign string
}

var riddles = []riddle{
	{"a corral", model.OU, analysis.MotionCorral, "The MSD of a corral levels off, at L²/6 plus the noise."},
	{"free diffusion", model.Free, analysis.MotionFree,
		"The MSD of free diffusion rises with the slope 1 on these axes."},
	{"subdiffusion", model.Subdiffusion, analysis.MotionSubdiffusion,
		"Its MSD is a straight line here, of slope α under 1."},
	{"hop diffusion", model.MovingCorral, "hop_diffusion", "Its MSD levels off at the corral, and then rises again."},
	{"directed motion", model.Directed, analysis.MotionDirected, "Its MSD bends upward, toward the slope 2."},
}

// hiddenTrack returns the riddle of a seed, with its simulation.
func hiddenTrack(seed uint64) (riddle, model.Simulation) {
	random := rand.New(rand.NewPCG(seed, 0))
	between := func(lo, hi float64) float64 { return show.Round(lo*math.Pow(hi/lo, random.Float64()), 2) }
	r, sim := riddles[random.IntN(len(riddles))], param.PaperCase().Sim
	sim.Motion, sim.Seed, sim.N, sim.Noise = r.motion, seed, 1000, 0.02
	sim.L, sim.Alpha = between(0.2, 0.8), between(0.3, 0.6)
	sim.D = show.Round(between(10, 25)*sim.L*sim.L/12, 2)
	sim.DLong, sim.Velocity = sim.D/60, show.Round(3*math.Sqrt(sim.D), 2)
	return r, sim
}

// examined is a hidden track with all that is found of it.
type examined struct {
	in     *inspect.Inspection
	full   *analysis.Result
	charts drawing.Charts
}

// practice shows a simulated track, takes a guess, and then gives the truth and the evidence.
type practice struct {
	shell *shell

	close func()
	seed  uint64
	track derived[uint64, examined]
	list  list
	// answered means that the guess is in: the riddle under the cursor, and for a corral its width in µm.
	answered bool
	width    float64
	right    int
	tries    int
}

func newPractice(w *workspace, close func()) *practice {
	return &practice{
		shell: w.shell, close: close, seed: rand.Uint64(),
	}
}

// catchUp reports whether the practice goes on, which it does while it is visible.
func (p *practice) catchUp(visible bool) bool {
	if !visible {
		p.track.stop()
		return false
	}
	_, sim := hiddenTrack(p.seed)
	p.track.catchUp(p.shell, p.seed, func() func(context.Context, inspect.Work) (examined, error) {
		return func(ctx context.Context, _ inspect.Work) (e examined, err error) {
			src := source.Simulation("practice", param.Simulated{Sim: sim, Tracks: 1})
			// Its only error is a cancellation, which Analyze sees too.
			e.in, _ = inspect.Track(ctx, src, 0, model.XY, param.Settings{MaxLag: sim.N / 6})
			e.full, err = e.in.Analyze(ctx)
			if err == nil {
				e.charts = drawing.NewSketch(e.in).Charts(inspect.Findings{Full: e.full})
			}
			return e, err
		}
	})
	return true
}

func (p *practice) screen() screen {
	leave := bind("esc q", "esc", "leave", "leave the practice", just(func() { p.track.stop(); p.close() }))
	if p.answered {
		next := bind("enter space", "enter", "another track", "try another track", just(func() {
			p.seed, p.answered, p.list = p.seed+1, false, list{}
		}))
		return screen{actions: []action{next, leave}, draw: p.draw, subject: "practice"}
	}
	return screen{
		actions: append(listActions("choose", func(by int) { p.list.move(by, len(riddles)) }),
			on("enter", "answer", "give that answer", p.answer), leave),
		draw: p.draw, subject: "practice",
		hint: "Go by the shape of the MSD: does it level off, and does it rise again?",
	}
}

func (p *practice) answer() {
	reveal := func(width float64) {
		p.answered, p.width, p.tries = true, width, p.tries+1
		if truth, _ := hiddenTrack(p.seed); truth == riddles[p.list.cursor] {
			p.right++
		}
	}
	switch {
	case !p.track.of(p.seed):
	case !riddles[p.list.cursor].motion.HasCorrals():
		reveal(math.NaN())
	default:
		p.shell.ask("How wide is the corral? L in nm:", "",
			"The MSD levels off at about L²/6, and L is about the width of the cloud.", func(text string) error {
				width, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(text, "nm")), 64)
				if err != nil || !(width > 0 && width < 1e6) {
					return errors.New("expected a width in nm, such as 300")
				}
				reveal(width / 1000)
				return nil
			})
	}
}

// verdict sets the guess and the fit against the truth.
func (p *practice) verdict() []string {
	truth, sim := hiddenTrack(p.seed)
	th, e := p.shell.theme, p.track.value
	first := th.bold("Right:") + " it is " + truth.name
	if guess := riddles[p.list.cursor]; guess != truth {
		first = th.bold("No:") + " you said " + guess.name + ", and it is " + truth.name
	}
	if sim.Motion.HasCorrals() {
		first += ", with L = " + nm(sim.L)
	}
	first += "."
	if sim.Motion.HasCorrals() && show.Defined(p.width) {
		first += " Your L was off by " + show.Change(sim.L, p.width) + "."
	}
	found := "The fit says: " + prose.TrackHeadline(e.in, e.full).String() + " " + prose.Evidence(e.full)
	if e.full.Motion != truth.reading {
		found += " This track misleads the fit too."
	}
	return []string{first + " " + truth.sign, found}
}

func (p *practice) draw(body size) block {
	th, e := p.shell.theme, p.track.value
	charts := []chart.Chart{computing(chart.Chart{}), computing(chart.Chart{})}
	if p.track.of(p.seed) {
		charts = []chart.Chart{e.charts.Trajectory, logToggle(true).apply(e.charts.MSD)}
	}
	for i := range charts {
		charts[i] = dataAndFit(charts[i], p.answered)
	}
	top, bottom := body.cutTop(body.height - len(riddles) - 2)
	left, right := top.cutLeft(min(top.width/2, 2*top.height+6))
	plots := beside(th.chartPane(charts[0], left, false), th.chartPane(charts[1], right, false))
	if p.answered {
		title := fmt.Sprintf("You have %d of %d right", p.right, p.tries)
		return above(plots, th.pane(title, "", th.paragraphs(bottom.inner().width, p.verdict()...), bottom))
	}
	var names []string
	for _, r := range riddles {
		names = append(names, r.name)
	}
	return above(plots, p.list.menu(th, "This track is simulated. How does it move?", nil, names, p.answer, bottom))
}
