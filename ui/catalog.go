package ui

import (
	"cmp"
	"context"
	"math"
	"path/filepath"
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
)

// listing is a track's place in the table, which only a change of the frames moves.
type listing struct {
	address
	id     string
	points int
	// within means that it lies in the region and the frames, and in no cell that is left out.
	within bool
}

// arrangement is a way to look at the table.
type arrangement struct {
	filter source.Filter
	column tableColumn
	rising bool
	// members, unless nil, are the only tracks shown.
	members *members
}

// members are the tracks of one population.
type members struct {
	name   string
	tracks map[address]bool
}

// catalog is every track of the open files, longest first, with the results so far,
// and the order in which the table and the keys n and p go through them.
type catalog struct {
	sources  []source.Source
	settings param.Settings
	selected *int
	listings []listing
	// results belong to the first listings, of which the first cut have their segments counted.
	results []record.Row
	cut     int
	// states holds that of each track of each source, while the filter asks for them and they are known.
	states [][]population.State
	// idWidth is that of the widest ID, and held counts the tracks that the selection leaves.
	idWidth, held int
	// fileNames holds a short one for each source.
	fileNames []string
	job       job

	by    arrangement
	order []int // the listings shown
	marks map[address]bool
	// inputs is new whenever the sources, the settings or the marks change.
	inputs *int
	// shown is new whenever the order or the results do.
	shown *int
}

func newCatalog(f *openFiles) catalog {
	c := catalog{marks: map[address]bool{}, by: firstArrangement(f)}
	c.refresh(f)
	return c
}

// firstArrangement puts a file's longest track first, and the samples in their own order.
func firstArrangement(f *openFiles) arrangement {
	if f.simulated() {
		return arrangement{column: byName, rising: true}
	}
	return arrangement{column: byPoints}
}

// refresh drops the results if the files or the settings have changed.
func (c *catalog) refresh(f *openFiles) {
	settings := f.shared()
	settings.MaxLag = 0
	if c.settings == settings && slices.Equal(c.sources, f.sources) {
		return
	}
	same := func(alike func(a, b source.Source) bool) bool {
		return slices.EqualFunc(c.sources, f.sources, alike) && c.sources[0].Selection().Frames == f.selection.Frames
	}
	sameTracks := same(func(a, b source.Source) bool { return a.File == b.File && a.Simulated == b.Simulated })
	sameFits := same(func(a, b source.Source) bool { return a.Under(source.Selection{}) == b.Under(source.Selection{}) })
	c.job.stop()
	if !sameFits || c.settings != settings {
		c.results = nil
	}
	sameSelection := c.selected == f.selected
	c.sources, c.settings, c.selected = f.sources, settings, f.selected
	c.cut, c.states, c.inputs, c.shown = 0, nil, new(int), new(int)
	if !sameTracks {
		c.list()
	}
	if !sameTracks || !sameSelection || len(f.selection.Regions) > 0 {
		c.locate()
	} else if !c.needsResults() && !c.by.filter.ByState() {
		return
	}
	c.arrange()
}

// list makes the listings anew.
func (c *catalog) list() {
	c.listings, c.idWidth = nil, 0
	var names []string
	for k, src := range c.sources {
		names = append(names, filepath.Join(filepath.Dir(src.Name), stem(src.Name)))
		for i := range src.Len() {
			id, points := src.Outline(i)
			c.listings = append(c.listings, listing{address: address{k, i}, id: id, points: points})
			c.idWidth = max(c.idWidth, len(id))
		}
	}
	c.fileNames = source.ShortNames(names)
	slices.SortFunc(c.listings, func(a, b listing) int {
		return cmp.Or(b.points-a.points, a.source-b.source, a.index-b.index)
	})
}

// locate finds which listings the selection takes. A track that is left out by itself stays listed, to be put back.
func (c *catalog) locate() {
	c.listings, c.held = slices.Clone(c.listings), 0 // a job may be reading them
	for i := range c.listings {
		l := &c.listings[i]
		src := &c.sources[l.source]
		l.within = !src.ExcludesCellOf(l.index) && src.Within(l.index)
		if l.within && !src.Excludes(l.index) {
			c.held++
		}
	}
}

// excluded reports whether the track of listing i is left out.
func (c *catalog) excluded(i int) bool {
	return c.sources[c.listings[i].source].Excludes(c.listings[i].index)
}

// needsResults reports whether the order depends on them.
func (c *catalog) needsResults() bool { return c.by.filter.ByResults() || c.by.column > byPoints }

func (c *catalog) fitted() bool { return len(c.results) == len(c.listings) }

func (c *catalog) complete() bool { return c.cut == len(c.listings) }

// settled reports whether it is known which tracks pass the filter.
func (c *catalog) settled() bool {
	f := c.by.filter
	return (c.complete() || !f.ByResults() || c.fitted() && !f.BySegments()) && (c.states != nil || !f.ByState())
}

// catchUp works on the results, a slice of time at a go, if they are wanted.
func (c *catalog) catchUp(sh *shell, wanted bool) {
	switch {
	case !wanted:
		c.job.stop()
	case c.job.running():
	case !c.fitted():
		c.fit(sh)
	case !c.complete():
		c.countSegments(sh)
	}
}

// mostInSlice bounds the results of one slice of time.
const mostInSlice = 20_000

