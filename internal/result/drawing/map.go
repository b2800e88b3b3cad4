package drawing

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis/field"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// Layer is what a map shows.
type Layer int

// The layers, and their number.
const (
	StateLayer Layer = iota
	DensityLayer
	DiffusionLayer
	Layers
)

// stateShades holds that of each state.
func stateShades() [population.States]chart.Shade {
	return [...]chart.Shade{
		population.StateBound:  {Name: "bound", Short: "bound", Ink: chart.Other, Tone: chart.Solid},
		population.StateCorral: {Name: "in a corral", Short: "corral", Ink: chart.Best, Tone: chart.Medium},
		population.StateMobile: {Name: "mobile", Short: "mobile", Ink: chart.Free, Tone: chart.Light},
	}
}

// Map draws a layer of a cell. Without the cell's model that is the density.
func Map(f *inspect.Field, layer Layer) chart.Chart {
	if f.Labelling == nil {
		layer = DensityLayer
	}
	unit := show.Length(f.Source.Units(), 100).Name
	c := chart.Chart{
		Title: [...]string{"Map of the states", "Map of the density", "Map of the local D"}[layer],
		Short: [...]string{"Map: states", "Map: density", "Map: local D"}[layer],
		X:     chart.Named("x", unit), Y: chart.Named("y", unit), EqualScale: true, Empty: "A map needs x and y.",
	}
	e := f.Extent
	if len(f.Tracks) == 0 || !show.Defined((e.X1-e.X0)*(e.Y1-e.Y0)) {
		if f.Source.Like().Pos[1] != nil {
			c.Empty = "There are no points to draw."
		}
		return c
	}
	c.Map = &chart.Map{
		X: chart.Range{Lo: e.X0, Hi: e.X1}.Opened(), Y: chart.Range{Lo: e.Y0, Hi: e.Y1}.Opened(),
		Draw: func(x, y chart.Range, columns, rows int) chart.Picture {
			return picture(f, layer, chart.Picture{Box: chart.Box{X: x, Y: y}, Columns: columns, Rows: rows})
		},
	}
	c.Map.Boxes, c.Map.Rings = Boxes(f.Regions), rings(f.Labelling.Places())
	if layer == StateLayer {
		c.Map.Numbers = func() []chart.Series { return centres(f) }
	}
	return c
}

// Boxes returns the outlines of some regions.
func Boxes(regions []source.Region) (boxes []chart.Box) {
	for _, r := range regions {
		boxes = append(boxes, chart.Box{X: chart.Range{Lo: r.X0, Hi: r.X1}, Y: chart.Range{Lo: r.Y0, Hi: r.Y1}})
	}
	return boxes
}

// rings returns one for each place, at its [population.Place.Reach].
func rings(places []population.Place) (rings []chart.Ring) {
	shades := map[population.PlaceKind]chart.Shade{
		population.PlaceCorral:      {Name: "corral place", Short: "place", Ink: chart.Truth, Tone: chart.Solid},
		population.PlaceBindingSite: {Name: "binding site", Short: "site", Ink: chart.Hand, Tone: chart.Medium},
		population.PlaceCluster:     {Name: "cluster", Short: "cluster", Ink: chart.Raw, Tone: chart.Light},
	}
	for _, p := range places {
		rings = append(rings, chart.Ring{X: p.Centre[0], Y: p.Centre[1], Radius: p.Reach(), Shade: shades[p.Kind]})
	}
	return rings
}

// picture fills in one whose window and size are set. It has paths once steps span pixels, which then have
// nothing to sum up, unless the tracks would make a blot. A few tracks show their states as paths at any scale.
func picture(f *inspect.Field, layer Layer, p chart.Picture) chart.Picture {
	const pixelsInAStep, pixelsForATrack, pixelsForOneOfAFew = 1.5, 7, 60
	window, pixel := field.Rect{X0: p.X.Lo, Y0: p.Y.Lo, X1: p.X.Hi, Y1: p.Y.Hi}, p.X.Span()/float64(p.Columns)
	leastPixels := math.Inf(1)
	if f.Step > pixelsInAStep*pixel {
		leastPixels = pixelsForATrack
	} else if layer == StateLayer {
		leastPixels = pixelsForOneOfAFew
	}
	if tracks, legible := f.Crossing(window, pixel/2, leastPixels*pixel*pixel); legible {
		p.Paths = paths(tracks, window)
		return p
	}
	g := f.Grid(window, p.Columns, p.Rows)
	var shade func(column, row int) int
	switch units := f.Source.Units(); layer {
	case StateLayer:
		p.Key, shade = byState(g)
	case DensityLayer:
		p.Key, shade = byDensity(g)
		p.Unit = "points per " + show.Length(units, 100).Name + "²"
	default:
		p.Key, shade = byDiffusion(g, f.MeanD)
		p.Unit = show.Diffusion(units).Name
	}
	p.Key = append(p.Key,
		chart.Shade{Name: "too few steps", Short: "few", Ink: chart.Marker, Tone: chart.TooFew},
		chart.Shade{Name: "not selected", Short: "out", Ink: chart.Faint, Tone: chart.Unselected})
	p.Pixels = make([]uint8, p.Columns*p.Rows)
	for i := range p.Pixels {
		column, row := i%p.Columns, i/p.Columns
		if b := g.At(column, row); b.Points > 0 {
			p.Pixels[i] = uint8(1 + shade(column, row))
		} else if b.Unselected > 0 {
			p.Pixels[i] = uint8(len(p.Key))
		}
	}
	return p
}

// Each of the next three returns a key, and the index in it of a bin that has points. Past its end there are too few.

