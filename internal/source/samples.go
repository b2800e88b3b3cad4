package source

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/corral/corral/internal/param"
	samples "github.com/corral/corral/sample_tracks"
)

// Samples returns the built-in samples as the simulations that made them, so
// that their parameters can be changed. It panics if one is malformed, which
// the tests rule out.
func Samples() []Source {
	entries, err := fs.ReadDir(samples.Files(), ".")
	if err != nil {
		panic(err)
	}
	var all []Source
	for _, e := range entries {
		s, err := sample(e.Name())
		if err != nil {
			panic(fmt.Errorf("sample %s: %w", e.Name(), err))
		}
		all = append(all, s)
	}
	slices.SortFunc(all, ByNumber)
	// Those of many tracks come last, so that stepping through the tracks meets the others first.
	slices.SortStableFunc(all, func(a, b Source) int { return min(a.Len(), 2) - min(b.Len(), 2) })
	return all
}

// ByNumber orders samples by the number that starts their names, so that 9 comes before 10.
func ByNumber(a, b Source) int {
	return cmp.Or(strings.Index(a.Name, "_")-strings.Index(b.Name, "_"), strings.Compare(a.Name, b.Name))
}

// sample reads the first two comments of a file: what it teaches, and its command.
func sample(name string) (Source, error) {
	content, err := fs.ReadFile(samples.Files(), name)
	if err != nil {
		return Source{}, err
	}
	about, rest, _ := bytes.Cut(content, []byte("\n"))
	command, _, _ := bytes.Cut(rest, []byte("\n"))
	s := Simulation(name, param.Simulated{})
	s.About = strings.TrimSpace(strings.TrimPrefix(string(about), "#"))
	s.Simulated, err = param.ParseSimulated(strings.Fields(strings.TrimPrefix(string(command), "# corral simulate")))
	return s, err
}
