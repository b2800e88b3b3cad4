package cli

import (
	"cmp"
	"context"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"
	"github.com/spf13/cobra"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/program/sshd"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/ui"
)

// The columns that corral show takes where nothing says how many there are, and the most that it takes.
const usualWidth, mostWidth = 80, 500

// showing holds the flags of corral show, and says where it reads and draws.
type showing struct {
	plotting
	width  int
	opener source.Opener
	run    analysis.Runner
	// screenWidth is that of the terminal, or zero if the output goes to none.
	screenWidth int
}

func (c *console) showCommand() *cobra.Command {
	s := &showing{opener: source.Opener{Stdin: c.stdin}, run: work.Pool{}.Each}
	if file, ok := c.stdout.(*os.File); ok && isTerminal(file) {
		width, _, _ := term.GetSize(file.Fd())
		s.screenWidth = cmp.Or(width, usualWidth)
	}
	cmd := s.command(c)
	s.target.addFlags(cmd)
	return cmd
}

// command returns corral show with all the flags that write nothing.
func (s *showing) command(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "show FILE|-",
		Short: "Print one track's answer, estimates and three plots, and exit",
		Long: "Print what the explorer's first screen shows of one track: raw against corrected, the motion type, the " +
			"estimates,\nthe trajectory, the MSD and the innovation covariance. Without --track it is the longest.",
		Example: `  corral show spots.csv
  corral show spots.csv --track 17 --plot msd-log
  corral simulate --n 400 | corral show -
  ssh host corral show spots.csv --width 120`,
		Args: arguments(cobra.MaximumNArgs(1)),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if len(paths) == 0 && (s.opener.Stdin == nil || isTerminal(s.opener.Stdin)) {
				return wrongCall("name a file, or pipe one in")
			}
			return s.show(cmd.Context(), c, append(paths, source.Stdin)[0])
		},
	}
	cmd.Flags().IntVar(&s.width, "width", 0, "The `columns` to fill. The default is the terminal's, or else COLUMNS or 80.")
	s.addPlotFlag(cmd)
	s.addFlags(cmd)
	return cmd
}

func (s *showing) show(ctx context.Context, c *console, path string) error {
	switch {
	case s.width != 0 && (s.width < ui.LeastPrintWidth || s.width > mostWidth):
		return wrongCall("--width must be from %d to %d", ui.LeastPrintWidth, mostWidth)
	case s.opener.IsDir(path):
		return wrongCall("%s is a folder; name one file", path)
	}
	if err := s.target.check(&s.reading, []string{path}); err != nil {
		return err
	}
	o := &s.opener.Options
	o.Columns, o.Sheet, o.By = s.options.Columns, s.options.Sheet, s.options.By
	b, err := s.readOne(ctx, c, s.opener, path)
	if err != nil {
		return err
	}
	printout, err := s.printout(ctx, b)
	if err != nil {
		return err
	}
	columns, _ := strconv.Atoi(c.variable("COLUMNS"))
	width := min(max(cmp.Or(s.width, s.screenWidth, columns, usualWidth), ui.LeastPrintWidth), mostWidth)
	text := strings.Join(printout.Lines(c.terminal, width), "\n") + "\n"
	if s.screenWidth == 0 || c.terminal.Dumb {
		text = ansi.Strip(text)
	}
	c.endProgress()
	if _, err := io.WriteString(c.stdout, text); err != nil {
		return err
	}
	if printout.Inspection.Data == nil {
		c.status = max(c.status, exitFailure)
	}
	if s.target.name == "" {
		return nil
	}
	return s.save(ctx, c, b)
}

// printout fits the track. Segments take the model of the whole file, so only a track that changes gets them.
func (s *showing) printout(ctx context.Context, b batch) (p ui.Printout, err error) {
	index, axis := b.Longest(b.Chosen), s.settings.AxisAmong(b.axes)
	p.Source = b.Source
	if p.Inspection, err = inspect.Track(ctx, b.Source, index, axis, s.settings); err != nil {
		return p, err
	}
	if p.Full, err = p.Inspection.Analyze(ctx); err != nil {
		return p, err
	}
	if p.Full != nil && p.Full.Motion == analysis.MotionChanges {
		if p.Segmentation, err = (inspect.Segmenter{Run: s.run}).CutAndSize(ctx, b.Source, index, axis, s.settings); err != nil {
			return p, err
		}
	}
	switch {
	case s.plot == "covariance":
		p.Plot = &drawing.NewSketch(p.Inspection).Settling
	case s.plot != "":
		drawn, err := s.draw(ctx, b, s.run)
		if err != nil {
			return p, err
		}
		p.Plot = &drawn.Charts[0]
	}
	return p, nil
}

// showToGuest runs corral show for a guest of the server, within the shared folder. It returns the exit code.
func showToGuest(ctx context.Context, r sshd.Request) int {
	c := &console{stdout: r.Stdout, stderr: r.Stderr, terminal: r.Terminal}
	s := &showing{opener: r.Opener, run: r.Run, screenWidth: r.Width}
	s.options = r.Opener.Options
	cmd := s.command(c)
	cmd.CompletionOptions.DisableDefaultCmd = true
	return c.execute(ctx, cmd, r.Args)
}

// variable returns one of the environment, or nothing.
func (c *console) variable(name string) (value string) {
	for _, pair := range c.env {
		if v, ok := strings.CutPrefix(pair, name+"="); ok {
			value = v
		}
	}
	return value
}
