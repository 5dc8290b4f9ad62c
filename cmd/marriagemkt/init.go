package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func initCommand() *cobra.Command {
	var from string
	cmd := &cobra.Command{
		Use:     "init [DIR]",
		Short:   "Write a commented scenario and its tables, ready to edit",
		Example: "  marriagemkt init my-study --from austria-1979",
		Args:    arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := "."
			if len(args) > 0 {
				dir = args[0]
			}
			files, err := builtinFiles(from, dir)
			if err != nil {
				return err
			}
			if err := outdir.Write(cmd.Context(), dir, files, nil); err != nil {
				return err
			}
			path := sheet.Printable(filepath.Join(dir, "scenario.toml"))
			_, err = fmt.Fprintf(cmd.OutOrStdout(),
				"Wrote %s, a copy of %s. Edit it, then give its name to marriagemkt run.\n", path, from)
			return err
		},
	}
	cmd.Flags().StringVar(&from, "from", scenarios.DefaultBuiltin,
		"the built-in to copy, by `NAME`: "+input.Join(scenarios.Builtins(), "or"))
	return cmd
}

// builtinFiles returns a built-in's files, unless one is already in dir.
func builtinFiles(name, dir string) ([]outdir.File, error) {
	builtin, err := scenarios.BuiltinFiles(name)
	if err != nil {
		return nil, err
	}
	entries, err := fs.ReadDir(builtin, ".")
	if err != nil {
		return nil, err
	}
	var files []outdir.File
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if _, err := os.Lstat(path); err == nil {
			return nil, input.At(path, 0, "is already there, and was left as it is; name another folder")
		}
		content, err := fs.ReadFile(builtin, entry.Name())
		if err != nil {
			return nil, err
		}
		files = append(files, outdir.Bytes(entry.Name(), content))
	}
	return files, nil
}
