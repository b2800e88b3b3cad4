// Package e2e has no code of its own. Its tests use corral as people do:
// through the binary, a terminal and an SSH client.
package e2e
