package motion

import "regexp"

// Words are what is said of a motion. In Numbers and Brief, {name} stands for a quantity
// with its interval, and {name:value} for its value alone. {radius} follows from L, and
// {L_lo} and {L_hi} are the bounds that the fit of a spring sets on any corral.
type Words struct {
	// Label names a population or a segment in a word or two.
	Label string
	// Reading, unless empty, takes Label's place where it is the answer for one track.
	Reading string
	// Headline starts the top line, and the clauses of Numbers follow it. One whose value is undefined is left out.
	Headline string
	Numbers  []string
	// Brief gives the one number that matters most.
	Brief string
	// Caveat, unless empty, must be said with the top line.
	Caveat string
	// Meaning explains it in the glossary.
	Meaning string
}

var placeholder = regexp.MustCompile(`\{(\w+)(:value)?\}`)

// Fill returns the text with each placeholder replaced by what say gives for it.
// It returns "" if say does so for any of them.
func Fill(text string, say func(quantity string, withInterval bool) string) string {
	whole := true
	filled := placeholder.ReplaceAllStringFunc(text, func(found string) string {
		parts := placeholder.FindStringSubmatch(found)
		said := say(parts[1], parts[2] == "")
		whole = whole && said != ""
		return said
	})
	if !whole {
		return ""
	}
	return filled
}
