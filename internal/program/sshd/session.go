package sshd

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"
	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"

	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/ui"
)

// What one guest may use.
const (
	mostColumns, mostRows = 300, 100
	mostFrames            = 10_000
	mostPoints            = 200_000
	mostBytes             = 64 << 20
)

var (
	errClosing = errors.New("the server is shutting down")
	errCrashed = errors.New("this explorer has crashed; please connect again")
)

// host runs one session from its first byte to its last.
func (s *Server) host(session ssh.Session) {
	log, start := s.cfg.Log.With("from", session.RemoteAddr().String(), "user", fmt.Sprintf("%.40s", session.User())),
		time.Now()
	log.Info("connected")
	err := s.explore(session)
	if err == nil {
		log.Info("left", "after", time.Since(start).Round(time.Second))
		return
	}
	log.Info("ended", "after", time.Since(start).Round(time.Second), "why", err)
	wish.Fatalf(session, "corral: %v.\n", err)
}

func (s *Server) explore(session ssh.Session) (err error) {
	defer func() {
		if r := recover(); r != nil {
			s.cfg.Log.Error("panic", "value", r)
			err = errCrashed
		}
	}()
	pty, resizes, hasScreen := session.Pty()
	env := terminalEnv(session.Environ(), pty.Term)
	terminal := ui.DetectTerminal(env, true)
	terminal.Remote, terminal.ASCII = true, terminal.ASCII || s.cfg.ASCII
	args, shows := showArgs(session.Command())
	switch {
	case shows && s.cfg.Show != nil:
	case session.RawCommand() != "":
		return errors.New("this server runs no commands but corral show FILE; connect without one to explore")
	case !hasScreen || terminal.Dumb:
		return errors.New("the explorer needs a terminal; connect from one, or with ssh -t")
	}
	leave := s.seat()
	if leave == nil {
		return fmt.Errorf("all %d places are taken; try again later", s.cfg.MostGuests)
	}
	defer leave()
	defer s.lobby.seat(visitorOf(session.Context()), s.unusedTime())()

	ctx, end := context.WithCancelCause(session.Context())
	defer end(nil)
	defer context.AfterFunc(s.closing, func() { end(errClosing) })()
	idle := time.AfterFunc(s.cfg.Idle,
		func() { end(fmt.Errorf("no key was pressed for %v; connect again when you like", s.cfg.Idle)) })
	defer idle.Stop()
	// A guest who has stopped reading would hold the last frame, and so the place, for ever.
	finished := make(chan struct{})
	defer close(finished)
	defer context.AfterFunc(ctx, func() { hangUpUnless(session, finished) })()

	if shows {
		go forwardResizes(ctx, func(tea.Msg) {}, resizes)
		s.show(ctx, session, Request{Args: args, Terminal: terminal})
		return nil
	}
	var output io.Writer = session
	if runtime.GOOS == "windows" {
		output = unmapped{session}
	}
	first := clamp(pty.Window)
	program := ui.NewProgram(ctx, ui.Config{
		Terminal: terminal, Guest: true, MostFrames: mostFrames, Pool: s.pool, Limits: s.limits(),
		Opener: s.opener(), Lesson: s.cfg.Lesson,
	},
		tea.WithInput(keys{session, func() { idle.Reset(s.cfg.Idle) }, func() { end(nil) }}), tea.WithOutput(output),
		tea.WithEnvironment(env), tea.WithWindowSize(first.Width, first.Height), tea.WithoutSignalHandler(),
	)
	go forwardResizes(ctx, program.Send, resizes)
	final, err := program.Run()
	for _, line := range ui.Parting(final) {
		fmt.Fprint(session, line, "\n")
	}
	switch {
	case errors.Is(err, tea.ErrProgramPanic):
		return errCrashed
	case errors.Is(context.Cause(ctx), context.Canceled):
		return nil // the link was dropped
	}
	return context.Cause(ctx)
}

// opener reads the shared folder, within a guest's limits.
func (s *Server) opener() source.Opener {
	options := s.cfg.Reading
	options.MaxPoints, options.MaxBytes = mostPoints, mostBytes
	return source.Opener{Jail: s.cfg.Files, Options: options, Defaults: s.cfg.Calibration}
}

func (s *Server) limits() string {
	return fmt.Sprintf("You are a guest. Simulations have up to %d frames, and files up to %d points. The Lab, the "+
		"table, segments and populations share the server's cores with other guests, so they slow down when it is "+
		"busy. Nothing can be saved here, and the session ends after %v without a key.", mostFrames, mostPoints,
		s.cfg.Idle)
}

func hangUpUnless(session ssh.Session, finished <-chan struct{}) {
	select {
	case <-finished:
	case <-time.After(time.Second):
		if conn, ok := session.Context().Value(ssh.ContextKeyConn).(gossh.Conn); ok {
			conn.Close()
		}
	}
}

// terminalEnv keeps what describes the terminal. Other variables could steer the libraries.
func terminalEnv(sent []string, term string) []string {
	kept := slices.DeleteFunc(slices.Clone(sent), func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return !slices.Contains([]string{"LANG", "LC_ALL", "LC_CTYPE", "NO_COLOR"}, name)
	})
	return append(kept, "TERM="+term)
}

func clamp(w ssh.Window) tea.WindowSizeMsg {
	if w.Width <= 0 || w.Height <= 0 {
		return tea.WindowSizeMsg{Width: 80, Height: 24}
	}
	return tea.WindowSizeMsg{Width: min(w.Width, mostColumns), Height: min(w.Height, mostRows)}
}

func forwardResizes(ctx context.Context, send func(tea.Msg), resizes <-chan ssh.Window) {
	for {
		select {
		case w, open := <-resizes:
			if !open {
				return
			}
			send(clamp(w))
			if w.Width > mostColumns || w.Height > mostRows {
				send(ui.Notice(fmt.Sprintf("This server draws at most %d×%d cells.", mostColumns, mostRows)))
			}
		case <-ctx.Done():
			return
		}
	}
}

// keys is a guest's input, with calls for when it comes and when it ends.
type keys struct {
	io.Reader
	pressed, ended func()
}

func (k keys) Read(p []byte) (int, error) {
	n, err := k.Reader.Read(p)
	k.pressed()
	if err != nil {
		k.ended()
	}
	return n, err
}

// unmapped keeps the SSH library from turning a newline into a carriage return and a newline. On
// Windows Bubble Tea writes one to move straight down, so it is sent as the control that means just that.
type unmapped struct{ io.Writer }

func (u unmapped) Write(p []byte) (int, error) {
	_, err := u.Writer.Write(bytes.ReplaceAll(p, []byte("\n"), []byte("\x1bD")))
	return len(p), err
}
