// Command corral tells whether a tracked molecule is confined, and how big its corral is.
package main

import (
	"os"

	"github.com/corral/corral/internal/program/cli"
)

func main() { os.Exit(cli.Main()) }
