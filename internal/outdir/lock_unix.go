//go:build !windows

package outdir

import (
	"errors"
	"os"
	"syscall"
)

// tryLock locks the folder itself. A file system without locks is used without one.
func tryLock(dir string) (lock *os.File, busy bool) {
	lock, err := os.Open(dir)
	if err != nil {
		return nil, false
	}
	err = syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		_ = lock.Close()
		return nil, true
	}
	return lock, false
}
