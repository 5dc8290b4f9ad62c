// Command makeprior pools the prior of every calibration from all the published series.
package main

import (
	"context"
	"log"
	"os"

	"github.com/marriagemkt/marriagemkt/internal/panel"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
)

func main() {
	dir := os.Getenv(realdata.Variable)
	if dir == "" || len(os.Args) != 2 {
		log.Fatalf("usage: %s=DIR makeprior FILE", realdata.Variable)
	}
	if err := run(dir, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(dir, file string) error {
	all, err := panel.All(dir)
	if err != nil {
		return err
	}
	histories, err := panel.Read(all)
	if err != nil {
		return err
	}
	prior, err := panel.Learn(context.Background(), histories)
	if err != nil {
		return err
	}
	return os.WriteFile(file, []byte(prior.Table()), 0o666)
}
