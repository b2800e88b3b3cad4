package ui

import (
	"context"
	"slices"

	"github.com/corral/corral/internal/output/report"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// reporter makes the report in the background. It goes on while the user looks at other things.
type reporter struct {
	// name is the file to write, and empty while none is wanted. Each request has a basis of its own.
	name    string
	request *report.Request
	made    derived[*report.Request, *report.Page]
}

// askForReport reports on the open conditions, or else on all the open files as one.
func (w *workspace) askForReport() {
	if w.reporter.name != "" {
		w.reporter.callOff()
		w.status = "Called off the report."
		return
	}
	w.askToSave("report.html", "One web page with the answer, figures and methods.", func(name string) error {
		err := report.CheckName(name)
		if err == nil {
			w.reporter.name, w.reporter.request = name, w.reportRequest()
		}
		return err
	})
}

// reportRequest takes the tracks as a comparison does.
// Each sample is a separate experiment, unless two are being compared.
func (w *workspace) reportRequest() *report.Request {
	f, basis := &w.files, w.selection.comparisonBasis()
	groups := f.conditions()
	switch {
	case f.simulated() && !w.comparing:
		groups = []group{{f.source().Name, []int{f.at.source}}}
	case groups == nil:
		groups = f.groups
	}
	r := &report.Request{Settings: basis.settings, Unread: f.failures}
	r.Conditions, r.Selection = chosenIn(groups, f.sources, w.selection.plainFilter())
	for i, path := range f.named { // a condition that could not be read keeps its place
		unread := !slices.ContainsFunc(f.groups, func(g group) bool { return g.name == path })
		if unread && groups[0].name == f.groups[0].name {
			r.Conditions = slices.Insert(r.Conditions, min(i, len(r.Conditions)), source.Condition{Path: path})
		}
	}
	if len(groups) == 1 && len(groups[0].sources) == 1 && f.source().Holds(f.at.index) {
		r.Shown = new(f.at.index)
	}
	return r
}

func (r *reporter) callOff() {
	r.made.stop()
	r.name = ""
}

func (r *reporter) catchUp(sh *shell, x *exporter) {
	if r.name == "" {
		return
	}
	request := r.request
	r.made.catchUp(sh, request, func() func(context.Context, inspect.Work) (*report.Page, error) {
		return func(ctx context.Context, work inspect.Work) (*report.Page, error) {
			work.Check = true
			return report.Make(ctx, work, *request)
		}
	})
	if !r.made.of(request) || sh.prompt != nil { // saving may have to ask, too
		return
	}
	if r.made.err != nil {
		sh.status = "No report: " + show.Clean(r.made.err.Error()) + "."
	} else {
		x.save(r.name, false, r.made.value.Write)
	}
	r.name = ""
}

// progress says how far the report is, in place of a hint. It is empty if none is being made.
func (r *reporter) progress(th theme) string {
	if r.name == "" {
		return ""
	}
	return "Making the report (ask for it again to call it off)" + r.made.progress(th)
}
