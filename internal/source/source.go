// Package source opens what the user names: files, folders, standard input and the samples.
//
// Start at [Opener.Open], which gives a [Source]: a file with its calibration. A [Selection] chooses among
// its tracks, by way of scope.go, and split.go parts them into cells and conditions. movie.go and model.go keep what is worked out from all of them.
package source

import (
	"math"
	"slices"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
)

// Stdin is the name of standard input.
const Stdin = "-"

// Source is a file of tracks, or a simulation that stands for one.
type Source struct {
	Name string
	// File is nil for a simulation. Reading says how it was read.
	File    *trackfile.File
	Reading trackfile.Options
	// Digest is the size and the CRC-32 of the file as it was read.
	Digest string
	// Checksum is its SHA-256, if the opener was asked for that.
	Checksum string
	// Calibration overrides or completes what the file says of itself.
	Calibration param.Calibration
	param.Simulated
	// About says what a sample teaches.
	About string

	// scope is nil unless a selection is in force.
	scope *scope
	only  only
	cache *cache
}

// Len returns the number of tracks.
func (s Source) Len() int {
	if s.File == nil {
		return s.Tracks
	}
	return s.File.Len()
}

// Track returns track i. A simulation makes it anew each time.
func (s Source) Track(i int) model.Track {
	if s.File == nil {
		return s.Sim.Track(i)
	}
	return s.File.Track(i)
}

// Simulation returns a source that makes its tracks.
func Simulation(name string, s param.Simulated) Source {
	return Source{Name: name, Simulated: s, cache: new(cache)}
}

// Like returns a track with the source's axes, units and Δt, before calibration. It costs next to nothing.
func (s Source) Like() model.Track {
	s.Sim.N, s.Sim.Motion = 1, model.Free
	t := s.Track(0)
	return t.Part(0, min(t.Len(), 2))
}

// Units returns those of its tracks, once they are calibrated.
func (s Source) Units() model.Units { return s.Calibration.Apply(s.Like()).Units }

// Axes returns those that the source can be fitted on. If all its tracks
// move along only one of x and y, as those of a kymograph do, it lacks the other and xy.
func (s Source) Axes() []model.Axis {
	axes := param.AxesOf(s.Like())
	if s.File == nil || !slices.Contains(axes, model.XY) {
		return axes
	}
	moves := func(a model.Axis) bool {
		for i := range s.Len() {
			pos := s.Track(i).Pos[a]
			if slices.ContainsFunc(pos, func(v float64) bool { return v != pos[0] }) {
				return true
			}
		}
		return false
	}
	c := &s.cache.moves
	c.once.Do(func() { c.x, c.y = moves(model.X), moves(model.Y) })
	return slices.DeleteFunc(axes, func(a model.Axis) bool {
		return c.x != c.y && (a >= model.XY || a == model.X && !c.x || a == model.Y && !c.y)
	})
}

// id returns that of track i. It costs next to nothing.
func (s Source) id(i int) string {
	s.Sim.N, s.Sim.Motion = 1, model.Free
	return s.Track(i).ID
}

// Outline returns the ID of track i and its number of points in the selection's frames. For a
// long simulation with gaps that may be only the expected one, which costs next to nothing.
func (s Source) Outline(i int) (id string, points int) {
	if s.File != nil || s.Sim.Gaps > 0 && s.Sim.N <= 2000 || s.Selection().Frames != (Frames{}) {
		t := s.InFrames(i)
		return t.ID, t.Len()
	}
	return s.id(i), int(float64(s.Sim.N) * (1 - s.Sim.Gaps))
}

// Notes returns the file's notes, safe to print, less those that its calibration has answered,
// and with any that the calibration gives rise to.
func (s Source) Notes() (notes []trackfile.Note) {
	if s.File == nil {
		return nil
	}
	c, like := s.Calibration, s.Like()
	scaled := c.PixelSize > 0 || c.Unit != ""
	answered := map[trackfile.NoteKind]bool{
		trackfile.NoteInterval: c.Dt > 0, trackfile.NoteLength: scaled, trackfile.NoteZStep: c.ZStep > 0,
	}
	for _, n := range s.File.Remarks {
		if !answered[n.Kind] {
			notes = append(notes, trackfile.Note{Kind: n.Kind, Text: show.Clean(n.Text), Advice: show.Clean(n.Advice)})
		}
	}
	notes = append(notes, s.faultNotes()...)
	add := func(applies bool, text string) {
		if applies {
			notes = append(notes, trackfile.Note{Text: text})
		}
	}
	forSigma := c.PixelSize > 0 && like.SigmaUnit == model.Pixel
	add(forSigma, "The positions state their unit, so the pixel size is applied to the uncertainty alone.")
	add(scaled && !forSigma && like.Units.Length == model.Micrometre,
		"The file states its own length unit, which the one that you gave replaces.")
	add(c.PixelSize > 0 && c.ZStep == 0 && like.ZUnit == model.Micrometre,
		"z has a unit of its own, so the pixel size leaves it alone.")
	uneven := (c.Dt > 0 || c.Exposure > 0) && s.uneven()
	add(uneven && c.Dt > 0, "The Δt that you gave replaces the file's uneven times: each step is rounded to "+
		"whole frames.")
	add(uneven && c.Dt == 0, "The times are uneven, so where a step is shorter than the exposure, the track's "+
		"shortest step is taken as the exposure.")
	return notes
}

// uneven reports whether some point lies between two frames.
func (s Source) uneven() bool {
	for i := range s.Len() {
		if !s.Track(i).WholeFrames() {
			return true
		}
	}
	return false
}

// PixelSize returns the size of a pixel that is in force, or NaN if there is none.
func (s Source) PixelSize() float64 {
	switch {
	case s.Calibration.PixelSize > 0:
		return s.Calibration.PixelSize
	case s.File != nil && s.File.PixelSize > 0 && s.Calibration.Unit == "":
		return s.File.PixelSize
	}
	return math.NaN()
}

// Truth returns the simulation behind the source, or nil if there is none or it is recalibrated.
func (s Source) Truth() *model.Simulation {
	if c := s.Calibration; s.File != nil || c.PixelSize != 0 || c.Unit != "" || c.Dt != 0 {
		return nil
	}
	return &s.Sim
}

// JointName names sources that are pooled together.
func JointName(sources []Source) string {
	if len(sources) == 1 {
		return sources[0].Name
	}
	return show.Count(len(sources), "file")
}
