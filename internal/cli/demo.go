package cli

import "github.com/spf13/cobra"

func demoCommand(*application) *cobra.Command { return &cobra.Command{Use: "demo", Hidden: true} }
