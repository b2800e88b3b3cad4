package sshd

import (
	"bytes"
	"context"
	"io"
	"slices"

	"charm.land/ssh"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/ui"
)

// Request is a guest's call of corral show, with all that it may use.
type Request struct {
	// Args are those after "show".
	Args           []string
	Stdout, Stderr io.Writer
	Terminal       ui.Terminal
	// Width is that of the guest's terminal, or zero if there is none.
	Width int
	// Opener reads only the shared folder.
	Opener source.Opener
	Run    analysis.Runner
}

// showArgs returns the arguments of "corral show" or "show", and whether the command is that.
func showArgs(words []string) ([]string, bool) {
	if len(words) > 0 && words[0] == "corral" {
		words = words[1:]
	}
	if len(words) == 0 || words[0] != "show" {
		return nil, false
	}
	return slices.Clone(words[1:]), true
}

// show runs a guest's command in its turn at the cores, and gives the session its exit code.
func (s *Server) show(ctx context.Context, session ssh.Session, r Request) {
	r.Opener = s.opener()
	if pty, _, hasScreen := session.Pty(); hasScreen {
		r.Width = clamp(pty.Window).Width
	}
	// The turn ends before anything is sent, so that a guest who does not read keeps nobody waiting.
	var stdout, stderr bytes.Buffer
	r.Stdout, r.Stderr = &stdout, &stderr
	code := 1
	s.pool.Turn(ctx, func(run analysis.Runner) {
		r.Run = run
		code = s.cfg.Show(ctx, r)
	})
	// A write fails only if the guest has gone.
	_, _ = session.Stderr().Write(stderr.Bytes())
	_, _ = session.Write(stdout.Bytes())
	_ = session.Exit(code)
}
