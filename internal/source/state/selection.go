package state

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
)

// Selection is what was chosen of one file, with the focal depth and the threshold for bound.
type Selection struct {
	// Regions are as the flag takes them, but in the file's lengths before any calibration, so that they outlast one.
	Regions []string `json:"regions,omitempty"`
	Frames  string   `json:"frames,omitempty"`
	// Exclude holds the names of cells, conditions and tracks. LeftOut means that the whole file is.
	Exclude []string `json:"exclude,omitempty"`
	LeftOut bool     `json:"left_out,omitempty"`
	// Depth is in µm, and BoundBelow in the units of the results.
	Depth      float64 `json:"depth,omitempty"`
	BoundBelow float64 `json:"bound_below,omitempty"`
}

// IsZero reports whether it holds nothing.
func (s Selection) IsZero() bool {
	return len(s.Regions)+len(s.Exclude) == 0 && s.Frames == "" && !s.LeftOut && s.Depth == 0 && s.BoundBelow == 0
}

// SelectionOf returns what is to be remembered of a source under its selection and some settings.
func SelectionOf(src source.Source, settings param.Settings) Selection {
	own := src.OwnSelection()
	s := Selection{Frames: own.Frames.String(), Depth: settings.Depth, BoundBelow: settings.BoundBelow}
	for _, r := range own.Regions {
		s.Regions = append(s.Regions, r.Scaled(1/src.LengthFactor()).String())
	}
	s.LeftOut = slices.Contains(own.Exclude, src.Name)
	s.Exclude = slices.DeleteFunc(own.Exclude, func(name string) bool { return name == src.Name })
	return s
}

// parse returns its regions and its frames.
func (s Selection) parse() (out source.Selection, err error) {
	out.Frames, err = source.ParseFrames(cmp.Or(s.Frames, ":"))
	for _, text := range s.Regions {
		region, failure := source.ParseRegion(text)
		out.Regions, err = append(out.Regions, region), cmp.Or(err, failure)
	}
	if s.Depth < 0 || s.BoundBelow < 0 {
		err = errors.New("a setting is negative")
	}
	return out, err
}

// Restored is what some files that are open together remember.
type Restored struct {
	source.Selection
	Depth, BoundBelow float64
	// Differ means that they remember different frames, depths or thresholds. Those hold for all files, and are then dropped.
	Differ bool
}

// Restore joins what is remembered of each source. Files stay left out only if some other is not.
func Restore(sources []source.Source, remembered []Selection) (r Restored) {
	someInUse := slices.ContainsFunc(remembered, func(s Selection) bool { return !s.LeftOut })
	for k, s := range remembered {
		src := sources[k]
		own, _ := s.parse() // Load has checked it
		for _, region := range own.Regions {
			region = region.Scaled(src.LengthFactor())
			region.Cell = strings.TrimSuffix(src.Name+":"+region.Cell, ":")
			r.Regions = append(r.Regions, region)
		}
		for _, name := range s.Exclude {
			r.Exclude = append(r.Exclude, src.Name+":"+name)
		}
		if s.LeftOut && someInUse {
			r.Exclude = append(r.Exclude, src.Name)
		}
	}
	frames := shared(remembered, func(s Selection) string { return s.Frames }, &r.Differ)
	r.Frames, _ = source.ParseFrames(cmp.Or(frames, ":"))
	r.Depth = shared(remembered, func(s Selection) float64 { return s.Depth }, &r.Differ)
	r.BoundBelow = shared(remembered, func(s Selection) float64 { return s.BoundBelow }, &r.Differ)
	return r
}

// shared returns a value if all have the same, and else sets differ and returns zero.
func shared[T comparable](all []Selection, value func(Selection) T, differ *bool) (common T) {
	if slices.ContainsFunc(all, func(s Selection) bool { return value(s) != value(all[0]) }) {
		*differ = true
		return common
	}
	return value(all[0])
}
