package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/internal/support/version"
	"github.com/corral/corral/model"
)

const reference = "C. P. Calderon, “Correcting for bias of molecular confinement parameters induced by " +
	"small-time-series sample sizes in single-molecule trajectories containing measurement noise”, " +
	"Phys. Rev. E 88, 012707 (2013). doi:10.1103/PhysRevE.88.012707"

// paragraph is some sentences.
type paragraph []string

// say adds one, or a few.
func (p *paragraph) say(text string) { *p = append(*p, text) }

func (p *paragraph) sayf(format string, args ...any) { p.say(fmt.Sprintf(format, args...)) }

func (p paragraph) String() string { return strings.Join(p, " ") }

// opening names the program, and what was analyzed.
func opening(what, verb string, src source.Source, axis model.Axis) paragraph {
	if src.File == nil {
		what += ", which corral simulated,"
	}
	along := "along " + axis.String()
	switch axis {
	case model.XY:
		along = "in x and y"
	case model.XYZ:
		along = "in x, y and z, with a localization error of its own along z,"
	}
	return paragraph{fmt.Sprintf("%s %s analyzed %s with corral (version %s).", what, verb, along, version.Text())}
}

// sayCamera takes a typical track, and the time between its points, the exposure
// and the pixel size in words. The last two may be empty.
func (m *maker) sayCamera(p *paragraph, typical model.Track, dt, exposure, pixel string) {
	units := typical.Units
	if pixel != "" {
		p.sayf("The pixel size was %s.", pixel)
	}
	if units.Length != model.Micrometre {
		p.sayf("Lengths are in the file's own unit (%s).", units.Length)
	}
	switch {
	case units.Time != model.Second:
		p.say("Times are in frames.")
	case !typical.WholeFrames():
		p.sayf("The points were unevenly spaced, about %s apart, and each was taken at its own time.", dt)
	case m.Settings.Window.Every > 1:
		p.sayf("One frame in %d was kept, so that the points were %s apart.", m.Settings.Window.Every, dt)
	default:
		p.sayf("The frame interval was %s.", dt)
	}
	if exposure == "" {
		p.say("Motion blur was not modelled, since no exposure was given.")
	} else {
		p.sayf("Motion blur was modelled with an exposure of %s.", exposure)
	}
}

// saySelection says which tracks and points were used, and names all that was left out.
func (m *maker) saySelection(p *paragraph, lone bool) {
	s, first := m.Selection, m.Conditions[0].Parts[0]
	if by := first.Reading.By; by != "" && !lone {
		p.sayf("Each value of the column “%s” was a condition, and each track had the value of its first point.",
			show.Clean(by))
	}
	var regions []string
	for _, r := range s.Regions {
		regions = append(regions, show.Clean(r.Words(show.Length(first.Units(), 100).Name)))
	}
	if regions != nil {
		p.sayf("Tracks were taken whole if they started in a region of interest (%s).", strings.Join(regions, "; "))
	}
	if frames := s.Frames.Words(); frames != "" {
		p.sayf("Only the points in the %s were used.", frames)
	}
	if len(s.Exclude) > 0 {
		p.sayf("These files, cells or tracks were left out by name: %s.", show.Clean(strings.Join(s.Exclude, ", ")))
	}
	if filter := s.Filter.String(); filter != "" {
		p.sayf("Only tracks that passed the filter “%s” were used.", show.Clean(filter))
	}
	if len(s.Tracks) > 0 && !lone {
		p.say("The tracks were chosen by name.")
	}
}

// sayPreparation says what was done to the tracks before any fit. dropped counts their outliers.
func (m *maker) sayPreparation(p *paragraph, dropped int, lone bool) {
	s := m.Settings
	m.saySelection(p, lone)
	if s.Window.HasFirst {
		p.sayf("Frames before number %s were left out.", show.Short(s.Window.First))
	}
	if s.Window.Points > 0 {
		p.sayf("No more than the first %s of a track were used.", show.Count(s.Window.Points, "point"))
	}
	if s.DropOutliers {
		p.sayf("Outliers, which are points far from their neighbours on both sides, were treated as gaps (%s).",
			show.Count(dropped, "point"))
	}
	switch {
	case s.Drift == param.SharedDrift:
		p.say("Any drift or turning that the tracks of a movie were found to share was removed.")
	case s.Drift == param.LinearDrift && lone:
		p.say("A straight line was fitted to the track and removed, as drift.")
	case s.Drift == param.LinearDrift:
		p.say("Any steady drift that the tracks of a movie were found to share was removed.")
	}
}

