package motion

import "regexp"

// Words are what is said of a motion. In Numbers and Brief, {name} stands for a quantity
// with its interval, {name:value} for its value alone, and {name:lo} for the interval's lower end.
// {radius} follows from L, and {L_lo} and {L_hi} are the bounds that the fit of a spring sets on any corral.
type Words struct {
	// Label names a population or a segment in a word or two.
	Label string
	// MotionType, unless empty, takes Label's place where it is the answer for one track.
	MotionType string
	// Headline starts the headline, and the clauses of Numbers follow it. One whose value is undefined is left out.
	Headline string
	Numbers  []string
	// Details are the clauses of a sentence that goes under the headline.
	Details []string
	// Brief gives the one number that matters most.
	Brief string
	// Caveat, unless empty, must be said with the headline.
	Caveat string
	// Meaning explains it in the glossary.
	Meaning string
}

var placeholder = regexp.MustCompile(`\{(\w+)(?::(value|lo))?\}`)

// Part is what a placeholder stands for, of its quantity.
type Part string

// The parts.
const (
	Whole    Part = ""
	Value    Part = "value"
	LowerEnd Part = "lo"
)

// Fill returns the text with each placeholder replaced by what say gives for it.
// It returns "" if say does so for any of them.
func Fill(text string, say func(quantity string, part Part) string) string {
	whole := true
	filled := placeholder.ReplaceAllStringFunc(text, func(found string) string {
		parts := placeholder.FindStringSubmatch(found)
		said := say(parts[1], Part(parts[2]))
		whole = whole && said != ""
		return said
	})
	if !whole {
		return ""
	}
	return filled
}