func (c *catalog) fit(sh *shell) {
	sources, settings, todo, pool := c.sources, c.settings, c.listings[len(c.results):], sh.cfg.Pool
	sh.start(&c.job, func(ctx context.Context) func() {
		rows := make([]record.Row, min(len(todo), mostInSlice))
		atLeast, cancel := context.WithTimeout(ctx, livePace)
		defer cancel()
		done := pool.Run(ctx, 0, len(rows), livePace, func(i int) {
			src := sources[todo[i].source]
			// A cancelled slice is dropped.
			rows[i], _ = record.Examine(ctx, src, todo[i].index, settings.AxisAmong(src.Axes()), settings, false)
		})
		if done < len(todo) {
			<-atLeast.Done()
		}
		return func() {
			c.results = append(c.results, rows[:done]...)
			c.grown()
		}
	})
}

func (c *catalog) countSegments(sh *shell) {
	sources, settings, todo, pool := c.sources, c.settings, c.listings[c.cut:], sh.cfg.Pool
	if todo[0].points < analysis.MinPoints { // and so are all after it
		c.cut = len(c.listings)
		return
	}
	sh.start(&c.job, func(ctx context.Context) func() {
		counts := make([]int, min(len(todo), mostInSlice))
		done := pool.Run(ctx, 0, len(counts), 3*livePace, func(i int) {
			if src := sources[todo[i].source]; todo[i].points >= analysis.MinPoints {
				counts[i], _ = inspect.Segmenter{}.Count(ctx, src, todo[i].index, settings.AxisAmong(src.Axes()),
					settings)
			}
		})
		return func() {
			for _, count := range counts[:done] {
				if c.results[c.cut].Full {
					c.results[c.cut].Segments = count
				}
				c.cut++
			}
			c.grown()
		}
	})
}

// grown takes note of new results. Sorting a large table again would delay a key, so it is done only if they matter.
func (c *catalog) grown() {
	c.shown = new(int)
	if c.needsResults() {
		c.arrange()
	}
}

// result returns the row of listing i, or nil if it is yet to come.
func (c *catalog) result(i int) *record.Row {
	if i < len(c.results) {
		return &c.results[i]
	}
	return nil
}

// position returns where a track stands in the order, or -1 if it is not shown.
func (c *catalog) position(at address) int {
	return slices.IndexFunc(c.order, func(i int) bool { return c.listings[i].address == at })
}

func (c *catalog) mark(at address, marked bool) {
	delete(c.marks, at)
	if marked {
		c.marks[at] = true
	}
	c.inputs = new(int)
}

func (c *catalog) clearMarks() {
	clear(c.marks)
	c.inputs = new(int)
}

func (c *catalog) admits(i int) bool {
	l, r, by := &c.listings[i], c.result(i), &c.by
	return l.within && (by.members == nil || by.members.tracks[l.address]) &&
		by.filter.Admits(c.sources[l.source].Name, l.id, l.points) &&
		(!by.filter.ByState() || c.states != nil && by.filter.AdmitsState(c.states[l.source][l.index])) &&
		(!by.filter.ByResults() || r != nil && by.filter.AdmitsResults(r))
}

// arrange sorts and filters again. Empty cells come last.
func (c *catalog) arrange() {
	type keyed struct {
		key     float64
		listing int
	}
	var shown []keyed
	for i := range c.listings {
		if !c.admits(i) {
			continue
		}
		key := c.by.column.value(&c.listings[i], c.result(i))
		if !c.by.rising {
			key = -key
		}
		if math.IsNaN(key) {
			key = math.Inf(1)
		}
		shown = append(shown, keyed{key, i})
	}
	slices.SortFunc(shown, func(a, b keyed) int { return cmp.Or(cmp.Compare(a.key, b.key), a.listing-b.listing) })
	c.order, c.shown = make([]int, len(shown)), new(int)
	for i, k := range shown {
		c.order[i] = k.listing
	}
}

// everySource is the argument of [catalog.chosen] that leaves none out.
const everySource = -1

// chosen returns the marked tracks, or else those that are shown, in the order of their files, with their listings.
// Unless only is everySource, they are those of that source.
func (c *catalog) chosen(only int) (parts source.Parts, listings []int) {
	for i, l := range c.listings {
		picked := c.marks[l.address] && l.within || len(c.marks) == 0 && c.admits(i)
		if (only == everySource || l.source == only) && picked && !c.excluded(i) {
			listings = append(listings, i)
		}
	}
	slices.SortFunc(listings, func(i, j int) int {
		return cmp.Compare(byName.value(&c.listings[i], nil), byName.value(&c.listings[j], nil))
	})
	sel := c.sources[0].Selection()
	byName := len(c.marks) > 0 || c.by.members != nil || c.sources[0].File == nil && c.by.filter.ByName()
	if !byName {
		sel.Filter = c.by.filter
	}
	last := everySource
	for _, i := range listings {
		l := c.listings[i]
		if l.source != last {
			parts, last = append(parts, source.Part{Source: c.sources[l.source]}), l.source
		}
		part := &parts[len(parts)-1]
		part.Chosen = append(part.Chosen, l.index)
		if byName {
			sel.Tracks = append(sel.Tracks, part.Name+":"+l.id)
		}
	}
	for k := range parts {
		parts[k].Source = parts[k].Under(sel)
	}
	return parts, listings
}
