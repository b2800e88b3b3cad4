package cli

import (
	"cmp"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/program/sshd"
)

const passwordVariable = "CORRAL_PASSWORD"

type serving struct {
	sshd.Config
	files                reading
	listen, passwordFile string
}

func (c *console) serveCommand() *cobra.Command {
	var s serving
	cmd := &cobra.Command{
		Use:   "serve [DIR]",
		Short: "Offer the explorer over SSH",
		Long: "Give each SSH connection its own explorer, with the samples and DIR, read-only.\n" +
			"It needs --authorized-keys, a password (--password-file or " + passwordVariable + "), or --open.\n" +
			"The calibration flags give what a file of DIR does not state itself.",
		Example: `  corral serve --authorized-keys ~/.ssh/authorized_keys
  corral serve class_data/ --listen :2222 --password-file class.txt --pixel-size 160nm --dt 20ms --lesson 1`,
		Args: arguments(cobra.MaximumNArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := s.complete(c.variable(passwordVariable)); err != nil {
				return err
			}
			if len(args) == 1 {
				root, err := os.OpenRoot(args[0])
				if err != nil {
					return fmt.Errorf("%w; name a folder to share", err)
				}
				defer root.Close()
				s.Files = root.FS()
			}
			s.Log, s.ASCII = slog.New(slog.NewTextHandler(c.stderr, nil)), c.ascii
			s.Calibration, s.Reading, s.Show = s.files.settings.Calibration, s.files.options, showToGuest
			c.say(s.Calibration.Doubts()...)
			server, err := sshd.New(s.Config)
			if err != nil {
				return err
			}
			listener, err := net.Listen("tcp", s.listen)
			if err != nil {
				return fmt.Errorf("%w; choose another address with --listen", err)
			}
			fmt.Fprint(c.stdout, invitation(listener.Addr().(*net.TCPAddr), server.Fingerprint()))
			return server.Serve(cmd.Context(), listener)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&s.listen, "listen", "127.0.0.1:2222", "The `address` to listen on. :2222 lets other machines in.")
	flags.StringVar(&s.AuthorizedKeys, "authorized-keys", "", "Let in the public keys in this `file`.")
	flags.StringVar(&s.passwordFile, "password-file", "", "Let in whoever gives the password in this `file`.")
	flags.BoolVar(&s.Open, "open", false, "Let in anyone who can reach the address.")
	flags.StringVar(&s.HostKey, "host-key", "", "The host key's `file`, made if missing. The default is in your "+
		"config folder.")
	flags.IntVar(&s.MostGuests, "max-guests", 64, "The most guests at a time.")
	flags.DurationVar(&s.Idle, "idle", 30*time.Minute, "How long a guest may stay without pressing a key.")
	addLesson(cmd, &s.Lesson)
	s.files.addFileFlags(cmd)
	return cmd
}

// complete checks the flags, and fills in the password and the defaults.
func (s *serving) complete(password string) error {
	s.Password = password
	if s.passwordFile != "" {
		content, err := os.ReadFile(s.passwordFile)
		if err != nil {
			return fmt.Errorf("%w; --password-file needs a file with the password on its first line", err)
		}
		line, _, _ := strings.Cut(strings.TrimPrefix(string(content), "\ufeff"), "\n")
		s.Password = strings.TrimSuffix(line, "\r")
		if s.Password == "" {
			return fmt.Errorf("%s: the first line is empty; put the password there", s.passwordFile)
		}
	}
	switch guarded := cmp.Or(s.AuthorizedKeys, s.Password) != ""; {
	case !guarded && !s.Open:
		return wrongCall("say who may connect: give --authorized-keys, --password-file or %s, or --open for anyone",
			passwordVariable)
	case guarded && s.Open:
		return wrongCall("--open lets anyone in, so it cannot go with keys or a password")
	case s.MostGuests < 1 || s.Idle <= 0:
		return wrongCall("--max-guests and --idle must be above zero")
	}
	if s.HostKey == "" {
		dir, err := os.UserConfigDir()
		if err != nil {
			return fmt.Errorf("%w; give --host-key", err)
		}
		s.HostKey = filepath.Join(dir, "corral", "host_ed25519")
	}
	return nil
}

// invitation tells the teacher what to tell the class.
func invitation(address *net.TCPAddr, fingerprint string) string {
	host, remark := address.IP.String(), ""
	if address.IP.IsUnspecified() {
		name, _ := os.Hostname()
		host = cmp.Or(name, "THIS-MACHINE")
	} else if address.IP.IsLoopback() {
		remark = fmt.Sprintf("Only this machine can connect. To let others in, give --listen :%d.\n", address.Port)
	}
	return fmt.Sprintf("Guests type:\n\n    ssh -p %d %s\n\nThe host key is %s.\n%sctrl+c stops the server.\n",
		address.Port, host, fingerprint, remark)
}
