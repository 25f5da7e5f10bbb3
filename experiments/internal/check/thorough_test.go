//go:build validate

package check

func init() { thorough = true }
