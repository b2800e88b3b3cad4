package cli

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
)

// batch is the chosen tracks and axes of one source.
type batch struct {
	source.Part
	axes []model.Axis
	// empty, unless nil, says why a region or the frames take nothing of it.
	empty error
}

// batches reads the files one at a time, and yields each of their conditions. Those that fail are reported, and passed over.
func (c *console) batches(ctx context.Context, r *reading, paths []string) iter.Seq[batch] {
	return func(yield func(batch) bool) {
		files := r.expand(paths)
		c.begin(r, files)
		if files = c.notExcluded(r, files); len(files) == 0 {
			c.fail(errors.New("the selection leaves out every file"))
			return
		}
		var unknown error
		checked := false
		all := c.readEach(ctx, r, files, func(b batch) bool {
			if !checked { // before anything is printed, since a name may be mistyped
				unknown, checked = r.unknownNames(ctx, files[slices.Index(files, b.Name)+1:]), true
			}
			return unknown == nil && yield(b)
		})
		if all && !checked {
			unknown = r.unknownNames(ctx, nil)
		}
		c.fail(unknown)
	}
}

// begin says what is odd about the flags, and lets the selection name some files in short.
func (c *console) begin(r *reading, files []string) {
	c.say(r.settings.Doubts()...)
	r.selection, r.known, r.files = r.selection.Among(files), map[string]bool{}, slices.Clone(files)
}

// notExcluded returns the files that the selection does not leave out. Those that it does are not even read.
func (c *console) notExcluded(r *reading, files []string) []string {
	return slices.DeleteFunc(files, func(name string) bool {
		if slices.Contains(r.selection.Exclude, name) {
			r.known[name] = true
			c.say(name + ": left out, as --exclude asks.")
		}
		return slices.Contains(r.selection.Exclude, name)
	})
}

// readEach reports whether it went through all the files.
func (c *console) readEach(ctx context.Context, r *reading, files []string, yield func(batch) bool) bool {
	opener := source.Opener{Stdin: c.stdin, Options: r.options, Checksums: r.checksums}
	var read []source.Source
	var found, explained bool
	for _, name := range files {
		b, err := c.read(ctx, r, opener, name)
		if ctx.Err() != nil {
			return false
		}
		if err != nil {
			c.fail(err)
			r.unread = append(r.unread, err)
			continue
		}
		read, found = append(read, source.Source{Name: name}), found || len(b.Chosen) > 0
		explained = explained || b.empty != nil
		for _, part := range b.Split(false) {
			if !yield(batch{Part: part, axes: b.axes}) {
				return false
			}
		}
	}
	if len(read) > 0 && !found {
		c.fail(r.nothingChosen(source.JointName(read), explained))
	}
	return true
}

// nothingChosen returns the error for files of which the selection leaves no track.
// explained means that what a region or the frames leave has been said.
func (r *reading) nothingChosen(name string, explained bool) error {
	switch s := r.selection; {
	case len(s.Tracks) > 0 && s.Data().Args() == nil:
		return usageError{source.NoSuchTrack(name, s.Tracks)}
	case s.Data().Args() == nil:
		return errors.New("no track passes the filter")
	case explained:
		return errors.New("the selection leaves no track")
	default:
		return fmt.Errorf("the selection leaves no track of %s: %v", name, s)
	}
}

// unknownNames returns an error for each name of the selection that no file has, of those read and the rest.
// It looks into as few of those as it can. One that cannot be read, or not twice, may have any name.
func (r *reading) unknownNames(ctx context.Context, rest []string) error {
	if len(r.unread) > 0 {
		return nil
	}
	unknown := slices.DeleteFunc(r.selection.Names(), func(name string) bool {
		within := func(file string) bool { return r.known[file] && strings.HasPrefix(name, file+":") }
		return r.known[name] || slices.Contains(rest, name) || slices.ContainsFunc(r.selection.Exclude, within)
	})
	for _, file := range rest {
		ofAnother := func(name string) bool {
			return slices.ContainsFunc(rest, func(other string) bool { return other != file && strings.HasPrefix(name, other+":") })
		}
		if !slices.ContainsFunc(unknown, func(name string) bool { return !ofAnother(name) }) {
			continue
		}
		if file == source.Stdin {
			return nil
		}
		src, err := source.Opener{Options: r.options}.Open(ctx, file, new(source.Progress))
		if err != nil {
			return nil
		}
		unknown = slices.DeleteFunc(unknown, src.Under(r.selection).Knows)
	}
	var errs []error
	for _, name := range unknown {
		if len(r.files) == 1 && source.StandsFor(name, r.files[0]) {
			return wrongCall("--exclude %s would leave out the only file", name)
		}
		errs = append(errs, wrongCall("no file, cell or track is named %q; corral fit --all lists the tracks", name))
	}
	return errors.Join(errs...)
}

