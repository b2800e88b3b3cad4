package ui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/state"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
)

// loader reads files in the background.
type loader struct {
	job, clock job
	progress   *loadProgress
	// startFailures are those of the command line's files.
	startFailures []error
}

// loadProgress is shared with the goroutine that reads.
type loadProgress struct {
	source.Progress
	name atomic.Pointer[string]
}

func (l *loader) catchUp(sh *shell) { sh.tick(&l.clock, l.job.running()) }

// loadRequest says what to read, and how.
type loadRequest struct {
	paths, tracks []string
	opener        source.Opener
	// selection beats what is remembered, and so does the opener's column for the conditions, with regroup even if it is none.
	selection source.Selection
	regroup   bool
	// flags beat what was typed in this run, which beats the store.
	flags   param.Calibration
	typed   map[string]state.Entry
	store   state.Store
	atStart bool
	// then, unless nil, is called once the files are open.
	then func()
}

// loadResult is what came of reading some paths.
type loadResult struct {
	sources  []source.Source
	groups   []group
	failures []error
	longest  address
	marks    []address
	// remembered holds the selection of each source.
	remembered []state.Selection
	remarks    map[string]string
	// changed holds the new entry of each file that is no longer what its settings were made for.
	changed map[string]state.Entry
	// unasked names the files whose calibration has never been asked for.
	unasked []string
	// notice is the remark that most needs saying.
	notice string
}

func (r loadRequest) readAll(ctx context.Context, progress *loadProgress) loadResult {
	out := loadResult{remarks: map[string]string{}, changed: map[string]state.Entry{}}
	limit, points := r.opener.Options.MaxPoints, 0 // the limit is for all the files together
	for _, path := range r.paths {
		g, names := group{name: path}, r.opener.Expand([]string{path})
		for i, name := range names {
			label := show.Clean(name)
			if len(names) > 1 {
				label += fmt.Sprintf(" (file %d of %d)", i+1, len(names))
			}
			progress.name.Store(&label)
			src, entry, err := r.read(ctx, name, &progress.Progress, &out)
			if ctx.Err() != nil {
				return out
			}
			if err != nil {
				out.failures = append(out.failures, err)
				continue
			}
			points += src.File.Points()
			if limit > 0 && points > limit {
				out.failures = append(out.failures,
					fmt.Errorf("%s and the files after it: together they pass the limit of %d points. Open them one "+
						"by one", name, limit))
				return out.withLongest(r.tracks)
			}
			for _, index := range marked(src, entry) {
				out.marks = append(out.marks, address{len(out.sources), index})
			}
			out.remembered = append(out.remembered, entry.Selection)
			g.sources, out.sources = append(g.sources, len(out.sources)), append(out.sources, src)
		}
		if len(g.sources) > 0 {
			out.groups = append(out.groups, g)
		}
	}
	return out.withLongest(r.tracks)
}

