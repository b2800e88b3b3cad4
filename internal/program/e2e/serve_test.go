//go:build unix

package e2e

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/corral/corral/internal/program/sshd"
)

// serve runs a server in this process, where the race detector sees it, and returns its address.
func (f folder) serve(cfg sshd.Config) string {
	cfg.HostKey, cfg.Log = filepath.Join(f.path, "host"), cmp.Or(cfg.Log, slog.New(slog.DiscardHandler))
	server, err := sshd.New(cfg)
	if err != nil {
		f.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		f.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- server.Serve(ctx, listener) }()
	f.Cleanup(func() {
		stop()
		if err := <-stopped; err != nil {
			f.Error(err)
		}
	})
	return listener.Addr().String()
}

// sshFolder is a folder with the key pairs "good" and "bad".
func sshFolder(t *testing.T) folder {
	if _, err := exec.LookPath("ssh"); err != nil {
		t.Skip("the OpenSSH client is not installed")
	}
	f := newFolder(t)
	f.run("ssh-keygen -q -t ed25519 -N '' -f good; ssh-keygen -q -t ed25519 -N '' -f bad")
	return f
}

// ssh is the start of a command that connects with the key, and with nothing of the user's own.
func ssh(address, key string) string {
	return "exec ssh -F /dev/null -o UserKnownHostsFile=known -o StrictHostKeyChecking=accept-new -o " +
		"IdentityAgent=none -o IdentitiesOnly=yes -o SendEnv=LC_ALL -o ExitOnForwardFailure=yes -i " + key +
		" ssh://guest@" + address
}

func TestAClassOverOpenSSH(t *testing.T) {
	f := sshFolder(t)
	f.run("mkdir class; corral simulate --n 61 > class/in.csv; corral simulate --n 62 > secret.csv; ln -s " +
		"../secret.csv class/link.csv; ln -s .. class/up")
	f.run("cp class/in.csv class/.answers.csv")
	server := f.open(160, 50, "exec corral serve class --listen 127.0.0.1:0 --authorized-keys good.pub --host-key "+
		"keys/host")
	address := "127.0.0.1:" + server.see(`ssh -p (\d+) 127.0.0.1`)[1]
	if info, err := os.Stat(filepath.Join(f.path, "keys/host")); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the host key: %v, %v", info, err)
	}

	guest, plain := f.open(80, 24, ssh(address, "good")), f.open(80, 24, "LC_ALL=C "+ssh(address, "good"))
	guest.see("from 100 points")
	guest.press(left).see("from 80 points")
	guest.resize(140, 45)
	guest.see("Innovation covariance S")
	plain.see(`(?s)from 100 points.*um2/s`) // its own explorer, in its own locale
	server.see("connected")

	for _, path := range []string{"../secret.csv", filepath.Join(f.path, "secret.csv")} {
		guest.press("o").see("in.csv")
		guest.press("/", path, enter).see("only what is in the shared folder")
		guest.press(escape, escape).see("Estimates")
	}
	for _, path := range []string{"link.csv", "up/secret.csv", ".answers.csv"} {
		guest.press("o").see("in.csv")
		guest.press("/", path, enter).see(path + ": there is no such file in the shared folder")
		guest.press(escape).see("Estimates")
	}
	guest.press("o/in.csv", enter).see("from 61 points")
	guest.press("s").see("Guests cannot write")
	if copied := guest.copied(); !strings.Contains(copied, "in.csv,") {
		t.Errorf("the clipboard got %q", copied)
	}
	guest.press("q")
	guest.ends(0)

	server.cmd.Process.Signal(syscall.SIGTERM)
	plain.ends(1)
	plain.see("shutting down")
	server.ends(0)
}