// noiseSource says where the localization error of some recordings came from. One that is fitted is so for all.
func noiseSource(length show.Unit, fitted string, options ...analysis.Options) string {
	first := options[0]
	switch {
	case slices.ContainsFunc(options, func(o analysis.Options) bool { return o.NoiseSource == analysis.NoiseFitted }):
		return "The localization error was " + fitted + "."
	case slices.ContainsFunc(options, func(o analysis.Options) bool { return o.NoiseSource == analysis.NoisePerPoint }):
		return "The localization error of each point was taken from its file."
	case slices.ContainsFunc(options, func(o analysis.Options) bool { return o.Noise != first.Noise }):
		return "The localization error was given for each file."
	}
	return "The localization error was fixed at " + length.Value(first.Noise) + "."
}

func (m *maker) methodsOfConditions(c *inspect.Comparison) string {
	var (
		counts          []string
		options         []analysis.Options
		dropped, tooFew int
	)
	first, u := c.Conditions[0], c.Units
	for _, one := range c.Conditions {
		count := show.Count(one.Tracks, "track") + " from " + show.Count(one.InUse(), "cell")
		if len(c.Conditions) > 1 {
			count = one.Name + ", " + count
		}
		counts, dropped = append(counts, count), dropped+one.Pool.DroppedCount
		tooFew += len(one.Cells) - one.InUse()
		for _, own := range one.Cells {
			options = append(options, own.Recordings[0].Options)
		}
	}
	p := opening("Single-molecule tracks of two points or more ("+strings.Join(counts, "; ")+")", "were",
		first.Cells[0].Source, c.Axis)
	m.sayCamera(&p, first.Pool.Whole, cmp.Or(prose.Span(c, prose.FrameIntervals, c.Conditions...), u.Time.Value(first.Dt)),
		prose.Span(c, prose.Exposures, c.Conditions...), prose.Span(c, prose.PixelSizes, c.Conditions...))
	m.sayPreparation(&p, dropped, false)
	if missing := len(m.Unread) + len(m.LeftOut) + tooFew; missing > 0 {
		p.sayf("Another %s could not be read, or held too little to count as a cell.", show.Count(missing, "file"))
	}
	p.sayModel(c)
	if count := m.Settings.Populations; count > 0 {
		p.sayf("The number of populations was fixed at %d.", count)
	}
	p.say(noiseSource(u.Length, "fitted for each cell", options...))
	p.sayf("Molecules with a diffusion coefficient under %s, or in a corral that could not be told from the "+
		"localization error, were counted as bound.", u.Diffusion.Value(first.Answer.BoundBelow))
	if depth := m.Settings.Depth; depth > 0 {
		p.sayf("Fractions are of the steps, corrected for molecules that leave a focal depth of %s.",
			u.Length.Value(depth))
	} else {
		p.say("Fractions are of the steps, with no correction for molecules that leave the focus.")
	}
	p.sayStatistics(c)
	return p.String()
}

func (p *paragraph) sayModel(c *inspect.Comparison) {
	var pooled int
	var sampled bool
	for _, one := range c.Conditions {
		sampled = sampled || one.Answer.Searched < one.Answer.Steps
		for _, own := range one.CellsInUse() {
			if own.Pooled {
				pooled++
			}
		}
	}
	p.say("The tracks of each cell were cut where their motion changed, and fitted by maximum likelihood as a mixture " +
		"over a fixed set of immobile, confined, subdiffusive, free and directed motions. Confinement in a corral was " +
		"modelled as an Ornstein–Uhlenbeck process seen with localization error, with a Kalman-filter likelihood " +
		"(Calderon, 2013). The corral's width L is √12 times the standard deviation of the position along one axis.")
	if pooled > 0 {
		p.sayf("%s too small to be fitted alone were pooled within their condition.", show.Count(pooled, "cell"))
	}
	if sampled {
		p.say("In large cells the mixture was fitted to a sample of the steps, and applied to all.")
	}
	p.sayf("Corrals were reported only where a likelihood-ratio test preferred them to any mixture of the other "+
		"motions. A cell's intervals come from the profile likelihood and the sampling error between tracks, and its "+
		"upper bound on corrals holds for widths under %s. Dwell times come from a hidden Markov model of switching.",
		c.Units.Length.Value(c.Conditions[0].Answer.CorralsBelow))
	if slices.ContainsFunc(c.Conditions, func(one *inspect.Condition) bool { return one.Answer.SharesCorrals() }) {
		p.say("Crowds of track starts were each fitted with one shared centre, and taken as corral places if that predicted " +
			"the later points better than any motion without a corral, at a false discovery rate of 5%. The other crowds " +
			"were then tested together. The steps in either count as in corrals.")
	}
	if c.Conditions[0].Typical().Checks != nil {
		p.say("Each cell's answer was checked on its early and late frames, without its longest tracks, on every second or " +
			"third frame, and against its jump distances and the correlation of its steps.")
	}
}

