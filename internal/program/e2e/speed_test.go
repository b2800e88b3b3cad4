//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"syscall"
	"testing"
	"time"
)

// BenchmarkOpen times the binary from its start until raw and corrected are on screen.
// The targets are 100 ms on the samples, and 2 s for a million points.
func BenchmarkOpen(b *testing.B) {
	for name, simulation := range map[string]string{"samples": "", "million_points": "--n 1000000",
		"100000_tracks": "--n 15 --tracks 100000"} {
		b.Run(name, func(b *testing.B) {
			f, command := newFolder(b), "exec corral"
			if simulation != "" {
				f.run("corral simulate " + simulation + " > a.csv")
				command += " a.csv"
			}
			for b.Loop() {
				term := f.open(120, 40, command)
				term.until(func() bool { return strings.Contains(term.text(), "Estimates on x") })
				b.StopTimer()
				term.press("q")
				term.ends(0)
				b.StartTimer()
			}
		})
	}
}

func reportWaits(b *testing.B, waits []time.Duration) {
	b.ReportMetric(percentile(waits, 50)/1e6, "ms-median")
	b.ReportMetric(percentile(waits, 99)/1e6, "ms-p99")
}

// BenchmarkKey times from a key to the refit on an emulated 120×40 screen. The emulator's own time counts.
func BenchmarkKey(b *testing.B) {
	for _, c := range []struct {
		n    int
		gaps float64
	}{{10_000, 0}, {10_000, 0.1}, {1_000_000, 0}} {
		b.Run(fmt.Sprintf("n=%d/gaps=%v", c.n, c.gaps), func(b *testing.B) {
			f := newFolder(b)
			f.run(fmt.Sprintf("corral simulate --n %d --gaps %v > a.csv", 2*c.n, c.gaps))
			term := f.open(120, 40, fmt.Sprintf("exec corral a.csv --points %d", c.n))
			term.see("Estimates on xy")
			term.press(down, down, down, down).see(">points used")
			var waits []time.Duration
			for turn := 0; b.Loop(); turn++ {
				waits = append(waits, term.tweak(turn, [2]int{c.n, c.n * 4 / 5}))
				time.Sleep(time.Duration(50+turn%17) * time.Millisecond)
			}
			reportWaits(b, waits)
		})
	}
}

// BenchmarkTable times a step of the cursor while the results of 100,000 tracks are coming in.
func BenchmarkTable(b *testing.B) {
	f := newFolder(b)
	f.run("corral simulate --n 15 --tracks 100000 > a.csv")
	term := f.open(120, 40, "exec corral a.csv")
	term.see("Estimates on x")
	term.press("5").see("done")
	var waits []time.Duration
	for marked := 1; b.Loop(); marked++ {
		start := time.Now()
		term.press(" ").see(fmt.Sprintf(" %d marked", marked))
		waits = append(waits, time.Since(start))
		time.Sleep(30 * time.Millisecond)
	}
	reportWaits(b, waits)
}

// BenchmarkScale times corral fit as a process, and reports its peak memory. The targets
// are at most 12 times the cost for ten times the input, and 1.7 times the speed on two cores.
func BenchmarkScale(b *testing.B) {
	for _, c := range []struct {
		tracks, n, cores int
		flags            string
	}{
		{1, 100_000, 1, ""}, {1, 1_000_000, 1, ""}, {1000, 100, 1, ""}, {10_000, 100, 1, ""}, {10_000, 100, 2, ""},
		{20_000, 100, 2, "--quick"}, {200_000, 100, 2, "--quick"},
	} {
		b.Run(fmt.Sprintf("tracks=%d/n=%d/cores=%d%s", c.tracks, c.n, c.cores, c.flags), func(b *testing.B) {
			f := newFolder(b)
			f.run(fmt.Sprintf("corral simulate --tracks %d --n %d > a.csv", c.tracks, c.n))
			for b.Loop() {
				cmd := f.command(fmt.Sprintf("GOMAXPROCS=%d exec corral fit a.csv --axis x --format csv %s",
					c.cores, c.flags))
				if err := cmd.Run(); err != nil {
					b.Fatal(err)
				}
				// Linux counts KiB
				b.ReportMetric(float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, "MiB-peak")
			}
		})
	}
}
