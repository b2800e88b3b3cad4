package ui

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/command"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// labView runs the estimators on many simulated tracks.
type labView struct {
	shell    *shell
	files    *openFiles
	fitter   *fitter
	exporter *exporter

	labSetup
	job    job
	asked  experiment
	run    labRun
	single derived[singleBasis, lab.Trial]
}

// labSetup is all that the user, or a lesson, has set in the Lab.
type labSetup struct {
	experiment
	list     list
	quantity lab.Quantity
	zoomed   bool
	// onTrack swaps the statistics for each estimator's answer on the open track.
	onTrack bool
	// adopted is the last simulation taken from the Track view.
	adopted model.Simulation
	// span, unless empty, holds the histograms' axis still.
	span chart.Range
}

func firstLabSetup() labSetup {
	s := labSetup{experiment: experiment{settings: param.Settings{Simulated: param.PaperCase()}, givenShare: 80}}
	s.settings.Tracks = 1000
	s.on[lab.Raw], s.on[lab.Corrected], s.on[lab.Best] = true, true, true
	return s
}

func newLabView(w *workspace) *labView {
	return &labView{
		shell: w.shell, files: &w.files, fitter: &w.fitter, exporter: w.exporter, labSetup: firstLabSetup(),
	}
}

func (v *labView) name() string { return "Lab" }

func (v *labView) purpose() string { return "estimators on simulated tracks" }

