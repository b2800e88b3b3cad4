package cli

import (
	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/program/paper"
)

func (c *console) paperCommand() *cobra.Command {
	var run paper.Run
	cmd := &cobra.Command{
		Use:     "paper",
		Short:   "Recompute the paper's tables and figures, beside the published values",
		Example: "  corral paper --trials 200 --seed 7 | less",
		Args:    arguments(cobra.NoArgs),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if run.Trials < 2 || run.Trials > 1_000_000 {
				return wrongCall("--trials must lie between 2 and 1000000")
			}
			terminal := c.terminal
			terminal.Colour = terminal.Colour && isTerminal(c.stdout)
			run.Style = terminal.Style()
			run.Style.Braille = terminal.Colour && run.Style.Braille // braille needs colour to tell two lines apart
			return run.Write(cmd.Context(), c.stdout)
		},
	}
	cmd.Flags().IntVar(&run.Trials, "trials", 1000, "The simulated tracks in each case.")
	cmd.Flags().Uint64Var(&run.Seed, "seed", 1, "The seed of the random numbers.")
	return cmd
}