// read opens one file with what is remembered of it, and adds a remark on that to out.
func (r loadRequest) read(
	ctx context.Context, name string, progress *source.Progress, out *loadResult,
) (source.Source, state.Entry, error) {
	stored, lost := r.store.Load(name)
	if typed, known := r.typed[name]; known && (stored.Digest == "" || stored.Digest == typed.Digest) {
		stored.Digest, stored.Calibration, stored.Warning = typed.Digest, typed.Calibration, typed.Warning
	}
	given := r.opener.Options.Columns.String()+r.opener.Options.Sheet != ""
	if given {
		stored.Columns, stored.Sheet = "", ""
	}
	src, entry, err := stored.Recall(func(columns trackfile.Columns, sheet string) (source.Source, error) {
		opener := r.opener
		if !given {
			opener.Options.Columns, opener.Options.Sheet = columns, sheet
		}
		if opener.Options.By == "" && stored.By != "" && !r.regroup {
			grouped := opener
			grouped.Options.By = stored.By
			if src, err := grouped.Open(ctx, name, progress); err == nil { // or else the column is gone
				return src, nil
			}
		}
		return opener.Open(ctx, name, progress)
	})
	if lost != nil {
		out.remarks[name], out.notice = show.Sentence(lost), show.Sentence(lost)
	}
	if err != nil {
		out.notice = cmp.Or(out.notice, entry.Warning)
		return src, entry, err
	}
	if entry.Warning != "" || entry.Digest != stored.Digest {
		out.changed[name] = entry
	}
	var restored []string
	if entry.Columns+entry.Sheet != "" {
		restored = append(restored, "columns "+strings.TrimSpace(entry.Columns+" "+entry.Sheet))
	}
	remembered, _, _ := entry.Settings() // Load has checked them
	byFlags := r.flags.Or(src.Calibration)
	src.Calibration = r.flags.Or(remembered).Or(byFlags)
	if added := src.Calibration.Beyond(byFlags).Describe(); added != "" {
		restored = append(restored, added)
	}
	if src.File.Units.Length != model.Micrometre || src.WorthMeasuring() {
		src.MeasureScale(ctx)
	}
	if !entry.Asked {
		out.unasked = append(out.unasked, name)
	}
	if len(entry.Marks) > 0 {
		restored = append(restored, show.Count(len(marked(src, entry)), "mark"))
	}
	if by := src.Reading.By; by != r.opener.Options.By {
		restored = append(restored, "conditions by "+by)
	}
	if lost == nil && restored != nil {
		out.remarks[name] = show.Clean("Restored: " + strings.Join(restored, ", ") + ". F forgets them.")
		out.notice = cmp.Or(out.notice, out.remarks[name])
	}
	return src, entry, nil
}

// marked returns the tracks that an entry marks.
func marked(src source.Source, entry state.Entry) []int {
	if len(entry.Marks) == 0 {
		return nil
	}
	return src.Select(source.Filter{}, entry.Marks)
}

// withLongest finds the longest of the named tracks, or of all. If there is none, nothing opens.
func (r loadResult) withLongest(tracks []string) loadResult {
	points := 0
	for k, src := range r.sources {
		if best := src.Longest(src.Select(source.Filter{}, tracks)); best >= 0 && src.Track(best).Len() > points {
			r.longest, points = address{k, best}, src.Track(best).Len()
		}
	}
	if points == 0 && len(r.sources) > 0 {
		return loadResult{failures: append(r.failures, source.NoSuchTrack(source.JointName(r.sources), tracks))}
	}
	return r
}

func (w *workspace) openAtStart(startLesson func()) {
	if len(w.cfg.Paths) == 0 {
		w.showSamples()
		w.status = "New here? Press 6 for lesson one, or o to open a file."
		startLesson()
		return
	}
	r := loadRequest{paths: w.cfg.Paths, tracks: w.cfg.Tracks, opener: w.cfg.Opener, atStart: true}
	r.selection = w.cfg.Selection
	if w.cfg.Lesson > 0 {
		r.then = startLesson
	}
	w.load(r)
}

// open reads the paths in place of what is open.
func (w *workspace) open(paths ...string) { w.load(loadRequest{paths: paths, opener: w.cfg.Opener}) }

func (w *workspace) load(r loadRequest) {
	r.flags, r.typed, r.store = w.cfg.Settings.Calibration, maps.Clone(w.memory.typed), w.memory.store
	progress := new(loadProgress)
	progress.name.Store(new(""))
	w.loader.progress, w.overlay = progress, nil
	w.start(&w.loader.job, func(ctx context.Context) func() {
		result := r.readAll(ctx, progress)
		return func() {
			if r.atStart {
				w.loader.startFailures = result.failures
			}
			if len(result.sources) > 0 {
				w.adopt(r, result)
			} else {
				w.status = result.notice
				w.explain(r, result.failures)
			}
		}
	})
}

