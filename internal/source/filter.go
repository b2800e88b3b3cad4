package source

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
)

// FilterHelp explains the words of a filter.
const FilterHelp = "n>=20, L<300nm, motion=corral, bound, or text in a name; ! negates"

// Column is a number about a track that it can be filtered or sorted by.
type Column int

// The columns. All but Points come from the track's results.
const (
	Points Column = iota
	PFree
	BestL
	BestKappa
	QuotedD
	Alpha
	RawKappa
	CorrectedKappa
	RawL
	CorrectedL
	WarningCount
	Segments
)

// columnNames holds what each column is called in a filter.
var columnNames = map[string]Column{
	"n": Points, "p": PFree, "l": BestL, "kappa": BestKappa, "κ": BestKappa, "d": QuotedD, "alpha": Alpha, "α": Alpha,
	"kappa_raw": RawKappa, "kappa_corrected": CorrectedKappa, "l_raw": RawL, "l_corrected": CorrectedL,
	"warnings": WarningCount, "stretches": Segments, "segments": Segments,
}

// Results are what a filter needs to know of a fitted track.
type Results interface {
	Verdict() analysis.Verdict
	Motion() analysis.Motion
	Warnings() []string
	// Value returns NaN for what the track does not have, which passes no comparison.
	Value(Column) float64
}

// Filter selects tracks. The zero value selects all.
type Filter struct {
	text  string
	terms []term
}

// term is one word of a filter.
type term struct {
	about   subject
	negated bool
	// word is what a name, a state, a verdict, a motion or a warning must be.
	word string
	// A number is compared with value.
	column   Column
	operator string
	value    float64
}

// subject is what a term looks at. From aboutNumber on, that takes a fit of each track.
type subject int

const (
	aboutName subject = iota
	aboutPoints
	aboutState
	aboutNumber
	aboutWarning
	aboutVerdict
	aboutMotion
	subjects
)

// isAlternative reports whether any one of the terms about its subject will do, since a track has only one such value.
func (t term) isAlternative() bool {
	return !t.negated && (t.about == aboutState || t.about == aboutVerdict || t.about == aboutMotion)
}

func (t term) compares(v float64) bool {
	return v < t.value && t.operator[0] == '<' || v > t.value && t.operator[0] == '>' || v == t.value &&
		strings.HasSuffix(t.operator, "=")
}

var (
	comparison    = regexp.MustCompile(`^([^<>=!]+)(>=|<=|!=|>|<|=)(.+)$`)
	looseOperator = regexp.MustCompile(`\s*(>=|<=|!=|>|<)\s*`)
	looseUnit     = regexp.MustCompile(`([<>=][\d.]+) +(nm|um|µm|px)(\s|$)`)
	verdictWords  = map[string]analysis.Verdict{
		"confined": analysis.Confined, "free": analysis.FreeNotRejected, "noise": analysis.NoiseOnly,
		"short": analysis.TooShort, "free_not_rejected": analysis.FreeNotRejected, "noise_only": analysis.NoiseOnly,
		"too_short": analysis.TooShort,
	}
	stateWords = []string{population.StateBound.String(), population.StateCorral.String(), population.StateMobile.String()}
)

// ParseFilter reads words that must all hold, except that any one verdict will do, and any one motion or state.
func ParseFilter(text string) (Filter, error) {
	f := Filter{text: strings.TrimSpace(text)}
	text = looseOperator.ReplaceAllString(strings.ToLower(text), "$1")
	for word := range strings.FieldsSeq(looseUnit.ReplaceAllString(text, "$1$2$3")) {
		t, err := parseTerm(word)
		if err != nil {
			return Filter{}, err
		}
		f.terms = append(f.terms, t)
	}
	return f, nil
}

