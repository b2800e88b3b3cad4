package ui

import (
	"context"
	"slices"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
)

// split is some tracks with their model.
type split struct {
	*inspect.Populations
	chosen choice
}

// fileModel is the model of the tracks that would be pooled. The table's
// headline, the populations and a pool of unlike tracks all show this one.
type fileModel struct {
	derived[poolBasis, split]
	shell     *shell
	selection *selection
	checker   checker
}

// checker checks an answer once that is on screen. The answer then holds what was found.
type checker struct {
	derived[*inspect.Populations, *population.Checks]
}

// keepUp works on an answer, which may be nil.
func (c *checker) keepUp(sh *shell, found *inspect.Populations) {
	if found == nil {
		c.stop()
		return
	}
	c.catchUp(sh, found, func() func(context.Context, inspect.Work) (*population.Checks, error) {
		return func(ctx context.Context, work inspect.Work) (*population.Checks, error) {
			work.Report("checking")
			return found.Check(ctx, work.Run)
		}
	})
}

// done reports whether an answer needs no more checking.
func (c *checker) done(found *inspect.Populations) bool { return found == nil || c.of(found) }

// keepUp works on the model while it is wanted.
func (m *fileModel) keepUp(wanted bool) {
	basis := m.selection.splitBasis()
	if !wanted || !m.selection.catalog.settled() {
		m.pause(basis)
		m.checker.stop()
		return
	}
	m.checker.keepUp(m.shell, m.current())
	m.catchUp(m.shell, basis, func() func(context.Context, inspect.Work) (split, error) {
		s := split{chosen: m.selection.pooled()}
		return func(ctx context.Context, work inspect.Work) (split, error) {
			pool, err := s.chosen.pool(ctx, basis.settings)
			if err == nil {
				s.Populations, err = work.Populations(ctx, pool)
			}
			return s, err
		}
	})
}

// current returns the model if it is that of the tracks and the settings in force, or else nil.
func (m *fileModel) current() *inspect.Populations {
	if !m.of(m.selection.splitBasis()) || m.err != nil {
		return nil
	}
	return m.value.Populations
}

// cellSummary words a file's answer. What spoils it comes first, and then its numbers.
func cellSummary(h prose.CellAnswer, caveats []prose.Caveat, warnings, notes []remark) summary {
	var plain []remark
	for _, c := range caveats {
		if r := caveatRemark(c); r.warns {
			warnings = append(warnings, r)
		} else {
			plain = append(plain, r)
		}
	}
	var details []remark
	for _, text := range h.Lines()[1:] {
		details = append(details, remark{text: text, wraps: true})
	}
	if at := slices.IndexFunc(warnings, func(r remark) bool { return r.wraps }); at > 0 { // a doubt goes first
		warnings[0], warnings[at] = warnings[at], warnings[0]
	}
	warnings = slices.Insert(warnings, min(len(warnings), 1), details...)
	return summary{answer: h.Headline(), remarks: slices.Concat(warnings, plain, notes)}
}

// caveatRemark gives a caveat its key.
func caveatRemark(c prose.Caveat) remark {
	r := remark{text: c.Text, warns: !c.IsNote(), wraps: c.Kind.IsDoubt()}
	switch c.Kind {
	case prose.CaveatDrift:
		r.key, r.does = "D", "remove it"
	case prose.CaveatOutliers:
		r.key, r.does = "x", "drop them"
	case prose.CaveatSmoothed, prose.CaveatLeaps:
		r.text += " Open the file with --every 3."
	case prose.CaveatPeriodic:
		r.key, r.does = "D", "remove what the tracks share"
	case prose.CaveatCrowded, prose.CaveatChanging:
		r.key, r.does = ":frames", "choose them"
	case prose.CaveatFewTracks:
		r.text += " X in the table leaves one out."
	case prose.CaveatBlur, prose.CaveatBlurred:
		r.key, r.does = "e", "set an exposure"
	case prose.CaveatThreshold:
		r.key, r.does = ":bound below", "set it"
	case prose.CaveatCorralsBelow:
		r.key, r.does = ":corrals below", "set the width"
	case prose.CaveatDepth:
		r.key, r.does = ":depth", "allow for it"
	}
	return r
}