func (p *paragraph) sayStatistics(c *inspect.Comparison) {
	var byCell, byTrack, apart []string
	for _, one := range c.Conditions {
		if one.InUse() >= population.FewestCells {
			byCell = append(byCell, one.Name)
		} else {
			byTrack = append(byTrack, one.Name)
		}
		for _, own := range one.Cells {
			if len(own.Apart) > 0 {
				apart = append(apart, prose.CellName(c, one, own))
			}
		}
	}
	const (
		means = "are means over cells (geometric ones for D, L and the dwell time), with 95% confidence intervals " +
			"from the spread between cells, or from the cells' own intervals if those gave more"
		pooled = "are those of all steps together, with 95% confidence intervals from those of the cells"
	)
	switch {
	case byTrack == nil:
		p.sayf("Values %s.", means)
	case byCell == nil:
		p.sayf("Values %s.", pooled)
	default:
		p.sayf("Values for %s %s. Those for %s, with under three cells, %s.", show.Listed(byCell), means,
			show.Listed(byTrack), pooled)
	}
	if apart != nil {
		p.sayf("%s stood apart from the other cells (%s); none was excluded for that.",
			show.Count(len(apart), "cell"), show.Listed(apart))
	}
	if len(c.Contrasts) == 0 {
		return
	}
	tests, units := map[bool]int{}, map[bool]bool{}
	for _, contrast := range c.Contrasts {
		units[contrast.ByCell] = true
		for _, d := range contrast.Differences {
			if show.Defined(d.P) {
				tests[population.IsMain(d.Quantity)]++
			}
		}
	}
	unit := "the cell as the unit of repetition where both sides had three or more, and otherwise the track"
	if !units[false] {
		unit = "the cell as the unit of repetition"
	} else if !units[true] {
		unit = "the track as the unit of repetition"
	}
	p.sayf("Conditions were compared with %s by two-sided Welch's t-tests, on logarithms for D, L and the dwell time, "+
		"with %s.", c.Conditions[0].Name, unit)
	if slices.Contains(prose.Codes(prose.ComparisonCaveats(c, c.Contrasts...)), prose.CaveatAcquisition.Code()) {
		p.say("The cells were not all acquired alike, so where molecules switched between states, the " +
			"margins were widened by the bias that this can cause.")
	}
	p.sayf("P-values were adjusted by Holm's method over the %s of the fractions bound and in corrals, L, the mobile D "+
		"and the dwell time, and separately over the %s of other quantities.",
		show.Count(tests[true], "test"), show.Count(tests[false], "test"))
}

func (m *maker) methodsOfTrack(src source.Source, e examined) string {
	r := &e.row
	p := opening("One single-molecule track of "+show.Count(e.Used.Len(), "point"), "was", src, e.Axis)
	time, dt, exposure, pixel := show.Time(r.Units, r.Dt), r.Dt, "", ""
	if e.Data == nil { // the row then has the camera's
		dt *= float64(max(m.Settings.Window.Every, 1))
	}
	if r.Exposure > 0 {
		exposure = time.Value(r.Exposure)
	}
	if r.PixelSize > 0 {
		pixel = show.Length(r.Units, r.PixelSize).Value(r.PixelSize)
	}
	m.sayCamera(&p, e.Whole, time.Value(dt), exposure, pixel)
	m.sayPreparation(&p, e.DroppedCount, true)
	if e.Full == nil {
		p.say("It could not be fitted.")
		return p.String()
	}
	p.say("An Ornstein–Uhlenbeck process seen with localization error was fitted by its Kalman-filter likelihood " +
		"(the raw estimate), and the bias that a short track puts into its relaxation rate κ was removed (the " +
		"corrected estimate), following Calderon (2013).")
	if m.Settings.ZeroCentre {
		p.say("For those two, the centre was fixed at zero.")
	}
	p.say(noiseSource(e.Units().Length, "fitted", e.Options))
	p.say("The corral's width is L = √(12D/κ), and its radius L/√6. The best estimates are posterior medians under " +
		"the restricted likelihood, which integrates out the corral's centre, and intervals are 95% ones.")
	var motions []string
	for _, one := range motion.List() {
		if one.Round() || one.Principal != nil && len(e.Axis.Coordinates()) > 1 {
			motions = append(motions, one.Words.Label)
		}
	}
	p.sayf("The type of motion was chosen among %d models (%s) by likelihood ratios, with thresholds calibrated "+
		"by simulation.", len(motions), strings.Join(motions, ", "))
	if e.Full.Spread != nil {
		p.say("A hard wall was told from a harmonic well by the kurtosis of the positions.")
	}
	if e.Full.Wall == analysis.WallHard {
		p.say("D was then fitted with the Gaussian process that has the mean squared displacement between walls.")
	}
	return p.String()
}
