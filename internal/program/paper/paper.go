// Package paper recomputes the tables and figures of Calderon (2013), and sets
// them beside the published values.
//
// Start at [Run].
package paper

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
	"github.com/corral/corral/ui/plot"
)

const width = 80

// Run is one reproduction.
type Run struct {
	Trials int
	Seed   uint64
	Style  plot.Style
	ctx    context.Context
	lines  []string
}

// Write prints the reproduction, a section at a time.
func (r Run) Write(ctx context.Context, w io.Writer) error {
	r.ctx = ctx
	for _, section := range []func(){r.introduction, r.tables, r.figure1, r.figure2, r.figure3, r.figure4, r.appendix,
		r.directed} {
		r.lines = nil
		if section(); ctx.Err() != nil {
			return ctx.Err()
		}
		for i := range r.lines {
			r.lines[i] = strings.TrimRight(r.lines[i], " ")
		}
		if _, err := io.WriteString(w, strings.Join(r.lines, "\n")+"\n"); err != nil {
			return err
		}
	}
	return nil
}

func (r *Run) introduction() {
	r.say("C. P. Calderon (2013), “Correcting for bias of molecular confinement parameters induced by "+
		"small-time-series sample sizes in single-molecule trajectories containing measurement noise”, recomputed "+
		"from %d simulated tracks a case with seed %d. ± is our Monte Carlo standard error. OU and box share their "+
		"random numbers.", r.Trials, r.Seed)
}

func (r *Run) heading(text string) {
	text = r.Style.Spell(text)
	r.lines = append(r.lines, "", text, strings.Repeat("=", len([]rune(text))))
}

func (r *Run) say(format string, args ...any) {
	r.lines = append(append(r.lines, ""), show.Wrap(r.Style.Spell(fmt.Sprintf(format, args...)), width)...)
}

func (r *Run) table(left int, rows [][]string) {
	r.lines = append(append(r.lines, ""), show.Columns(rows, left, 2, r.Style.Spell)...)
}

func (r *Run) chart(c chart.Chart, height int) {
	r.say("%s, %s", c.Title, c.Y.Unit)
	r.lines = append(r.lines, plot.Render(c, width, height, r.Style)...)
	for _, line := range plot.LegendLines(c, r.Style, width-5) {
		r.lines = append(r.lines, "     "+line)
	}
}

// mainCase is the setting of the paper's figures.
func (r *Run) mainCase() model.Simulation {
	return model.Simulation{L: 0.4, D: 0.2, Noise: 0.05, Dt: 0.025, N: 100, Seed: r.Seed}
}

func (r *Run) trials(sim model.Simulation, method lab.Method) []lab.Trial {
	return each(r, sim, func(t model.Track) lab.Trial { return method.Run(r.ctx, t, model.X) })
}

// each applies f to every simulated track. Write notices a cancelled run.
func each[T any](r *Run, sim model.Simulation, f func(model.Track) T) []T {
	out, _ := work.Map(r.ctx, work.Pool{}, r.Trials, func(i int) T { return f(sim.Track(i)) })
	return out
}

func withError(mean, stdErr float64) string {
	if !show.Defined(mean + stdErr) {
		return show.Undefined
	}
	decimals := 1
	if stdErr > 0 {
		decimals = int(min(max(1-math.Floor(math.Log10(2*stdErr)), 1), 3))
	}
	return fmt.Sprintf("%.*f ± %.*f", decimals, mean, decimals, stdErr)
}
