package ui

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model/trackfile"
)

// provenance says in a few words where the track comes from.
func (o *openTrack) provenance() string {
	src := o.fitter.scene.source
	if src.File == nil {
		return "simulated · i: details"
	}
	more := "details"
	if n := len(o.fitter.scene.notes) + len(o.files.failures); n > 0 {
		more = show.Count(n, "note")
	}
	return show.Clean(cmp.Or(src.File.Writer, src.File.Format)) + " · i: " + more
}

// noteTexts words a file's notes, with advice that names a parameter where there is one.
func noteTexts(notes []trackfile.Note) (texts []string) {
	onScreen := map[trackfile.NoteKind]string{
		trackfile.NoteInterval: "Set the frame time.", trackfile.NoteLength: "Press : and type calibrate.",
		trackfile.NoteZStep: "Set the z step.",
	}
	for _, n := range notes {
		n.Advice = cmp.Or(onScreen[n.Kind], n.Advice)
		texts = append(texts, n.String())
	}
	return texts
}

// aside is said under the estimates, where there is room.
func (o *openTrack) aside() string {
	s := o.fitter.scene
	if s.source.File != nil {
		return strings.Join(noteTexts(s.notes), " ")
	}
	if s.source.Simulated == o.files.pristine[o.files.at.source].Simulated {
		return s.source.About
	}
	return ""
}

func (o *openTrack) showDetails() {
	s := o.fitter.scene
	entries := append([]entry{{heading: fmt.Sprintf("Track %s, axis %v", show.Clean(s.in.Whole.ID), s.in.Axis)}},
		o.trackSummary().entries(o.theme)...)
	add := func(texts ...string) {
		for _, text := range texts {
			if text != "" {
				entries = append(entries, entry{text: text})
			}
		}
	}
	if s.Segmentation.Changes() {
		entries = append(entries, entry{heading: "Segments"})
		for i := range min(len(s.Segmentation.Segments), 200) {
			add(prose.DescribeSegment(s.Segmentation, i))
		}
	}
	entries = append(entries, entry{heading: show.Clean(s.source.Name)})
	if f := s.source.File; f != nil {
		add(fmt.Sprintf("Read as %s: %s, %s.", show.Clean(f.Format), show.Count(f.Len(), "track"),
			show.Count(f.Points(), "point")))
		add(noteTexts(s.notes)...)
		add(o.files.remarks[s.source.Name])
	} else {
		add(strings.TrimSpace("Simulated. " + s.source.About))
	}
	if len(o.files.failures) > 0 {
		entries = append(entries, entry{heading: "Files that could not be read"})
	}
	for _, err := range o.files.failures {
		add(show.Clean(err.Error()))
	}
	o.page("Details", entries...)
}

// detailsAction sets out in full the summary of a page.
func (sh *shell) detailsAction(subject string, summary func() summary) action {
	return on("i", "", "show the details of the "+subject, func() {
		sh.page("Details of the "+subject, summary().entries(sh.theme)...)
	})
}
