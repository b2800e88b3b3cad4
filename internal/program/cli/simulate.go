package cli

import (
	"bufio"
	"cmp"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
)

func (c *console) simulateCommand() *cobra.Command {
	s := param.Settings{Simulated: param.PaperCase()}
	cmd := &cobra.Command{
		Use:   "simulate",
		Short: "Write simulated tracks as CSV",
		Long: "Write simulated tracks as CSV on standard output. The defaults are the paper's main case.\nA bare " +
			"number is µm or s.",
		Example: `  corral simulate --model box --L 400nm --D 0.2 --noise 25nm --n 400 > box.csv
  corral simulate --model hop --n 400 --dwell 5s | corral segment -
  corral simulate --tracks 500 --n 20 | corral pool -`,
		Args: arguments(cobra.NoArgs),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := s.Sim.Validate(); err != nil {
				return usageError{err}
			}
			out := bufio.NewWriterSize(c.stdout, 64<<10)
			err := trackfile.Write(out, func(yield func(model.Track) bool) {
				for i := 0; i < s.Tracks && cmd.Context().Err() == nil && yield(s.Sim.Track(i)); i++ {
				}
			})
			return cmp.Or(err, out.Flush(), cmd.Context().Err())
		},
	}
	addParams(cmd, param.ForSimulatedFile(), &s)
	return cmd
}
