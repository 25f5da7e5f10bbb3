package cli

import "github.com/spf13/cobra"

func paperCommand(*application) *cobra.Command { return &cobra.Command{Use: "paper", Hidden: true} }
