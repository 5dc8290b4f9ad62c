// Command release builds the archives of a release, with their checksums. Run it
// from the top folder:
//
//	go run ./internal/release v1.0.0
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	command        = "./cmd/marriagemkt"
	defaultTargets = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"
)

var versionForm = regexp.MustCompile(`^v\d+\.\d+\.\d+(-[\w.]+)?$`)

func main() {
	log.SetFlags(0)
	out := flag.String("out", "dist", "the folder to write into")
	targets := flag.String("targets", defaultTargets, "the systems to build for")
	flag.Parse()
	if flag.NArg() != 1 || !versionForm.MatchString(flag.Arg(0)) {
		log.Fatal("usage: go run ./internal/release [-out DIR] [-targets OS/ARCH,...] vX.Y.Z")
	}
	if err := release(flag.Arg(0), *out, strings.Split(*targets, ",")); err != nil {
		log.Fatal(err)
	}
}

func release(version, out string, targets []string) error {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, target := range targets {
		system, processor, _ := strings.Cut(target, "/")
		files, err := contents(version, system, processor)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		extension, pack := "tar.gz", tarball
		if system == "windows" {
			extension, pack = "zip", zipped
		}
		name := fmt.Sprintf("marriagemkt_%s_%s_%s.%s", version, system, processor, extension)
		archive, err := pack(files)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		log.Print(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "checksums.txt"), sums.Bytes(), 0o666)
}

// contents builds the program, and adds the manual and the libraries' licences.
func contents(version, system, processor string) (folder, error) {
	dir, err := os.MkdirTemp("", "marriagemkt")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	goTool := func(args ...string) ([]byte, error) {
		cmd := exec.Command("go", args...)
		cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
		cmd.Stderr = os.Stderr
		return cmd.Output()
	}
	linker := "-ldflags=-s -w -X main.release=" + version
	if _, err := goTool("build", "-trimpath", "-buildvcs=false", linker, "-o", dir, command); err != nil {
		return nil, err
	}
	files := folder{}
	if err := add(files, os.DirFS(dir), ".", 0o755); err != nil {
		return nil, err
	}
	for _, name := range []string{"README.md", "docs", "examples"} {
		if err := add(files, os.DirFS("."), name, 0o644); err != nil {
			return nil, err
		}
	}
	modules, err := goTool("list", "-deps", "-f", "{{with .Module}}{{.Path}}\t{{.Dir}}{{end}}", command)
	if err != nil {
		return nil, err
	}
	root, err := goTool("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	notices, err := licences("go\t" + string(root) + string(modules))
	files["LICENCES.txt"] = file{notices, 0o644}
	return files, err
}

// add copies in every file at or under root.
func add(files folder, from fs.FS, root string, mode fs.FileMode) error {
	return fs.WalkDir(from, root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(from, name)
		files[name] = file{data, mode}
		return err
	})
}

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

// licences takes a line for each module, with its name, a tab and its folder.
func licences(modules string) ([]byte, error) {
	var text bytes.Buffer
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(modules))) {
		module, dir, ok := strings.Cut(strings.TrimSpace(line), "\t")
		if !ok {
			continue
		}
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if entry.IsDir() || !licenceName.MatchString(entry.Name()) {
				continue
			}
			data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			fmt.Fprintf(&text, "== %s: %s ==\n\n%s\n", module, entry.Name(), data)
		}
	}
	return text.Bytes(), nil
}
