package sshd

import (
	"bytes"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"
	"golang.org/x/time/rate"
)

// doors returns the ways to log in.
func (s *Server) doors() (options []ssh.Option, err error) {
	if s.cfg.AuthorizedKeys != "" {
		keys, err := readKeys(s.cfg.AuthorizedKeys)
		if err != nil {
			return nil, err
		}
		options = append(options, wish.WithPublicKeyAuth(func(ctx ssh.Context, offered ssh.PublicKey) bool {
			known := slices.ContainsFunc(keys, func(key ssh.PublicKey) bool { return ssh.KeysEqual(key, offered) })
			if !known {
				s.cfg.Log.Info("unknown key", "from", ctx.RemoteAddr().String())
			}
			return known
		}))
	}
	if s.cfg.Password != "" {
		g := &guard{digest: sha256.Sum256([]byte(s.cfg.Password)), failures: map[netip.Prefix]*rate.Limiter{}}
		options = append(options,
			wish.WithPasswordAuth(func(ctx ssh.Context, password string) bool {
				right := g.try(ctx.RemoteAddr(), password, time.Now())
				if !right {
					s.cfg.Log.Warn("password refused", "from", ctx.RemoteAddr().String())
				}
				return right
			}),
			wish.WithBannerHandler(func(ctx ssh.Context) string {
				if g.locked(ctx.RemoteAddr(), time.Now()) {
					return "Too many wrong passwords have come from your address. Wait ten seconds.\n"
				}
				return ""
			}))
	}
	if len(options) == 0 && !s.cfg.Open {
		return nil, errors.New("no keys and no password are set, and the server is not open")
	}
	return options, nil
}

func readKeys(path string) (keys []ssh.PublicKey, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%w; --authorized-keys needs a file of public keys", err)
	}
	for i, line := range bytes.Split(content, []byte("\n")) {
		line = bytes.TrimSpace(line)
		if len(line) == 0 || line[0] == '#' {
			continue
		}
		key, _, options, _, err := gossh.ParseAuthorizedKey(line)
		if err != nil {
			return nil, fmt.Errorf("%s, line %d: this is not a public key; use the line of a .pub file", path, i+1)
		}
		// Dropping a restriction in silence would let in more than the file allows.
		if at := slices.IndexFunc(options, func(option string) bool {
			return !strings.HasPrefix(option, "no-") ||
				option == "no-pty"
		}); at >= 0 {
			return nil, fmt.Errorf("%s, line %d: the option %.30q cannot be honoured; use a file of plain keys", path,
				i+1, options[at])
		}
		keys = append(keys, key)
	}
	if len(keys) == 0 {
		return nil, fmt.Errorf("%s: it holds no keys; add the guests' public keys", path)
	}
	return keys, nil
}

// A class often shares one address, so a burst of typing errors is let through.
const (
	failureBurst = 10
	failurePause = 6 * time.Second
)

// guard checks the password, and slows down guessing.
type guard struct {
	digest   [sha256.Size]byte
	mu       sync.Mutex
	failures map[netip.Prefix]*rate.Limiter
}

// network returns an IPv4 address, or the /64 that one IPv6 user holds.
func network(address net.Addr) netip.Prefix {
	peer, _ := netip.ParseAddrPort(address.String()) // all that cannot be parsed share one limit
	ip := peer.Addr().Unmap()
	prefix, _ := ip.Prefix(min(ip.BitLen(), 64))
	return prefix
}

func (g *guard) locked(address net.Addr, now time.Time) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	limiter := g.failures[network(address)]
	return limiter != nil && limiter.TokensAt(now) < 1
}

// try refuses even the right password from an address that has failed too often.
func (g *guard) try(address net.Addr, password string, now time.Time) bool {
	// Comparing digests hides the length too.
	digest := sha256.Sum256([]byte(password))
	right := subtle.ConstantTimeCompare(digest[:], g.digest[:]) == 1
	g.mu.Lock()
	defer g.mu.Unlock()
	maps.DeleteFunc(g.failures, func(_ netip.Prefix, l *rate.Limiter) bool { return l.TokensAt(now) >= failureBurst })
	limiter := g.failures[network(address)]
	if right {
		return limiter == nil || limiter.TokensAt(now) >= 1
	}
	if limiter == nil {
		limiter = rate.NewLimiter(rate.Every(failurePause), failureBurst)
		g.failures[network(address)] = limiter
	}
	limiter.AllowN(now, 1)
	return false
}
