//go:build unix

package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	_ "github.com/corral/corral/internal/program/cli" // so that a change there outdates a cached result
)

// TestMain builds corral, and puts it first on the PATH.
func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "corral")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-o", filepath.Join(dir, "corral"),
		"../../..").CombinedOutput(); err != nil {
		panic(fmt.Sprint(err, string(out)))
	}
	os.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	m.Run()
}

// folder is a place to run shell commands in.
type folder struct {
	testing.TB
	path string
}

func newFolder(t testing.TB) folder { return folder{t, t.TempDir()} }

func (f folder) command(line string) *exec.Cmd {
	cmd := exec.CommandContext(f.Context(), "bash", "-c", line)
	cmd.Dir, cmd.Env = f.path, []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + f.path, "TERM=xterm-256color", "LANG=C.UTF-8",
	}
	return cmd
}

// try runs a command that may fail.
func (f folder) try(line string) (stdout, stderr string, code int) {
	f.Helper()
	var out, errs bytes.Buffer
	cmd := f.command(line)
	cmd.Stdout, cmd.Stderr = &out, &errs
	if err := cmd.Run(); cmd.ProcessState == nil {
		f.Fatal(err)
	}
	return out.String(), errs.String(), cmd.ProcessState.ExitCode()
}

// run returns the output of a command that must succeed.
func (f folder) run(line string) string {
	f.Helper()
	stdout, stderr, code := f.try(line)
	if code != 0 {
		f.Fatalf("%s: exit %d: %s", line, code, stderr)
	}
	return stdout
}

// fails checks that a command ends with the code, and says the phrase.
func (f folder) fails(line string, code int, phrase string) {
	f.Helper()
	if _, stderr, got := f.try(line); got != code || !strings.Contains(stderr, phrase) {
		f.Errorf("%s: exit %d with %q, want %d with %q", line, got, stderr, code, phrase)
	}
}

// row is some of a result's fields. A null reads as zero.
type row struct {
	File, Track, Axis, Verdict string
	N, Tracks                  int
	Warnings                   []string
	KappaRaw                   float64 `json:"kappa_raw"`
	KappaCorrected             float64 `json:"kappa_corrected"`
	KappaBest                  float64 `json:"kappa_best"`
	LRaw                       float64 `json:"L_raw"`
	LCorrected                 float64 `json:"L_corrected"`
	LBest                      float64 `json:"L_best"`
}

func (f folder) parse(text string) (rows []row) {
	f.Helper()
	if err := json.Unmarshal([]byte(text), &rows); err != nil {
		f.Fatalf("%v in %.300s", err, text)
	}
	return rows
}

func (f folder) rows(line string) []row {
	f.Helper()
	return f.parse(f.run(line + " --format json"))
}
