package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"
	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/source/state"
	"github.com/corral/corral/ui"
)

func (c *console) exploreCommand() *cobra.Command {
	var r reading
	var cfg ui.Config
	cmd := &cobra.Command{
		Use:   "corral [FILE|DIR|-]...",
		Short: "Is this molecule confined, and how big is its corral?",
		Long: "Is this molecule confined, and how big is its corral?\n\n" +
			"corral opens tracks in an explorer, with the raw and the bias-corrected fit of Calderon (2013)\n" +
			"side by side. With no file it opens the samples. With no terminal it prints a plain report.\nIn flags, " +
			"a bare number is µm or s.",
		Example: `  corral
  corral spots.csv
  corral show spots.csv
  corral --lesson 1
  corral tracks.csv --pixel-size 160nm --dt 20ms --exposure 20ms
  corral fit cells/ --format csv > results.csv`,
		Args: cobra.ArbitraryArgs,
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveDefault
		},
		RunE: func(cmd *cobra.Command, paths []string) error {
			if !c.interactive() && cfg.Lesson > 0 {
				return wrongCall("a lesson needs a terminal")
			}
			if !c.interactive() {
				return c.plainReport(cmd.Context(), r, paths)
			}
			if len(paths) == 0 && (r.selection.Data().Args() != nil || r.options.By != "") {
				return wrongCall("--region, --frames, --exclude and --by need a file")
			}
			if slices.Contains(paths, source.Stdin) && isTerminal(c.stdin) {
				return wrongCall("- reads standard input, but nothing is piped in")
			}
			return c.explore(cmd.Context(), r, paths, cfg)
		},
	}
	r.addFlags(cmd)
	addParams(cmd, param.ForPopulations(), &r.settings)
	addLesson(cmd, &cfg.Lesson)
	cmd.Flags().BoolVar(&cfg.NoMouse, "no-mouse", false, "Leave the mouse to the terminal, for selecting text.")
	return cmd
}

// interactive reports whether there is a screen to draw on and a keyboard to read.
func (c *console) interactive() bool {
	if !isTerminal(c.stdout) || c.terminal.Dumb {
		return false
	}
	if isTerminal(c.stdin) {
		return true
	}
	in, out, err := tea.OpenTTY()
	if err == nil {
		in.Close()
		out.Close()
	}
	return err == nil
}

func (c *console) explore(ctx context.Context, r reading, paths []string, cfg ui.Config) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	cfg.Paths, cfg.Tracks, cfg.Settings = paths, r.selection.Tracks, r.settings
	cfg.Selection = r.selection.Data()
	cfg.Opener = source.Opener{Stdin: c.stdin, Options: r.options, Checksums: true}
	cfg.Terminal, cfg.StateDir = c.terminal, state.DefaultDir()
	final, err := ui.NewProgram(ctx, cfg, tea.WithoutSignalHandler()).Run()
	if err != nil && ctx.Err() == nil && !errors.Is(err, tea.ErrInterrupted) {
		return err
	}
	for _, line := range ui.Parting(final) {
		fmt.Fprintln(c.stdout, line)
	}
	return ui.Failures(final)
}

func (c *console) plainReport(ctx context.Context, r reading, paths []string) error {
	f := &fitting{reading: r, format: record.Table}
	if s := r.settings; s.Populations > 0 || s.Depth > 0 || s.BoundBelow > 0 || s.CorralsBelow > 0 {
		c.say("this report is of single tracks; corral populations uses --populations, --depth, --bound-below and " +
			"--corrals-below")
	}
	if len(paths) > 0 {
		return c.fit(ctx, f, c.batches(ctx, &f.reading, paths))
	}
	c.say("there is no terminal to explore in, so here are the fits of the simulated samples")
	return c.fit(ctx, f, func(yield func(batch) bool) {
		for _, sample := range source.Samples() {
			if b, err := f.choose(sample); err != nil {
				c.fail(err)
			} else if !yield(b) {
				return
			}
		}
	})
}
