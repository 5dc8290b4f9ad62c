package outdir

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
)

// tryLock holds a file that nobody else may open, and that goes when it is
// closed. Where it cannot be made, the folder is used without a lock.
func tryLock(dir string) (lock *os.File, busy bool) {
	const (
		deleteOnClose    = 0x04000000        // FILE_FLAG_DELETE_ON_CLOSE
		sharingViolation = syscall.Errno(32) // ERROR_SHARING_VIOLATION
	)
	path := filepath.Join(dir, ".marriagemkt-lock")
	name, err := syscall.UTF16PtrFromString(path)
	if err != nil {
		return nil, false
	}
	handle, err := syscall.CreateFile(name, syscall.GENERIC_WRITE, 0, nil, syscall.OPEN_ALWAYS, deleteOnClose, 0)
	if err != nil {
		return nil, errors.Is(err, sharingViolation)
	}
	return os.NewFile(uintptr(handle), path), false
}
