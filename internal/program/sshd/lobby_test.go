package sshd

import (
	"bytes"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"charm.land/ssh"
	"github.com/charmbracelet/x/vt"
)

type closeFlag struct{ closed bool }

func (c *closeFlag) Close() error { c.closed = true; return nil }

func TestAFullLobbyDropsTheOldestOfTheBusiestAddress(t *testing.T) {
	var log bytes.Buffer
	l := newLobby(slog.New(slog.NewTextHandler(&log, nil)))
	arrive := func(host int) *closeFlag {
		closed := new(closeFlag)
		v := l.arrive(closed, net.TCPAddrFromAddrPort(netip.MustParseAddrPort(fmt.Sprintf("192.0.2.%d:1", host))),
			time.Hour)
		t.Cleanup(func() { l.leave(v) })
		return closed
	}
	student, first := arrive(1), arrive(2)
	for i := range 1000 {
		arrive(2 + i%8)
	}
	if len(l.waiting) != mostWaiting || student.closed || !first.closed || arrive(2).closed ||
		!strings.Contains(log.String(), "from=192.0.2.2:1") {
		t.Errorf("%d wait; the student's closed: %v; the flood's first closed: %v", len(l.waiting), student.closed,
			first.closed)
	}
}

func TestUnmappedNewlinesSurviveTheLibrary(t *testing.T) {
	const frame = "ab\ncd\r\nef" // as the renderer writes it on Windows: down, and then down and left
	screen := vt.NewEmulator(6, 3)
	fmt.Fprint(unmapped{ssh.NewPtyWriter(screen)}, frame)
	if got, want := strings.Fields(strings.ReplaceAll(screen.String(), "  cd", "__cd")),
		"ab __cd ef"; strings.Join(got, " ") != want {
		t.Errorf("the screen shows %q", screen.String())
	}
}
