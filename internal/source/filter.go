package source

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/param"
)

// FilterHelp explains the words of a filter.
const FilterHelp = "n>=20, L<300nm, motion=corral, warning=jump, or text in a name"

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
	text        string
	comparisons []comparison
	verdicts    []analysis.Verdict
	motions     []analysis.Motion
	warnings    []string
	words       []string
}

type comparison struct {
	column   Column
	operator string
	value    float64
}

func (c comparison) holds(v float64) bool {
	return v < c.value && c.operator[0] == '<' || v > c.value && c.operator[0] == '>' || v == c.value &&
		strings.HasSuffix(c.operator, "=")
}

var (
	term          = regexp.MustCompile(`^([^<>=]+)(>=|<=|>|<|=)(.+)$`)
	looseOperator = regexp.MustCompile(`\s*(>=|<=|>|<)\s*`)
	looseUnit     = regexp.MustCompile(`([<>=][\d.]+) +(nm|um|µm|px)(\s|$)`)
	verdictWords  = map[string]analysis.Verdict{
		"confined": analysis.Confined, "free": analysis.FreeNotRejected, "noise": analysis.NoiseOnly,
		"short": analysis.TooShort, "free_not_rejected": analysis.FreeNotRejected, "noise_only": analysis.NoiseOnly,
		"too_short": analysis.TooShort,
	}
)

// ParseFilter reads words that must all hold, except that any one verdict will do, and any one motion.
func ParseFilter(text string) (Filter, error) {
	f := Filter{text: strings.TrimSpace(text)}
	for word := range strings.FieldsSeq(looseUnit.ReplaceAllString(looseOperator.ReplaceAllString(strings.ToLower(text),
		"$1"), "$1$2$3")) {
		if err := f.add(word); err != nil {
			return Filter{}, err
		}
	}
	return f, nil
}

func (f *Filter) add(word string) error {
	var name, operator, value string
	if parts := term.FindStringSubmatch(word); parts != nil {
		name, operator, value = parts[1], parts[2], parts[3]
	}
	column, isColumn := columnNames[name]
	amount, err := param.Amount(value)
	switch verdict, isVerdict := verdictWords[word]; {
	case isVerdict:
		f.verdicts = append(f.verdicts, verdict)
	case isColumn && err == nil:
		f.comparisons = append(f.comparisons, comparison{column, operator, amount})
	case name == "motion" && operator == "=" && slices.Contains(analysis.Motions(), analysis.Motion(value)):
		f.motions = append(f.motions, analysis.Motion(value))
	case name == "motion":
		return fmt.Errorf("%q is not understood; a motion is one of %v", word, analysis.Motions())
	case name == "warning" && operator == "=":
		f.warnings = append(f.warnings, value)
	case strings.ContainsAny(word, "<>"):
		return fmt.Errorf("%q is not understood; compare one of %s with a number, as in L<300nm",
			word, strings.Join(slices.Sorted(maps.Keys(columnNames)), ", "))
	default:
		f.words = append(f.words, word)
	}
	return nil
}

func (f Filter) String() string { return f.text }

// Admits reports whether a track passes, its results aside.
func (f Filter) Admits(file, id string, points int) bool {
	for _, c := range f.comparisons {
		if c.column == Points && !c.holds(float64(points)) {
			return false
		}
	}
	for _, word := range f.words {
		if !strings.Contains(strings.ToLower(id), word) && !strings.Contains(strings.ToLower(file), word) {
			return false
		}
	}
	return true
}

// AdmitsResults reports whether a track with the results passes.
func (f Filter) AdmitsResults(r Results) bool {
	return (f.verdicts == nil || slices.Contains(f.verdicts, r.Verdict())) &&
		(f.motions == nil || slices.Contains(f.motions, r.Motion())) &&
		!slices.ContainsFunc(f.warnings, func(code string) bool { return !slices.Contains(r.Warnings(), code) }) &&
		!slices.ContainsFunc(f.comparisons,
			func(c comparison) bool { return c.column != Points && !c.holds(r.Value(c.column)) })
}

// ByResults reports whether the filter needs the tracks to be fitted.
func (f Filter) ByResults() bool {
	return len(f.verdicts)+len(f.motions)+len(f.warnings) > 0 ||
		slices.ContainsFunc(f.comparisons, func(c comparison) bool { return c.column != Points })
}

// BySegments reports whether the filter needs the tracks to be cut.
func (f Filter) BySegments() bool {
	return slices.ContainsFunc(f.comparisons, func(c comparison) bool { return c.column == Segments })
}

// ByName reports whether the filter looks at names.
func (f Filter) ByName() bool { return len(f.words) > 0 }
