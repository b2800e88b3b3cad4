//go:build unix

package e2e

import (
	"fmt"
	"io/fs"
	"log/slog"
	"math/rand/v2"
	"net"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"github.com/corral/corral/internal/program/sshd"
)

// connect joins the screen to an open server, and returns the way to drop the link.
func (s *screen) connect(address string) (drop func() error) {
	s.Helper()
	client, err := gossh.Dial("tcp", address, &gossh.ClientConfig{
		User: "guest", HostKeyCallback: gossh.InsecureIgnoreHostKey(),
	})
	if err != nil {
		s.Fatal(err)
	}
	session, err := client.NewSession()
	if err == nil {
		session.Stdout = s
		s.keyboard, err = session.StdinPipe()
	}
	if err == nil {
		err = session.RequestPty("xterm-256color", s.emulator.Height(), s.emulator.Width(), nil)
	}
	if err == nil {
		err = session.Shell()
	}
	if err != nil {
		s.Fatal(err)
	}
	s.see("from 100 points")
	return client.Close
}

// tweak moves N down or back up by turns, and returns the time until the refit is on screen.
func (s *screen) tweak(turn int, sizes [2]int) time.Duration {
	start, wanted := time.Now(), fmt.Sprintf("from %d points", sizes[1-turn%2])
	if s.press([...]string{left, right}[turn%2]); !s.until(func() bool { return strings.Contains(s.text(), wanted) }) {
		s.Errorf("no answer:\n%s", s.text())
	}
	return time.Since(start)
}

// goroutinesOver waits for the count of goroutines to fall to the level, and returns what is left over.
func goroutinesOver(level int) int {
	for deadline := time.Now().Add(patience / 4); runtime.NumGoroutine() > level && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	return max(runtime.NumGoroutine()-level, 0)
}

func openServer(t testing.TB, files fs.FS) string {
	address := newFolder(t).serve(sshd.Config{Files: files, Open: true, MostGuests: 64, Idle: time.Hour})
	newScreen(t, 80, 24).connect(address) // so that the server's own goroutines have all started
	return address
}

func TestADroppedLinkFreesItsWork(t *testing.T) {
	address := openServer(t, endless{fstest.MapFS{"a.csv": {}}})
	for keys, busy := range map[string]string{"4LLLLLL": "simulated tracks", "LLLL": "finding segments", "o/a.csv" +
		enter: "Reading a.csv"} {
		s := newScreen(t, 80, 24)
		before := runtime.NumGoroutine()
		drop := s.connect(address)
		s.press(keys).see(busy)
		drop()
		if goroutinesOver(before) > 0 {
			stacks := make([]byte, 1<<20)
			t.Errorf("goroutines are left:\n%s", stacks[:runtime.Stack(stacks, true)])
		}
	}
}

// endless is a folder in which every file is a track that never ends.
type endless struct{ fstest.MapFS }

type endlessFile struct{ fs.File }

func (e endless) Open(name string) (fs.File, error) {
	file, err := e.MapFS.Open(name)
	return endlessFile{file}, err
}

func (endlessFile) Read(p []byte) (int, error) {
	time.Sleep(time.Millisecond)
	return copy(p, "1,2\n"), nil
}

func TestSilentConnectionsKeepNoClassOut(t *testing.T) {
	log := newScreen(t, 200, 24)
	address := newFolder(t).serve(sshd.Config{
		Open: true, MostGuests: 64, Idle: time.Hour, Log: slog.New(slog.NewTextHandler(log, nil)),
	})
	for range 300 {
		conn, err := net.Dial("tcp", address)
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		if _, err := conn.Read(make([]byte, 1)); err != nil { // the server has taken it
			t.Fatal(err)
		}
	}
	var class sync.WaitGroup
	for range 40 {
		s := newScreen(t, 80, 24)
		class.Go(func() { s.connect(address) })
	}
	class.Wait()
	if !strings.Contains(string(log.stream()), "too many connections from this address") {
		t.Errorf("the log has %.500s", log.stream())
	}
}

func percentile[T time.Duration | int](values []T, p int) float64 {
	slices.Sort(values)
	return float64(values[(len(values)-1)*p/100])
}

func memoryInUse() float64 {
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return float64(m.Sys - m.HeapReleased)
}

// BenchmarkClass has 40 guests each press a key about twice a second for 20 s,
// while two run the Lab and two cut a file into segments. The clients and their emulators share the server's
// cores and heap, so the figures err on the high side. The targets are 100 ms at the 95th
// percentile, 20 MB for each guest, and no goroutine left afterward.
func BenchmarkClass(b *testing.B) {
	const guests, labs, turns = 40, 4, 40
	f := newFolder(b)
	f.run("corral simulate --model hop --n 3000 --tracks 66 > hops.csv")
	address, screens := openServer(b, os.DirFS(f.path)), make([]*screen, guests+labs)
	for i := range screens {
		screens[i] = newScreen(b, 120, 40)
	}
	runtime.GC()
	goroutines, memory := runtime.NumGoroutine(), memoryInUse()
	var drops []func() error
	for _, s := range screens {
		drops = append(drops, s.connect(address))
	}
	for i, s := range screens[guests:] { // each has a minute or more of work
		if i%2 == 0 {
			s.press("4", "LLLL").see("simulated tracks")
		} else {
			s.press("o/hops.csv", enter).see("hops.csv #")
			s.press("5").see("testable")
		}
	}
	waits := make([]time.Duration, guests*turns)
	for b.Loop() {
		var wg sync.WaitGroup
		for i, s := range screens[:guests] {
			wg.Go(func() {
				random := rand.New(rand.NewPCG(1, uint64(i)))
				for turn := range turns {
					time.Sleep(time.Duration(200+random.IntN(500)) * time.Millisecond)
					waits[i*turns+turn] = s.tweak(turn, [2]int{100, 80})
				}
			})
		}
		wg.Wait()
	}
	b.ReportMetric((memoryInUse()-memory)/1e6/(guests+labs), "MB/guest")
	for _, s := range screens[guests:] {
		s.see("[█░]{10}|finding segments") // they worked throughout
	}
	for _, drop := range drops {
		drop()
	}
	b.ReportMetric(percentile(waits, 50)/1e6, "ms-median")
	b.ReportMetric(percentile(waits, 95)/1e6, "ms-p95")
	b.ReportMetric(float64(goroutinesOver(goroutines)), "goroutines-left")
}

// BenchmarkLink counts the bytes of a tweak at 120×40, each way on each of
// the first six parameters, and of an idle second. The targets are a median of 4 kB, and none.
func BenchmarkLink(b *testing.B) {
	s := newScreen(b, 120, 40)
	defer s.connect(openServer(b, nil))()
	sent := func(keys string, wait time.Duration) int {
		before := len(s.stream())
		s.press(keys)
		time.Sleep(wait)
		return len(s.stream()) - before
	}
	const settle = 300 * time.Millisecond
	var sizes []int
	for b.Loop() {
		for range 6 {
			for _, key := range []string{left, left, right, right, right, left} {
				sizes = append(sizes, sent(key, settle))
			}
			sent(down, settle)
		}
	}
	b.ReportMetric(percentile(sizes, 50), "B-median")
	b.ReportMetric(percentile(sizes, 100), "B-most")
	b.ReportMetric(float64(sent("", time.Second)), "B-idle")
}
