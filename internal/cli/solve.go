package cli

import "github.com/spf13/cobra"

func solveCommand(*application) *cobra.Command { return &cobra.Command{Use: "solve", Hidden: true} }