func parseTerm(typed string) (t term, err error) {
	word, negated := strings.CutPrefix(typed, "!")
	name, operator, value := "", "", word
	if parts := comparison.FindStringSubmatch(word); parts != nil {
		name, operator, value = parts[1], parts[2], parts[3]
	}
	if operator == "!=" {
		operator, negated = "=", !negated
	}
	t = term{negated: negated, word: value, operator: operator}
	column, isColumn := columnNames[name]
	amount, notAmount := param.Amount(value)
	switch verdict, isVerdict := verdictWords[word]; {
	case word == "":
		err = errors.New("! must stand right before what it negates, as in !cell02")
	case isVerdict:
		t.about, t.word = aboutVerdict, string(verdict)
	case word == "bound" || word == "mobile", name == "state" && operator == "=" && slices.Contains(stateWords, value):
		t.about = aboutState
	case name == "state":
		err = fmt.Errorf("%q is not understood; a state is one of %v", typed, stateWords)
	case isColumn && notAmount == nil && column == Points:
		t.about, t.value = aboutPoints, amount
	case isColumn && notAmount == nil:
		t.about, t.column, t.value = aboutNumber, column, amount
	case name == "motion" && operator == "=" && slices.Contains(analysis.Motions(), analysis.Motion(value)):
		t.about = aboutMotion
	case name == "motion":
		err = fmt.Errorf("%q is not understood; a motion is one of %v", typed, analysis.Motions())
	case name == "warning" && operator == "=":
		t.about = aboutWarning
	case name == "name" && operator == "=":
	case strings.ContainsAny(word, "<>") || strings.Contains(word, "!="):
		err = fmt.Errorf("%q is not understood; compare one of %s with a number, as in L<300nm",
			typed, strings.Join(slices.Sorted(maps.Keys(columnNames)), ", "))
	default:
		t.word = word
	}
	return t, err
}

func (f Filter) String() string { return f.text }

// admits reports whether the terms about some subjects hold, given whether each is true before any negation.
func (f Filter) admits(first, last subject, isTrue func(term) bool) bool {
	var asked, met [subjects]bool
	for _, t := range f.terms {
		switch {
		case t.about < first || t.about > last:
		case t.isAlternative():
			asked[t.about], met[t.about] = true, met[t.about] || isTrue(t)
		case isTrue(t) == t.negated:
			return false
		}
	}
	return asked == met
}

// Admits reports whether a track passes, its results and its state aside.
func (f Filter) Admits(file, id string, points int) bool {
	return f.admits(aboutName, aboutPoints, func(t term) bool {
		if t.about == aboutPoints {
			return t.compares(float64(points))
		}
		return strings.Contains(strings.ToLower(id), t.word) || strings.Contains(strings.ToLower(file), t.word)
	})
}

// AdmitsState reports whether a track passes that its cell's model puts mostly in a state.
func (f Filter) AdmitsState(state population.State) bool {
	return f.admits(aboutState, aboutState, func(t term) bool { return t.word == state.String() })
}

// AdmitsResults reports whether a track with the results passes.
func (f Filter) AdmitsResults(r Results) bool {
	return f.admits(aboutNumber, aboutMotion, func(t term) bool {
		switch t.about {
		case aboutNumber:
			return t.compares(r.Value(t.column))
		case aboutWarning:
			return slices.Contains(r.Warnings(), t.word)
		case aboutVerdict:
			return string(r.Verdict()) == t.word
		}
		return string(r.Motion()) == t.word
	})
}

func (f Filter) has(qualifies func(term) bool) bool { return slices.ContainsFunc(f.terms, qualifies) }

// ByResults reports whether the filter needs the tracks to be fitted.
func (f Filter) ByResults() bool { return f.has(func(t term) bool { return t.about >= aboutNumber }) }

// ByState reports whether the filter needs the model of each cell.
func (f Filter) ByState() bool { return f.has(func(t term) bool { return t.about == aboutState }) }

// ByLooks reports whether the filter goes by how tracks move, which biases a pool.
func (f Filter) ByLooks() bool { return f.ByResults() || f.ByState() }

// BySegments reports whether the filter needs the tracks to be cut.
func (f Filter) BySegments() bool {
	return f.has(func(t term) bool { return t.about == aboutNumber && t.column == Segments })
}

// ByLength reports whether the filter goes by the number of points.
func (f Filter) ByLength() bool { return f.has(func(t term) bool { return t.about == aboutPoints }) }

// ByName reports whether the filter looks at names.
func (f Filter) ByName() bool { return f.has(func(t term) bool { return t.about == aboutName }) }
