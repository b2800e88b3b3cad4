package main

import (
	"go/build"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layers holds the folders from the bottom up, as docs/architecture.md draws them.
var layers = []string{
	"sample_tracks", "model", "internal/motion", "analysis",
	"internal/support", "internal/chart", "internal/work", "internal/param", "internal/source",
	"internal/result/inspect", "internal/result/prose", "internal/result",
	"internal/output/record", "internal/output/figure", "internal/output",
	"ui", "internal/program", "internal/study",
}

// layerOf returns the first that holds a folder, or -1.
func layerOf(dir string) int {
	return slices.IndexFunc(layers, func(layer string) bool { return strings.HasPrefix(dir+"/", layer+"/") })
}

func TestNoPackageImportsALayerAboveItsOwn(t *testing.T) {
	const module = "github.com/corral/corral/"
	packages := 0
	err := filepath.WalkDir(".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || dir == "." {
			return err
		}
		if strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata" {
			return fs.SkipDir
		}
		p, _ := build.ImportDir(dir, 0) // a folder with no Go files has no imports
		own := layerOf(filepath.ToSlash(dir))
		if len(p.GoFiles) > 0 && own < 0 {
			t.Errorf("%s is in no layer", dir)
		}
		packages += min(len(p.GoFiles), 1)
		for _, path := range p.Imports {
			imported, ours := strings.CutPrefix(path, module)
			neverDraws := strings.HasPrefix(dir, "internal/result/inspect") || strings.HasPrefix(dir,
				"internal/result/prose")
			if ours && (layerOf(imported) > own || neverDraws && imported == "internal/chart") {
				t.Errorf("%s imports %s", dir, imported)
			}
		}
		return nil
	})
	if err != nil || packages < len(layers) {
		t.Fatalf("%d packages were found: %v", packages, err)
	}
}
