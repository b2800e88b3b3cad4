// Package sshd gives each SSH connection an explorer of its own, and nothing else.
//
// Start at [New]. auth.go and lobby.go decide who gets in, and session.go runs the explorer.
package sshd

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"runtime"
	"sync"
	"time"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model/trackfile"
)

// Config sets up a server. It needs AuthorizedKeys, a Password, or Open.
type Config struct {
	// Files is what guests may read, if anything.
	Files                   fs.FS
	AuthorizedKeys, HostKey string // paths
	Password                string
	Open                    bool
	MostGuests              int
	Idle                    time.Duration
	// ASCII gives every guest 7-bit output.
	ASCII bool
	// Calibration gives what a file does not state, and Reading names its columns.
	// Lesson, unless zero, is the one to open on.
	Calibration param.Calibration
	Reading     trackfile.Options
	Lesson      int
	// Show, unless nil, runs the one command that guests may give, and returns its exit code.
	Show func(context.Context, Request) int
	Log  *slog.Logger
}

// loginTime is how long a connection may take to log in, password typing included.
const loginTime = time.Minute

// Server serves explorers.
type Server struct {
	cfg   Config
	ssh   *ssh.Server
	key   gossh.Signer
	pool  work.Pool
	lobby *lobby
	// closing is done once the server is told to stop.
	closing context.Context

	mu     sync.Mutex
	guests int
}

// New loads or makes the host key, and reads the authorized keys.
func New(cfg Config) (*Server, error) {
	if cfg.Files == nil {
		cfg.Files = embed.FS{} // an empty folder
	}
	// One core is kept free of long analyses, for everybody's keys.
	s := &Server{cfg: cfg, lobby: newLobby(cfg.Log), pool: work.Shared(max(runtime.GOMAXPROCS(0)-1, 1))}
	options, err := s.doors()
	if err != nil {
		return nil, err
	}
	s.key, err = hostKey(cfg.HostKey)
	if err != nil {
		return nil, fmt.Errorf("host key %s: %w", cfg.HostKey, err)
	}
	s.ssh, err = wish.NewServer(append(options,
		func(server *ssh.Server) error {
			server.AddHostKey(s.key)
			s.watchConnections(server)
			return nil
		},
		wish.WithMiddleware(func(ssh.Handler) ssh.Handler { return s.host }),
	)...)
	return s, err
}

// visitorKey finds a connection's visitor in its context.
type visitorKey struct{}

func visitorOf(ctx ssh.Context) *visitor { return ctx.Value(visitorKey{}).(*visitor) }

// unusedTime is how long a connection that has logged in may stay with no explorer.
func (s *Server) unusedTime() time.Duration { return min(max(s.cfg.Idle, time.Second), loginTime) }

// watchConnections keeps each connection in the lobby while it has no explorer.
func (s *Server) watchConnections(server *ssh.Server) {
	server.ConnCallback = func(ctx ssh.Context, conn net.Conn) net.Conn {
		v := s.lobby.arrive(conn, conn.RemoteAddr(), loginTime)
		ctx.SetValue(visitorKey{}, v)
		context.AfterFunc(ctx, func() { s.lobby.leave(v) })
		return conn
	}
	server.ServerConfigCallback = func(ctx ssh.Context) *gossh.ServerConfig {
		return &gossh.ServerConfig{AuthLogCallback: func(_ gossh.ConnMetadata, _ string, err error) {
			if err == nil {
				s.lobby.wait(visitorOf(ctx), s.unusedTime(), "it opened no explorer")
			}
		}}
	}
	server.ChannelHandlers = map[string]ssh.ChannelHandler{
		"session": func(server *ssh.Server, conn *gossh.ServerConn, channel gossh.NewChannel, ctx ssh.Context) {
			defer s.lobby.countSession(visitorOf(ctx), -1)
			if s.lobby.countSession(visitorOf(ctx), 1) {
				ssh.DefaultSessionHandler(server, conn, channel, ctx)
			} else {
				_ = channel.Reject(gossh.ResourceShortage, "too many sessions") // the link may be gone
			}
		},
	}
}

// Fingerprint returns the host key's fingerprint, as clients show it.
func (s *Server) Fingerprint() string { return gossh.FingerprintSHA256(s.key.PublicKey()) }

// Serve runs until ctx is done. It then restores the guests' terminals, and returns nil.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	s.closing = ctx
	failed := make(chan error, 1)
	go func() { failed <- s.ssh.Serve(listener) }()
	select {
	case err := <-failed:
		return errors.Join(err, s.ssh.Close())
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.Background(), 1500*time.Millisecond)
	defer cancel()
	// Whoever has not left by then is cut off, and neither is a failure of the server.
	_ = s.ssh.Shutdown(grace)
	_ = s.ssh.Close()
	_ = listener.Close()
	s.cfg.Log.Info("stopped")
	return nil
}

// seat takes a guest's place, and returns the way to give it back, or nil if there is none.
func (s *Server) seat() (leave func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.guests >= s.cfg.MostGuests {
		return nil
	}
	s.guests++
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.guests--
	}
}
