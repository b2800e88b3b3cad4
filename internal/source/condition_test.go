package source

import (
	"slices"
	"strings"
	"testing"
)

func TestShortNamesTellPathsApart(t *testing.T) {
	for paths, want := range map[string][]string{
		"data/control/ data/treated":      {"control", "treated"},
		"day1/wt/cells day2/wt/cells mut": {"day1/wt/cells", "day2/wt/cells", "mut"},
		"a.csv ./a.csv b/a.csv":           {"a.csv", "a.csv (2)", "b/a.csv"},
		". \x1b[2J":                       {"source", "?[2J"},
	} {
		if got := ShortNames(strings.Fields(paths)); !slices.Equal(got, want) {
			t.Errorf("%q gives %q, want %q", paths, got, want)
		}
	}
}
