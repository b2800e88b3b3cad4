package ui

import (
	"context"
	"slices"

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
}

// keepUp works on the model while it is wanted.
func (m *fileModel) keepUp(wanted bool) {
	basis := m.selection.splitBasis()
	if !wanted || !m.selection.catalog.settled() {
		m.pause(basis)
		return
	}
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
	warnings = slices.Insert(warnings, min(len(warnings), 1), details...)
	return summary{answer: h.Headline(), remarks: slices.Concat(warnings, plain, notes)}
}

// caveatRemark gives a caveat its key.
func caveatRemark(c prose.Caveat) remark {
	r := remark{text: c.Text, warns: !c.IsNote()}
	switch c.Kind {
	case prose.CaveatDrift:
		r.key, r.does = "D", "remove it"
	case prose.CaveatOutliers:
		r.key, r.does = "x", "drop them"
	case prose.CaveatBlur:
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
