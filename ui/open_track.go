package ui

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
)

// openTrack is the track on screen: its fit, its controls, and what is said of it.
type openTrack struct {
	*shell
	files      *openFiles
	catalog    *catalog
	fitter     *fitter
	model      *fileModel
	params     *parameters
	calibrator *calibrator
	// controlList is the cursor among its parameters, in whichever view they are shown.
	controlList list
}

// step opens the next or the previous track of the table, and goes round at its ends.
func (o *openTrack) step(by int) {
	order := o.catalog.order
	if len(order) == 0 {
		o.status = "No track passes the filter of view 5."
		return
	}
	at := o.catalog.position(o.files.at)
	if at < 0 {
		at = min(-by, 0)
	}
	o.files.goTo(o.catalog.listings[order[(at+by+len(order))%len(order)]].address)
}

// stepFile opens the longest track of the next or the previous source.
func (o *openTrack) stepFile(by int) {
	order := make([]int, len(o.files.sources))
	for k := range order {
		order[k] = k
	}
	if o.files.simulated() {
		slices.SortFunc(order, func(a, b int) int { return source.ByNumber(o.files.sources[a], o.files.sources[b]) })
	}
	k := order[(slices.Index(order, o.files.at.source)+by+len(order))%len(order)]
	longest := slices.IndexFunc(o.catalog.listings, func(l listing) bool { return l.source == k })
	o.files.goTo(o.catalog.listings[longest].address)
}

// whereabouts names the open track in at most room cells.
func (o *openTrack) whereabouts(room int) string {
	s := o.fitter.scene
	if s.in == nil || room < 8 {
		return ""
	}
	track := ""
	if s.source.Len() > 1 {
		track = " #" + ansi.Truncate(show.Clean(s.in.Whole.ID), 12, "…")
		if at := o.catalog.position(o.files.at); room >= 50 && at >= 0 && s.source.File != nil {
			track += fmt.Sprintf(" (%d of %d)", at+1, len(o.catalog.order))
		}
	}
	track = o.theme.Spell(track)
	name := strings.TrimRight(o.theme.fit(show.Clean(filepath.Base(s.source.Name)), room-show.Width(track)), " ")
	return ansi.Truncate(name+track, room, "")
}