func (w *workspace) adopt(r loadRequest, result loadResult) {
	files := newOpenFiles(result.sources, w.cfg.Settings, result.longest)
	files.groups, files.failures, files.remarks = result.groups, result.failures, result.remarks
	files.named = r.paths
	selected := files.selectAtFirst(r.selection, result.remembered, r.tracks)
	w.show(files)
	for _, at := range result.marks {
		w.catalog.mark(at, true)
	}
	for _, src := range result.sources {
		if entry, changed := result.changed[src.Name]; changed {
			w.memory.renew(src.Name, entry)
		}
		if r.flags != (param.Calibration{}) {
			w.memory.keepFlags(src, r.flags)
		}
		if given := r.opener.Options; given.Columns.String()+given.Sheet != "" {
			w.memory.keep(src, func(e *state.Entry) { e.Columns, e.Sheet = given.Columns.String(), given.Sheet })
		}
		if by := r.opener.Options.By; by != "" || r.regroup {
			w.memory.keep(src, func(e *state.Entry) { e.By = by })
		}
	}
	src := w.files.source()
	sentences := []string{w.contents(), result.notice, selected}
	if n := len(result.failures); n > 0 {
		sentences = append(sentences, show.Count(n, "file")+" could not be read: press i.")
	} else if n := len(w.files.source().Notes()); n > 0 && sentences[0] == "" {
		sentences = append(sentences, show.Count(n, "note")+" on what was assumed or left out: press i.")
	}
	w.status = strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
	if r.then == nil && r.tracks == nil && w.files.opensOnCells() {
		w.showCells()
	}
	if r.then != nil {
		r.then()
	} else if lacksCalibration(src) && slices.Contains(result.unasked, src.Name) {
		w.calibrator.askForCalibration()
	}
}

// contents says what is in files of many tracks, and where to look.
func (w *workspace) contents() string {
	all, long := w.catalog.listings, 0
	for long < len(all) && all[long].points >= analysis.MinPoints {
		long++
	}
	if w.files.opensOnCells() {
		text := fmt.Sprintf("%s in %s.", show.Count(len(all), "track"), show.Count(len(w.files.sources), "file"))
		if w.files.conditions() != nil {
			text += " C compares them."
		}
		return text + " 1 shows the longest track."
	}
	if w.files.conditions() != nil {
		return fmt.Sprintf("%s in %s. C compares them, and 5 lists them.",
			show.Count(len(all), "track"), show.Count(len(w.files.sources), "file"))
	}
	if len(all) == 1 {
		return ""
	}
	return fmt.Sprintf("%d tracks, %d long enough alone. u gives the fractions, and 5 lists them.", len(all), long)
}

// explain offers the column chooser if that can help, and otherwise says why nothing opened.
func (w *workspace) explain(r loadRequest, failures []error) {
	var entries []entry
	for _, err := range failures {
		if e := new(trackfile.Error); errors.As(err, &e) && len(e.Rows) > 0 && e.File != source.Stdin {
			w.overlay = newChooser(w.shell, e, w.dismiss, func(columns trackfile.Columns) {
				r.opener.Options.Columns = columns
				w.load(r)
			})
			return
		}
		entries = append(entries, entry{}, entry{text: show.Clean(err.Error())})
	}
	w.page("Nothing could be read", entries...)
	w.quitting = w.files.empty()
}

// dismiss closes what covers the views, or quits if nothing is behind it.
func (w *workspace) dismiss() {
	w.loader.job.stop()
	w.overlay, w.quitting = nil, w.files.empty()
}

func (w *workspace) loadingScreen() screen {
	p := w.loader.progress
	return screen{actions: []action{on("esc", "cancel", "cancel", w.dismiss)}, draw: func(body size) block {
		done, total := float64(p.Done.Load()), float64(p.Total.Load())
		amount := fmt.Sprintf("%.0f MB", done/1e6)
		if total > 0 {
			amount = fmt.Sprintf("%s %.0f of %.0f MB", w.theme.progress(done/total), done/1e6, total/1e6)
		}
		return block{lines: w.theme.paragraphs(body.width, "", "", "Reading "+*p.name.Load(), "", amount)}
	}}
}