func TestOnlyTheExplorerIsOffered(t *testing.T) {
	f := sshFolder(t)
	address := f.serve(sshd.Config{AuthorizedKeys: filepath.Join(f.path, "good.pub"), MostGuests: 1, Idle: time.Hour})
	good := ssh(address, "good")
	f.fails(ssh(address, "bad"), 255, "Permission denied")
	f.fails(good+" touch "+f.path+"/made", 1, "runs no commands")
	f.fails(good+" -T", 1, "needs a terminal")
	f.fails(good+" -s sftp", 255, "subsystem request failed")
	f.fails(good+" -W "+address, 255, "forwarding failed")
	f.fails(good+" -N -R 127.0.0.1:0:"+address, 255, "forwarding failed")
	f.run("test ! -e made")

	first := f.open(400, 120, good)
	first.see("at most 300×100")
	f.fails(good+" -tt", 1, "places are taken")
	first.press(enter, "20000", enter).see("10000")
}

func TestAServerCalibratesItsFilesOpensOnALessonAndShowsATrack(t *testing.T) {
	f := sshFolder(t)
	f.run("mkdir class; corral simulate > secret.csv; (echo frame,x,y; tail -n +2 secret.csv | cut -d, -f2,4,5) > " +
		"class/bare.csv; ln -s ../secret.csv class/link.csv")
	server := f.open(160, 50, "exec corral serve class --listen 127.0.0.1:0 --authorized-keys good.pub --host-key "+
		"host --unit um --dt 25ms --lesson 2")
	good := ssh("127.0.0.1:"+server.see(`ssh -p (\d+) 127.0.0.1`)[1], "good")
	_, want, _ := strings.Cut(f.run("corral show secret.csv --width 90"), "\n")
	if _, got, _ := strings.Cut(f.run(good+" corral show bare.csv --width 90"), "\n"); got != want {
		t.Errorf("a guest is shown\n%s\nwant\n%s", got, want)
	}
	for _, path := range []string{"../secret.csv", filepath.Join(f.path, "secret.csv"), "link.csv", "-"} {
		f.fails(good+" show "+path, 1, "shared folder")
	}
	f.fails(good+" show bare.csv --output made.svg", 2, "unknown flag")

	guest := f.open(80, 24, good)
	guest.see("Lesson 2 of")
	guest.press("o/bare.csv", enter).see("points used")
	guest.press(" ").see(`Playing: \d+ of 100`)
	guest.press("x").see("Estimates")
	guest.press("q")
	guest.ends(0)
	guest.see("corral show bare.csv --dt 25ms --unit um")
}

func TestPasswords(t *testing.T) {
	f := sshFolder(t)
	guest := f.open(80, 24, ssh(f.serve(sshd.Config{Password: "open sesame", MostGuests: 1, Idle: time.Hour}), "bad"))
	guest.see("password:")
	guest.press("open barley", enter).see(`(?s)denied.*password:`)
	guest.press("open sesame", enter).see("from 100 points")
}

func TestAnIdleGuestIsToldWhy(t *testing.T) {
	f := sshFolder(t)
	guest := f.open(80, 24, ssh(f.serve(sshd.Config{Open: true, MostGuests: 1, Idle: 300 * time.Millisecond}), "bad"))
	guest.ends(1)
	guest.see("no key was pressed")
}

type panicking struct{}

func (panicking) Open(name string) (fs.File, error) { panic(fmt.Sprint("opening ", name)) }

func TestAPanicEndsOneConnection(t *testing.T) {
	f := sshFolder(t)
	command := ssh(f.serve(sshd.Config{Files: panicking{}, Open: true, MostGuests: 2, Idle: time.Hour}), "bad")
	unlucky, other := f.open(80, 24, command), f.open(80, 24, command)
	other.see("from 100 points")
	unlucky.see("from 100 points")
	unlucky.press("o")
	unlucky.ends(1)
	unlucky.see("crashed")
	other.press(left).see("from 80 points")
}

func TestAConnectionWithNoExplorerIsDropped(t *testing.T) {
	f, log := sshFolder(t), newScreen(t, 200, 24)
	address := f.serve(sshd.Config{
		Open: true, MostGuests: 1, Idle: time.Second, Log: slog.New(slog.NewTextHandler(log, nil)),
	})
	f.open(80, 24, ssh(address, "bad")+" -N -o ServerAliveInterval=1").ends(255)
	if !strings.Contains(string(log.stream()), "it opened no explorer within 1s") {
		t.Errorf("the log has %s", log.stream())
	}
}
