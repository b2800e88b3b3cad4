package version

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestABuildHasTheCommitThatItsCheckoutWasAt(t *testing.T) {
	checkout, worktree := t.TempDir(), t.TempDir()
	git := filepath.Join(checkout, ".git")
	if err := os.MkdirAll(filepath.Join(git, "logs"), 0o755); err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		filepath.Join(git, "logs", "HEAD"): "0000000000000000 aaaaaaaaaaaaaaaa A Name <a@b> 1000 +0100\tclone: 5 6\n" +
			"aaaaaaaaaaaaaaaa bbbbbbbbbbbbbbbb A Name <a@b> 2000 +0100\tcommit: next\n",
		filepath.Join(worktree, ".git"): "gitdir: " + git + "\n",
	} {
		if err := os.WriteFile(name, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for built, want := range map[int64]string{999: "", 1500: "aaaaaaaaaaaa", 2000: "bbbbbbbbbbbb"} {
		for _, folder := range []string{checkout, worktree} {
			if got := commitAt(folder, time.Unix(built, 0)); got != want {
				t.Errorf("a build at %d has %q, want %q", built, got, want)
			}
		}
	}
	if got := commitAt(t.TempDir(), time.Now()); got != "" {
		t.Errorf("a folder that is no checkout has %q", got)
	}
}
