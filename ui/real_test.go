package ui

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// quotable matches a headline with a number and its interval, or a bound.
var quotable = regexp.MustCompile(`\d\S* (\S+ )?\([\d.e-]+–[\d.e-]+\)|(over|under) \d`)

func TestOneKeyAtMostGivesASentenceToQuote(t *testing.T) {
	t.Parallel()
	folder := os.Getenv("CORRAL_CELLS")
	if folder == "" {
		t.Skip("CORRAL_CELLS names no folder")
	}
	names, _ := filepath.Glob(filepath.Join(folder, "*.*"))
	calibrated := 0
	for _, name := range names {
		d := start(t, Config{Paths: []string{name}})
		if d.quitting || d.files.empty() || lacksCalibration(d.files.source()) {
			continue
		}
		if calibrated++; d.files.source().Len() > 1 {
			d.see("u gives the fractions").keys("u")
		}
		top := strings.Split(d.text(), "\n")[1]
		if t.Log(filepath.Base(name), top); !quotable.MatchString(top) || strings.Contains(top, "…") {
			t.Errorf("%s leads with %q", name, top)
		}
	}
	if calibrated < 3 {
		t.Errorf("only %d files are calibrated", calibrated)
	}
}
