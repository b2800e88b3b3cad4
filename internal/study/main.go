// Command study measures the estimators on simulated tracks, prints the tables
// of docs/study.md, and exits with 1 if a target is missed.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
)

func main() {
	s := study{out: os.Stdout}
	flag.IntVar(&s.tracks, "tracks", 4000, "tracks in each case")
	flag.IntVar(&s.repeats, "repeats", 500, "repeats of each pooled case")
	flag.Uint64Var(&s.seed, "seed", 20261, "the first seed; each case takes the next")
	flag.IntVar(&s.files, "files", 100, "repeats of each case that is a whole file")
	only := flag.String("part", "",
		"only this part: corrals, motions, stretches, populations, files, conditions, shapes or cells")
	flag.Parse()
	s.run(*only)
	if len(s.missed) > 0 {
		fmt.Fprintf(os.Stderr, "Missed:\n%s\n", strings.Join(s.missed, "\n"))
		os.Exit(1)
	}
}

type study struct {
	out                    io.Writer
	tracks, repeats, files int
	seed                   uint64
	// tolerance widens every target by this many Monte Carlo standard errors,
	// for runs that are too small to judge. The published run has none.
	tolerance float64
	missed    []string
}

// run measures one part, or all if that is empty. Each part has its own seeds, so either way gives the same figures.
func (s *study) run(only string) {
	first := s.seed
	for i, part := range []struct {
		name string
		run  func()
	}{
		{"corrals", s.corrals}, {"motions", s.motions}, {"stretches", s.segments}, {"populations", s.populations},
		{"files", s.wholeFiles}, {"conditions", s.conditions}, {"shapes", s.shapes}, {"cells", s.randomCells},
	} {
		s.seed = first + 1000*uint64(i)
		if only == "" || only == part.name {
			part.run()
		}
	}
}

// seeded returns the simulation with fresh random numbers, in two dimensions. Δt is 25 ms unless it is set.
func (s *study) seeded(sim model.Simulation) model.Simulation {
	sim.Dt, sim.Seed, sim.Dims = cmp.Or(sim.Dt, 0.025), s.seed, 2
	s.seed++
	return sim
}

// repeat returns the outcomes of so many trials, on all cores.
func repeat[T any](trials int, trial func(i int) T) []T {
	outcomes, _ := work.Map(context.Background(), work.Pool{}, trials, trial) // it fails only when cancelled
	return outcomes
}

// analyzed returns the full result for some tracks.
func analyzed(axis model.Axis, options analysis.Options, tracks ...model.Track) analysis.Result {
	d, err := analysis.Prepare(axis, options, tracks...)
	if err != nil {
		return analysis.Result{Verdict: analysis.TooShort, PFit: math.NaN()}
	}
	r, _ := d.Analyze(context.Background()) // it fails only when cancelled
	return r
}

// analyze runs the case on fresh random numbers. Each of the trials pools that many tracks.
func (s *study) analyze(
	sim model.Simulation, options analysis.Options, axis model.Axis, trials, pooled int,
	vary func(i int, sim *model.Simulation),
) outcomes {
	sim = s.seeded(sim)
	sim.Dims = len(axis.Coordinates())
	return repeat(trials, func(trial int) analysis.Result {
		tracks := make([]model.Track, pooled)
		for i := range tracks {
			own := sim
			if vary != nil {
				vary(i, &own)
			}
			tracks[i] = own.Track(trial*pooled + i)
			for j := 0; pooled > 1 && j < tracks[i].Len(); j++ {
				tracks[i].Pos[model.X][j] += 20 * math.Sin(float64(i)) // scatter the centres
			}
		}
		return analyzed(axis, options, tracks...)
	})
}

func (s *study) single(sim model.Simulation, options analysis.Options) outcomes {
	return s.analyze(sim, options, model.X, s.tracks, 1, nil)
}

type outcomes []analysis.Result

// figure is a measurement in percent, with its Monte Carlo standard error.
// A fraction of some trials has their number instead.
type figure struct {
	value, stdErr float64
	trials        int
}

func measured(value, stdErr float64) figure { return figure{value: value, stdErr: stdErr} }

// allows reports whether a figure could come from a truth that lies from lo to hi, within so many standard errors.
// A fraction goes by the binomial distribution at that truth: its own error is greatest just where it is far off.
func (f figure) allows(lo, hi, errors float64) bool {
	nearest := min(max(f.value, lo), hi)
	if f.trials == 0 || errors == 0 || f.value == nearest {
		return math.Abs(f.value-nearest) <= errors*f.stdErr || f.value == nearest
	}
	law, count := distuv.Binomial{N: float64(f.trials), P: nearest / 100}, math.Round(f.value*float64(f.trials)/100)
	return min(law.CDF(count), law.Survival(count-1)) > distuv.UnitNormal.CDF(-errors)
}

func (o outcomes) share(holds func(analysis.Result) bool) figure { return share(o, holds) }

func share[T any](outcomes []T, holds func(T) bool) figure {
	n := float64(len(outcomes))
	p := float64(len(slices.DeleteFunc(slices.Clone(outcomes), func(o T) bool { return !holds(o) }))) / n
	return figure{value: 100 * p, trials: len(outcomes)}
}

// errors returns the sorted relative errors in percent, where they are defined.
func (o outcomes) errors(value func(analysis.Result) float64, truth float64) (errors []float64) {
	for _, r := range o {
		if v := value(r); !math.IsNaN(v) {
			errors = append(errors, 100*(v/truth-1))
		}
	}
	slices.Sort(errors)
	return errors
}

// hold formats a figure, and records a miss if it lies outside lo to hi.
func (s *study) hold(name string, f figure, lo, hi float64) string {
	if !f.allows(lo, hi, s.tolerance) {
		s.missed = append(s.missed, fmt.Sprintf("%s: %.2f is outside %g to %g", name, f.value, lo, hi))
		return fmt.Sprintf("**%.1f**", f.value)
	}
	return fmt.Sprintf("%.1f", f.value)
}

// plain formats a figure that is held to no target.
func plain(f figure) string { return fmt.Sprintf("%.1f", f.value) }

// holdIf is hold where a target applies.
func (s *study) holdIf(applies bool, name string, f figure, lo, hi float64) string {
	if applies {
		return s.hold(name, f, lo, hi)
	}
	return plain(f)
}

func (s *study) table(title string, columns ...string) {
	fmt.Fprintf(s.out, "\n### %s\n\n", title)
	s.row(columns...)
	fmt.Fprintf(s.out, "%s|\n", strings.Repeat("|---", len(columns)))
}

func (s *study) row(cells ...string) { fmt.Fprintf(s.out, "| %s |\n", strings.Join(cells, " | ")) }