// expand replaces each folder with the files under it, but for the output of
// an earlier run. A CSV file may be a cell, so it counts as that only if it holds a plot's numbers.
func (r *reading) expand(paths []string) []string {
	files := source.Opener{}.Expand(paths)
	output, err := os.Stat(r.output)
	if err != nil || strings.EqualFold(filepath.Ext(r.output), ".csv") && !record.HoldsNumbers(r.output) {
		return files
	}
	return slices.DeleteFunc(files, func(name string) bool {
		info, err := os.Stat(name)
		return err == nil && os.SameFile(info, output) && !slices.Contains(paths, name)
	})
}

// read opens one file, and says what was read and assumed.
func (c *console) read(ctx context.Context, r *reading, opener source.Opener, name string) (batch, error) {
	var progress source.Progress
	var src source.Source
	var failure error
	status := func() string { return fmt.Sprintf("%d MB read of %s", progress.Done.Load()/1e6, name) }
	if err := c.during(ctx, status, func() { src, failure = opener.Open(ctx, name, &progress) }); err != nil {
		return batch{}, err
	}
	if failure != nil {
		return batch{}, failure
	}
	b, err := r.choose(src)
	c.say(fmt.Sprintf("%s: read as %s: %s, %s.", name, src.File.Format, show.Count(src.Len(), "track"),
		show.Count(src.File.Points(), "point")))
	for _, note := range b.Notes() {
		c.say(name + ": " + note.String())
	}
	if err == nil && b.WorthMeasuring() {
		b.MeasureScale(ctx)
		for _, doubt := range b.Doubts() {
			c.say(name + ": " + doubt)
		}
	}
	if err != nil {
		return b, err
	}
	return c.applySelection(ctx, r, b)
}

// applySelection says what the selection does to a file, and keeps the tracks that are in the states of its filter.
func (c *console) applySelection(ctx context.Context, r *reading, b batch) (batch, error) {
	for _, name := range r.selection.Names() {
		r.known[name] = r.known[name] || b.Knows(name)
	}
	if words := b.ExclusionWords(); words != "" {
		c.say(b.Name + ": left out " + words + ", as --exclude asks.")
	}
	if b.empty = b.Emptiness(); b.empty != nil {
		c.say(b.Name + ": " + b.empty.Error() + ".")
	}
	if !r.selection.Filter.ByState() {
		return b, nil
	}
	var states []population.State
	err := c.analyze(ctx, b.Name, func(w inspect.Work) (err error) {
		states, err = w.States(ctx, b.Source, r.settings)
		return err
	})
	if err == nil {
		b.Chosen = slices.DeleteFunc(b.Chosen, func(i int) bool { return !r.selection.Filter.AdmitsState(states[i]) })
	}
	return b, err
}

// choose applies the flags to a source, or says why they do not suit it.
func (r *reading) choose(src source.Source) (batch, error) {
	src.Calibration = r.settings.Calibration.Or(src.Calibration)
	first := src.Calibration.Apply(src.Track(0))
	b := batch{Part: src.Under(r.selection).Part(), axes: first.Axes()}
	if _, err := src.Calibration.Options(first); err != nil {
		return b, wrongCall("%s: %w", src.Name, err)
	}
	if r.settings.HasAxis {
		if !first.Has(r.settings.Axis) {
			return b, wrongCall("%s: it has no axis %v; choose one of %v", src.Name, r.settings.Axis, b.axes)
		}
		b.axes = []model.Axis{r.settings.Axis}
	}
	return b, nil
}

// pools yields each file by itself, or with together all of them as one. It keeps their conditions apart.
func (c *console) pools(ctx context.Context, r *reading, paths []string, together bool) iter.Seq[source.Parts] {
	return func(yield func(source.Parts) bool) {
		c.warnOfChoice(r)
		var all source.Parts
		for b := range c.batches(ctx, r, paths) {
			if together {
				all = append(all, b.Part)
			} else if !yield(source.Parts{b.Part}) {
				return
			}
		}
		for _, condition := range all.ByCondition() {
			if ctx.Err() != nil || !yield(condition) {
				return
			}
		}
	}
}

func (c *console) warnOfChoice(r *reading) {
	if r.selection.Filter.ByLooks() {
		c.say(source.SelectionWarning)
	}
	if r.selection.Filter.ByLength() {
		c.say(source.LengthWarning)
	}
}

// passing returns the tracks whose own results on the axis pass the filter. It means nothing once ctx is done.
func (r *reading) passing(ctx context.Context, chosen source.Parts, axis model.Axis) source.Parts {
	if !r.selection.Filter.ByResults() {
		return chosen
	}
	var kept source.Parts
	for _, part := range chosen {
		passes, _ := work.Map(ctx, work.Pool{}, len(part.Chosen), func(i int) bool {
			row, _ := record.Examine(ctx, part.Source, part.Chosen[i], axis, r.settings, r.selection.Filter.BySegments())
			return r.selection.Filter.AdmitsResults(&row)
		})
		own := source.Part{Source: part.Source}
		for i, index := range part.Chosen {
			if passes[i] {
				own.Chosen = append(own.Chosen, index)
			}
		}
		kept = append(kept, own)
	}
	return kept
}
