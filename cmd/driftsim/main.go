// Command driftsim simulates content replication in mobile ad hoc networks.
package main

import "github.com/driftsim/driftsim"

func main() { driftsim.Main() }
