//go:build unix

package e2e

import (
	"encoding/base64"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// The keys that are not plain text.
const (
	up, down, right, left = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
	enter, ctrlC, ctrlU   = "\r", "\x03", "\x15"
	escape                = "\x1b[27u" // a bare ESC would join the next key
)

// patience is how long a screen may take to appear. It only keeps a failing test from hanging.
const patience = 20 * time.Second

// screen is an emulated terminal that answers no queries.
type screen struct {
	testing.TB
	keyboard io.Writer
	changed  chan struct{}

	mu       sync.Mutex
	emulator *vt.Emulator
	received []byte
}

func newScreen(t testing.TB, width, height int) *screen {
	s := &screen{TB: t, emulator: vt.NewEmulator(width, height), changed: make(chan struct{}, 1)}
	go io.Copy(io.Discard, s.emulator)
	t.Cleanup(func() { s.emulator.InputPipe().(io.Closer).Close() })
	return s
}

func (s *screen) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.received = append(s.received, p...)
	select {
	case s.changed <- struct{}{}:
	default:
	}
	return s.emulator.Write(p)
}

func (s *screen) text() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.emulator.String()
}

// stream returns every byte that has come.
func (s *screen) stream() []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.received
}

func (s *screen) press(keys ...string) *screen {
	if _, err := io.WriteString(s.keyboard, strings.Join(keys, "")); err != nil {
		s.Error(err)
	}
	return s
}

// click presses the left button where the screen first has the text.
func (s *screen) click(text string) *screen {
	s.Helper()
	s.see(regexp.QuoteMeta(text))
	before, _, _ := strings.Cut(s.text(), text)
	column := utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:])
	return s.press(fmt.Sprintf("\x1b[<0;%[1]d;%[2]dM\x1b[<0;%[1]d;%[2]dm", column+2, strings.Count(before, "\n")+1))
}

// until waits for a condition, and reports whether it came.
func (s *screen) until(holds func() bool) bool {
	for deadline := time.After(patience); !holds(); {
		select {
		case <-s.changed:
		case <-deadline:
			return false
		}
	}
	return true
}

// see waits for a screen that matches the pattern and is not updating, and returns the match.
func (s *screen) see(pattern string) (match []string) {
	s.Helper()
	wanted := regexp.MustCompile(pattern)
	if !s.until(func() bool {
		text := s.text()
		match = wanted.FindStringSubmatch(text)
		return match != nil && !strings.Contains(text, "updating")
	}) {
		s.Fatalf("%q is not on the screen:\n%s", pattern, s.text())
	}
	return match
}

// copied presses y, and returns what reaches the clipboard.
func (s *screen) copied() string {
	s.Helper()
	from, sequence := len(s.stream()), regexp.MustCompile("\x1b]52;c;([^\a]*)\a")
	if s.press("y"); !s.until(func() bool { return sequence.Match(s.stream()[from:]) }) {
		s.Fatalf("nothing was copied:\n%s", s.text())
	}
	text, err := base64.StdEncoding.DecodeString(string(sequence.FindSubmatch(s.stream()[from:])[1]))
	if err != nil {
		s.Fatal(err)
	}
	return string(text)
}

// terminal is a screen with a command running in it.
type terminal struct {
	*screen
	cmd     *exec.Cmd
	pty     *os.File
	drained chan struct{}
}

func (f folder) open(width, height int, line string) *terminal {
	f.Helper()
	t := &terminal{screen: newScreen(f.TB, width, height), cmd: f.command(line), drained: make(chan struct{})}
	var err error
	if t.pty, err = pty.StartWithSize(t.cmd, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}); err != nil {
		f.Fatal(err)
	}
	t.keyboard = t.pty
	go func() { io.Copy(t.screen, t.pty); close(t.drained) }()
	f.Cleanup(func() { t.cmd.Wait(); t.pty.Close() })
	return t
}

func (t *terminal) resize(width, height int) {
	t.mu.Lock()
	t.emulator.Resize(width, height)
	t.mu.Unlock()
	if err := pty.Setsize(t.pty, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}); err != nil {
		t.Fatal(err)
	}
}

// ends waits for the exit code, and checks that the terminal is restored.
func (t *terminal) ends(code int) {
	t.Helper()
	select {
	case <-t.drained:
	case <-time.After(patience):
		t.Fatalf("it is still running:\n%s", t.text())
	}
	t.cmd.Wait()
	if got := t.cmd.ProcessState.ExitCode(); got != code || t.emulator.IsAltScreen() || t.emulator.CursorHidden() {
		t.Errorf("exit %d, want %d; alternate screen %v, cursor hidden %v:\n%s", got, code, t.emulator.IsAltScreen(),
			t.emulator.CursorHidden(), t.text())
	}
}