func byState(g field.Grid) ([]chart.Shade, func(column, row int) int) {
	const most = 0.6 // of the steps, under which a bin is mixed
	states := stateShades()
	key := append(states[:], chart.Shade{Name: "mixed", Short: "mixed", Tone: chart.Mixed})
	return key, func(column, row int) int {
		switch state, fraction := g.State(column, row); {
		case state == population.NoState:
			return len(key)
		case fraction < most:
			return len(key) - 1
		default:
			return int(state)
		}
	}
}

func byDensity(g field.Grid) ([]chart.Shade, func(column, row int) int) {
	density := func(column, row int) float64 { return float64(g.At(column, row).Points) / g.BinArea }
	densities := []float64{1 / g.BinArea}
	for i := range g.Columns * g.Rows {
		if d := density(i%g.Columns, i/g.Columns); d > 0 {
			densities = append(densities, d)
		}
	}
	slices.Sort(densities)
	var limits [3]float64
	last := 0.0
	for k, quantile := range [...]float64{0.4, 0.75, 0.95} {
		last = chart.RoundStep(1.01 * max(last, stat.Quantile(quantile, stat.Empirical, densities, nil)))
		limits[k] = last
	}
	return scale(limits, chart.Data), func(column, row int) int { return levelOf(density(column, row), limits) }
}

// byDiffusion keeps its limits at any zoom. They lie about the cell's mean.
func byDiffusion(g field.Grid, mean float64) ([]chart.Shade, func(column, row int) int) {
	if !(mean > 0) { // all are bound, and the noise has been taken off
		mean = 1e-3
	}
	var limits [3]float64
	limits[0] = chart.RoundStep(mean / 3)
	limits[1] = chart.RoundStep(1.01 * limits[0])
	limits[2] = chart.RoundStep(1.01 * limits[1])
	key := scale(limits, chart.Corrected)
	return key, func(column, row int) int {
		if d := g.D(column, row); !math.IsNaN(d) {
			return levelOf(d, limits)
		}
		return len(key)
	}
}

// scale returns the shades of the four levels that three limits part, the highest first.
func scale(limits [3]float64, ink chart.Ink) []chart.Shade {
	low, middle, high := show.Short(limits[0]), show.Short(limits[1]), show.Short(limits[2])
	return []chart.Shade{
		{Name: "over " + high, Short: ">" + high, Ink: ink, Tone: chart.Solid},
		{Name: middle + "–" + high, Short: ">" + middle, Ink: ink, Tone: chart.Dark},
		{Name: low + "–" + middle, Short: ">" + low, Ink: ink, Tone: chart.Medium},
		{Name: "under " + low, Short: "less", Ink: ink, Tone: chart.Light},
	}
}

// levelOf returns the index of a value's shade in that scale.
func levelOf(value float64, limits [3]float64) int {
	under, _ := slices.BinarySearch(limits[:], value)
	return len(limits) - under
}

// paths returns a series for each state, and for the tracks in none. Each has the steps that touch the window.
func paths(tracks []field.Track, window field.Rect) []chart.Series {
	const unlabelled, unselected = population.States, population.States + 1
	series := []chart.Series{
		unlabelled: {Name: "track", Thin: true}, unselected: {Name: "not selected", Short: "out", Ink: chart.Faint, Thin: true},
	}
	for state, shade := range stateShades() {
		series[state] = chart.Series{Name: shade.Name, Short: shade.Short, Ink: shade.Ink, Thin: true}
	}
	for _, t := range tracks {
		last := population.NoState
		for i := range max(len(t.X)-1, 1) {
			next, kind := min(i+1, len(t.X)-1), unlabelled
			switch {
			case !window.Has(t.X[i], t.Y[i]) && !window.Has(t.X[next], t.Y[next]):
				last = population.NoState
				continue
			case t.Unselected:
				kind = unselected
			case t.Labels != nil && t.Labels[i].Likeliest() != population.NoState:
				kind = max(t.Labels[i].Likeliest(), t.Labels[next].Likeliest()) // a step from a bound point may be mobile
			}
			s := &series[kind]
			if kind != last {
				s.X, s.Y = append(s.X, math.NaN(), t.X[i]), append(s.Y, math.NaN(), t.Y[i])
			}
			s.X, s.Y, last = append(s.X, t.X[next]), append(s.Y, t.Y[next]), kind
		}
	}
	return slices.DeleteFunc(series, func(s chart.Series) bool { return s.X == nil })
}

// centres returns the mean position of each selected track, under the state that most of its steps are in.
func centres(f *inspect.Field) []chart.Series {
	series := []chart.Series{population.States: {Name: "too few steps", Ink: chart.Marker}}
	for state, shade := range stateShades() {
		series[state] = chart.Series{Name: shade.Name, Ink: shade.Ink}
	}
	for _, t := range f.Tracks {
		if t.Unselected {
			continue
		}
		s := &series[population.States]
		if state := f.Labelling.State(t.Index); state != population.NoState {
			s = &series[state]
		}
		id, _ := f.Source.Outline(t.Index)
		s.X, s.Y, s.Names = append(s.X, stat.Mean(t.X, nil)), append(s.Y, stat.Mean(t.Y, nil)), append(s.Names, id)
	}
	return series
}

// Movie draws the number of tracks that are seen in each of so many parts of the movie.
func Movie(f *inspect.Field, parts int) chart.Series {
	frames := chart.Range{Lo: f.First, Hi: f.Last + 1}
	s := chart.Histogram(chart.Series{Name: "tracks"}, nil, frames, max(parts, 2))
	part := func(frame float64) int {
		return min(int((frame-frames.Lo)/frames.Span()*float64(len(s.Y))), len(s.Y)-1)
	}
	for _, span := range f.Spans {
		for i := part(span[0]); i <= part(span[1]+0.999); i++ {
			s.Y[i]++
		}
	}
	return s
}
