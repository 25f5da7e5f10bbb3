package cli

import "github.com/spf13/cobra"

func sweepCommand(*application) *cobra.Command { return &cobra.Command{Use: "sweep", Hidden: true} }
