package trackfile

import "strings"

// NoteKind says what a note is about, so that a program need not read its words.
type NoteKind int

// The kinds of note.
const (
	NoteAssumed    NoteKind = iota // something was taken to be so
	NoteLeftOut                    // some of the file was not read
	NoteInterval                   // the frame interval is unknown or in doubt
	NoteLength                     // the positions are not in µm
	NoteZStep                      // z has no length of its own
	NoteSigma                      // why there is no uncertainty to use
	NoteLost                       // an axis, a clock or most of the rows were not read, so that the results are in doubt
	NoteLostPoints                 // points whose values mean "lost" or "unlinked" were left out
	NoteReusedIDs                  // tracks were cut where another molecule takes up their ID
)

// Note is something that was assumed or left out.
type Note struct {
	Kind NoteKind
	// Text says what happened, and Advice which flag changes it. Advice may be empty.
	Text, Advice string
}

// String returns the text and the advice.
func (n Note) String() string { return strings.TrimSpace(n.Text + " " + n.Advice) }

func (f *File) addNotes(notes ...Note) {
	for _, n := range notes {
		f.Remarks = append(f.Remarks, n)
		f.Notes = append(f.Notes, n.String())
	}
}
