package sshd

import (
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// The most connections that have no explorer: from one address, where a whole class may sit, and in all.
const (
	mostWaitingFromOne = 48
	mostWaiting        = 200
)

// lobby bounds the connections that have no explorer, in number and in time, as OpenSSH's MaxStartups,
// PerSourceMaxStartups, LoginGraceTime and UnusedConnectionTimeout do. When it is full it drops
// an old connection and not the new one, so that silent ones can keep nobody out.
type lobby struct {
	log *slog.Logger
	// logged thins the log, which a flood would fill.
	logged rate.Sometimes

	mu      sync.Mutex
	waiting []*visitor // the oldest first
}

// visitor is one connection. Its fields belong to the lobby's lock.
type visitor struct {
	conn      io.Closer
	address   net.Addr
	network   netip.Prefix
	deadline  *time.Timer
	explorers int
	sessions  int
	gone      bool
}

func newLobby(log *slog.Logger) *lobby {
	return &lobby{log: log, logged: rate.Sometimes{First: 100, Interval: time.Second}}
}

// arrive lets a connection in, which then has so long to log in.
func (l *lobby) arrive(conn io.Closer, address net.Addr, patience time.Duration) *visitor {
	v := &visitor{conn: conn, address: address, network: network(address)}
	l.wait(v, patience, "it did not log in")
	return v
}

// wait puts a visitor with no explorer in the lobby, with a new deadline. why is logged if that passes.
func (l *lobby) wait(v *visitor, patience time.Duration, why string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if v.gone || v.explorers > 0 {
		return
	}
	l.remove(v)
	var timer *time.Timer
	timer = time.AfterFunc(patience, func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		if v.deadline == timer {
			l.drop(v, fmt.Sprintf("%s within %v", why, patience))
		}
	})
	v.deadline, l.waiting = timer, append(l.waiting, v)
	l.makeRoom()
}

// makeRoom drops the oldest visitor of the address that has the most, if a limit is passed.
func (l *lobby) makeRoom() {
	counts, most := map[netip.Prefix]int{}, 0
	for _, v := range l.waiting {
		counts[v.network]++
		most = max(most, counts[v.network])
	}
	oldest := l.waiting[slices.IndexFunc(l.waiting, func(v *visitor) bool { return counts[v.network] == most })]
	if most > mostWaitingFromOne {
		l.drop(oldest, "too many connections from this address have no explorer")
	} else if len(l.waiting) > mostWaiting {
		l.drop(oldest, "too many connections have no explorer")
	}
}

func (l *lobby) remove(v *visitor) {
	if v.deadline != nil {
		v.deadline.Stop()
	}
	v.deadline, l.waiting = nil, slices.DeleteFunc(l.waiting, func(other *visitor) bool { return other == v })
}

func (l *lobby) drop(v *visitor, why string) {
	l.remove(v)
	v.gone = true
	l.logged.Do(func() { l.log.Warn("refused", "from", v.address.String(), "why", why) })
	_ = v.conn.Close() // it may be closed already
}

// seat takes a visitor out of the lobby while an explorer runs. After that it may stay for so long.
func (l *lobby) seat(v *visitor, patience time.Duration) (stand func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.remove(v)
	v.explorers++
	return func() {
		l.mu.Lock()
		v.explorers--
		l.mu.Unlock()
		l.wait(v, patience, "it opened no new explorer")
	}
}

// mostSessions bounds the sessions of one connection, as OpenSSH's MaxSessions does.
const mostSessions = 10

// countSession adds to a visitor's sessions, and reports whether they are within the bound.
func (l *lobby) countSession(v *visitor, by int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	v.sessions += by
	return v.sessions <= mostSessions
}

// leave forgets a connection that has closed.
func (l *lobby) leave(v *visitor) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.remove(v)
	v.gone = true
}
