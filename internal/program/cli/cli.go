// Package cli holds the commands.
//
// Start at [Main]. Each command has a file of its name. They open files through batch.go, and write through output.go.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"
	"time"

	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/internal/support/version"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model/trackfile"
	"github.com/corral/corral/ui"
)

// The exit codes.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// Main runs the process's command, and returns its exit code.
func Main() int {
	paceCollector()
	cobra.MousetrapHelpText = "" // or Windows would refuse a double-click, or a file dropped on the program
	// Asking for a signal would undo its being ignored, as nohup has it.
	signals := slices.DeleteFunc([]os.Signal{os.Interrupt, syscall.SIGHUP}, signal.Ignored)
	ctx, stop := signal.NotifyContext(context.Background(), append(signals, syscall.SIGTERM)...)
	defer stop()
	// A read of standard input cannot be cancelled, so nothing waits for one for long.
	defer context.AfterFunc(ctx, func() { time.Sleep(3 * time.Second); os.Exit(exitInterrupted) })()
	return run(ctx, os.Args[1:], os.Environ(), os.Stdin, os.Stdout, os.Stderr)
}

// console is a command's connection to the world.
type console struct {
	// quick leaves out the checks of a cell's answer.
	quick          bool
	env            []string
	stdin          io.Reader
	stdout, stderr io.Writer
	terminal       ui.Terminal
	// status is the exit code so far: a failure of one file does not stop the others.
	status       int
	progressLine bool
	// ascii is the flag. The terminal may have only 7 bits without it.
	ascii bool
}

// usageError marks a wrong call.
type usageError struct{ error }

func wrongCall(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func run(ctx context.Context, args, env []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := &console{
		env: env, stdin: stdin, stdout: stdout, stderr: stderr,
		terminal: ui.DetectTerminal(env, runtime.GOOS == "windows"),
	}
	root := c.exploreCommand()
	root.AddCommand(c.showCommand(), c.fitCommand(), c.poolCommand(), c.segmentCommand(), c.populationsCommand(),
		c.placesCommand(), c.labelCommand(), c.compareCommand(),
		c.reportCommand(), c.simulateCommand(), c.plotCommand(), c.paperCommand(),
		c.serveCommand())
	return c.execute(ctx, root, args)
}

// execute runs a command, reports its error, and returns the exit code.
func (c *console) execute(ctx context.Context, root *cobra.Command, args []string) int {
	c.terminal.ASCII = c.terminal.ASCII || slices.Contains(args, "--ascii") // in time for the help
	root.PersistentFlags().BoolVar(&c.ascii, "ascii", false, "Write 7-bit characters only.")
	root.PersistentPreRun = func(*cobra.Command, []string) { c.terminal.ASCII = c.terminal.ASCII || c.ascii }
	root.Version, root.SilenceErrors, root.SilenceUsage = version.Text(), true, true
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return usageError{err} })
	root.SetArgs(append([]string{}, args...))
	root.SetOut(c.spelled(c.stdout))
	root.SetErr(c.spelled(c.stderr))
	cmd, err := root.ExecuteContextC(ctx)
	c.endProgress()
	switch {
	case errors.Is(err, context.Canceled):
		c.say("interrupted; the output is incomplete")
		return exitInterrupted
	case errors.Is(err, syscall.EPIPE):
	case errors.As(err, new(usageError)):
		c.fail(err)
		fmt.Fprintf(c.stderr, "See %s --help.\n", cmd.CommandPath())
	case err != nil:
		c.fail(err)
	}
	return c.status
}

// arguments marks a failure of the check as a wrong call.
func arguments(check cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if err := check(cmd, args); err != nil {
			return usageError{err}
		}
		return nil
	}
}

func needFiles(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return wrongCall("name a file, a folder, or - for standard input")
	}
	return nil
}

func (c *console) spelled(w io.Writer) io.Writer {
	if c.terminal.ASCII {
		return show.ASCIIWriter{Writer: w}
	}
	return w
}

func isTerminal[Stream any](s Stream) bool {
	file, ok := any(s).(*os.File)
	return ok && term.IsTerminal(file.Fd())
}

// say writes each text to standard error, on one line.
func (c *console) say(texts ...string) {
	for _, text := range texts {
		c.endProgress()
		fmt.Fprintln(c.spelled(c.stderr), "corral: "+show.Clean(text))
	}
}

// fail reports any error, and remembers it for the exit code.
func (c *console) fail(err error) {
	if err == nil {
		return
	}
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, err := range joined.Unwrap() {
			c.fail(err)
		}
		return
	}
	c.say(err.Error())
	c.status = max(c.status, exitFailure)
	if errors.As(err, new(usageError)) {
		c.status = exitUsage
	}
	if e := new(trackfile.Error); errors.As(err, &e) && len(e.Rows) > 0 {
		for _, line := range firstRows(e.Rows) {
			fmt.Fprintln(c.spelled(c.stderr), "  "+line)
		}
	}
}

// firstRows sets out the start of a table under its columns' numbers.
func firstRows(rows [][]string) []string {
	const mostColumns = 40
	table := [][]string{nil}
	for _, row := range rows {
		var cells []string
		for j, cell := range row[:min(len(row), mostColumns)] {
			cells = append(cells, fmt.Sprintf("%.24s", cell))
			if j == len(table[0]) {
				table[0] = append(table[0], fmt.Sprintf("(%d)", j+1))
			}
		}
		table = append(table, cells)
	}
	return show.Columns(table, 0, 2, show.Clean)
}

// progress shows a passing line, if standard error is a terminal.
func (c *console) progress(format string, args ...any) {
	if isTerminal(c.stderr) && !c.terminal.Dumb {
		fmt.Fprintf(c.spelled(c.stderr), "\r%.78s\x1b[K", show.Clean(fmt.Sprintf(format, args...)))
		c.progressLine = true
	}
}

func (c *console) endProgress() {
	if c.progressLine {
		fmt.Fprint(c.stderr, "\r\x1b[K")
		c.progressLine = false
	}
}

// pace is the time between two lines of progress.
const pace = 200 * time.Millisecond

// during runs a job, and meanwhile shows its status. If ctx ends first it returns that error
// at once, and the job's results must not be touched.
func (c *console) during(ctx context.Context, status func() string, job func()) error {
	done := make(chan struct{})
	go func() {
		defer close(done)
		job()
	}()
	ticker := time.NewTicker(pace)
	defer ticker.Stop()
	for {
		select {
		case <-done:
			return ctx.Err()
		case <-ctx.Done():
			return ctx.Err()
		case <-ticker.C:
			c.progress("%s", status())
		}
	}
}

// addQuick adds the flag that leaves out the checks.
func (c *console) addQuick(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&c.quick, "quick", false, "Leave out the checks of a cell's answer, which take time.")
}

// analyze runs a long analysis on all cores, with its progress.
func (c *console) analyze(ctx context.Context, name string, job func(w inspect.Work) error) error {
	var meter work.Meter
	var failure error
	w := inspect.Work{Run: meter.Counting(work.Pool{}.Each), Progress: meter.SetStage, Check: !c.quick}
	status := func() string { return fmt.Sprintf("%s, %s: %s", meter.Stage(), show.Percent(meter.Share()), name) }
	if err := c.during(ctx, status, func() { failure = job(w) }); err != nil {
		return err
	}
	return failure
}
