package sshd

import (
	"crypto/sha256"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	gossh "golang.org/x/crypto/ssh"
	"golang.org/x/time/rate"
)

func TestGuessingIsSlowedForOneAddress(t *testing.T) {
	g := &guard{digest: sha256.Sum256([]byte("right")), failures: map[netip.Prefix]*rate.Limiter{}}
	from := func(port int) net.Addr { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port} }
	other, now := &net.TCPAddr{IP: net.IPv4(127, 0, 0, 2)}, time.Now()
	for port := range failureBurst {
		if !g.try(from(port), "right", now) || g.try(from(port), "wrong", now) {
			t.Fatalf("try %d was judged wrongly", port)
		}
	}
	if g.try(from(0), "right", now) || !g.locked(from(0), now) {
		t.Error("guessing goes on")
	}
	if !g.try(other, "right", now) || !g.try(from(0), "right", now.Add(failurePause+time.Second)) {
		t.Error("the lock is too wide or too long")
	}
}

func TestKeyFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "host")
	first, err := hostKey(path)
	if err != nil {
		t.Fatal(err)
	}
	line := string(gossh.MarshalAuthorizedKey(first.PublicKey()))
	if again, err := hostKey(path); err != nil || string(gossh.MarshalAuthorizedKey(again.PublicKey())) != line {
		t.Errorf("the host key was not kept: %v", err)
	}
	for content, complaint := range map[string]string{"# none\n": "no keys", line + "junk\n": "line 2", `from="10.*" ` +
		line: "cannot be honoured"} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := readKeys(path); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("%q gave %v", content, err)
		}
	}
}
