package main

import (
	"errors"
	"fmt"
	"net"

	"github.com/spf13/cobra"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/web"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

func serveCommand() *cobra.Command {
	var addr string
	cmd := &cobra.Command{
		Use:     "serve [SCENARIO]",
		Short:   "Explore scenarios and policies on a page in your browser",
		Example: "  marriagemkt serve\n  marriagemkt serve my-study/scenario.toml --addr 127.0.0.1:9000",
		Args:    arguments(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			host, _, err := net.SplitHostPort(addr)
			if err != nil {
				return input.Keyf("--addr", "%q will not do; write HOST:PORT, such as 127.0.0.1:8080", addr)
			}
			study, err := settings(nil).prepare(cmd, args)
			if err != nil {
				return err
			}
			listener, err := new(net.ListenConfig).Listen(cmd.Context(), "tcp", addr)
			if err != nil {
				return fmt.Errorf("%w; choose another address with --addr", err)
			}
			address, warning := advertise(listener.Addr().(*net.TCPAddr))
			if warning != "" {
				say(cmd.ErrOrStderr(), "warning", warning)
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Open http://%s/ in a browser. Press Ctrl+C to stop.\n", address)
			if err != nil {
				return errors.Join(err, listener.Close())
			}
			server := web.New(web.Config{First: study, Host: host, Version: version()})
			return server.Serve(cmd.Context(), listener)
		},
	}
	cmd.Flags().StringVar(&addr, "addr", "127.0.0.1:8080", "the `HOST:PORT` to listen on; port 0 takes any that is free")
	cmd.ValidArgsFunction = cobra.FixedCompletions(scenarios.Builtins(), cobra.ShellCompDirectiveDefault)
	return cmd
}

// advertise returns where a browser finds a listener, and a warning if other computers can too.
func advertise(address *net.TCPAddr) (_ *net.TCPAddr, warning string) {
	if !address.IP.IsLoopback() {
		warning = "the page has no password, and other computers can reach it at this address; " +
			"use 127.0.0.1 to keep it to yours"
	}
	if address.IP.IsUnspecified() {
		address = &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: address.Port}
	}
	return address, warning
}