// option is a parameter of the Lab alone that takes one of some values.
func option[T comparable](name, help string, field *T, values []T, word func(T) string) param.Param {
	return param.Param{
		Name: name, Help: help,
		Show: func(*param.Settings, param.Context) string { return word(*field) },
		Step: func(_ *param.Settings, _ param.Context, notches int) {
			*field = values[(slices.Index(values, *field)+max(min(notches, 1), -1)+len(values))%len(values)]
		},
		Parse: func(_ *param.Settings, text string) error {
			var words []string
			for _, v := range values {
				words = append(words, word(v))
				if word(v) == text {
					*field = v
					return nil
				}
			}
			return errors.New("expected one of " + strings.Join(words, ", "))
		},
	}
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func (v *labView) controls() controls {
	toggle := func(name, help string, field *bool) param.Param {
		return option(name, help, field, []bool{false, true}, onOrOff)
	}
	var estimators []param.Param
	for e := range lab.Estimators {
		estimators = append(estimators, toggle(e.About().Name, e.About().Help, &v.on[e]))
	}
	common, rare := simulationParams(v.simulations()[0], v.shell.cfg.MostFrames)
	params := slices.Concat(common, param.Under("Estimators", estimators...), param.Under("Fit",
		param.MaxLag(),
		option("noise to give", "What the estimator “given noise” is told, as a fraction of the true noise.",
			&v.givenShare,
			[]int{0, 50, 80, 100, 120}, func(share int) string { return strconv.Itoa(share) + "%" }),
		option("axes", "Fit x alone, x and y together, which doubles the data, or all three.", &v.axis,
			[]model.Axis{model.X, model.XY, model.XYZ}, model.Axis.String),
		toggle("noise known", "Tell the likelihood fits the true noise, instead of fitting it.", &v.knownNoise),
		toggle("centre known", "Tell raw and corrected the true centre, which halves the bias.",
			&v.settings.ZeroCentre),
		option("trials", "The number of simulated tracks.", &v.settings.Tracks, []int{200, 1000, 5000}, strconv.Itoa),
	), without(rare, "dims"))
	adopt := func(s param.Settings) error {
		if err := s.Sim.Validate(); err != nil {
			return err
		}
		v.simulate(s.Sim)
		v.settings.MaxLag = s.MaxLag
		return nil
	}
	return controls{
		shell: v.shell, list: &v.list, params: params, settings: v.settings, adopt: adopt,
		context: param.Context{Lags: v.lags(v.settings.Sim.N)},
	}
}

func (v *labView) plots() []namedPlot {
	return []namedPlot{{"the histograms of the estimators, in the Lab", func() { v.shell.current = v }}}
}

func (v *labView) screen() screen {
	c := v.controls()
	actions := append(c.actions(),
		on("tab", "κ/L", "show κ or L", func() { v.quantity, v.span = 1-v.quantity, chart.Range{} }),
		on("t", "like my track", "take the Lab's settings from the open track", v.likeTrack),
		rare("set a spring and a box side by side, on the same random numbers", v.toggleVersus).about("OU versus wall"),
		rare("compare the estimators on the open track alone", func() { v.onTrack = !v.onTrack }),
		zoomAction("histograms", &v.zoomed),
		on("r", "", "reset the Lab", func() { v.labSetup = firstLabSetup() }),
		on("f", "", "save a figure of the histograms as SVG, PNG or PDF", func() {
			never := func() (chart.Chart, bool) { return chart.Chart{}, false }
			v.exporter.saveFigure("lab", export{ready: v.complete, results: v.results, zoomed: never})
		}).about("export figure"),
		on("c", "", "show the command that gives the raw, corrected and best fit of each trial",
			func() { v.shell.showCommands(v.commands(), "") }),
	)
	return c.screen(actions, v.draw)
}

func (v *labView) toggleVersus() {
	if m := v.settings.Sim.Motion; m == model.OU || m == model.Box {
		v.versus = !v.versus
	} else {
		v.shell.status = "Choose the model ou or box first."
	}
}

// likeTrack simulates tracks like the open one: its best estimate, length, timing, gaps and exposure.
func (v *labView) likeTrack() {
	in, full := v.fitter.scene.in, v.fitter.scene.current()
	switch {
	case in.Data == nil:
		v.shell.status = prose.Refusal(in)
		return
	case full == nil:
		v.shell.status = "The track is still being fitted. Try again in a moment."
		return
	case in.Whole.Units != metric:
		v.shell.status = "The Lab works in µm and s. Calibrate the file first, with :calibrate."
		return
	}
	frames := math.Round((in.Used.Frame[in.Used.Len()-1]-in.Used.Frame[0])*in.Used.Dt/in.Data.Dt()) + 1
	sim := v.settings.Sim
	sim.Motion, sim.FreeShare = model.OU, 0
	sim.L = show.Round(full.Best.L.Value, 3)
	sim.D = show.Round(full.Best.D.Value, 3)
	sim.Noise = show.Round(full.Best.Noise.Value, 3)
	sim.Dt, sim.Exposure, sim.Jump = in.Data.Dt(), min(in.Options.Exposure, in.Data.Dt()), 0
	sim.N = int(min(frames, float64(v.shell.cfg.MostFrames)))
	sim.Gaps = min(math.Round(100*(1-float64(in.Used.Len())/frames))/100, 0.9)
	takeShape(&sim, full)
	sim.NoiseZ = 0
	if in.Axis == model.XYZ {
		sim.NoiseZ = show.Round(full.NoiseZ.Value, 3)
	}
	if err := sim.Validate(); err != nil {
		v.shell.complain(err)
		return
	}
	v.simulate(sim)
	v.axis, v.knownNoise = model.X, in.Options.NoiseSource != 0
	if len(in.Axis.Coordinates()) > 1 {
		v.axis = in.Axis
	}
	v.shell.status = "Simulating the open track's best estimate. Its motion type is " + show.Motion(full.Motion) + "."
	if frames > float64(sim.N) {
		v.shell.status += fmt.Sprintf(" N is cut to the limit of %d.", sim.N)
	}
}

// takeShape gives a simulation the ellipse, the channel or the round wall that was found, if one was.
func takeShape(sim *model.Simulation, r *analysis.Result) {
	quoted := func(quantity string) float64 { return show.Round(r.Quoted(quantity).Value, 3) }
	switch {
	case r.Shape() == analysis.ShapeEllipse:
		sim.Motion, sim.L, sim.LLong = model.Ellipse, quoted(motion.ShortWidth), quoted(motion.LongWidth)
	case r.Motion == analysis.MotionChannel:
		sim.Motion, sim.L = model.Channel, quoted(motion.L)
	case r.Wall == analysis.WallHard:
		sim.Motion = model.Disc
	default:
		return
	}
	sim.D, sim.Noise = quoted(motion.D), show.Round(r.FitOf(r.Motion).Noise(), 3)
	if sim.Motion.HasDirection() {
		sim.Angle = math.Round(quoted(motion.Angle))
	}
}

// commands returns, for each simulation, the command that fits its trials.
func (v *labView) commands() (commands []command.Line) {
	options := v.method().Options
	for _, sim := range v.simulations() {
		src := source.Simulation("", param.Simulated{Sim: sim, Tracks: v.settings.Tracks})
		src.Calibration = param.Calibration{
			Exposure: options.Exposure, NoiseSource: options.NoiseSource, Noise: options.Noise,
		}
		settings := param.Settings{ZeroCentre: v.settings.ZeroCentre, Axis: v.axis, HasAxis: v.axis == model.XYZ}
		commands = append(commands,
			choice{Parts: source.Parts{{Source: src}}}.commands("fit", settings, "--format", "csv")...)
	}
	return commands
}
