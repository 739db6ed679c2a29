package platform

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"
)

// Stat opens the file for its attributes alone, which no writer's lock forbids and none is hindered by.
func Stat(path string, follow bool) (Status, error) {
	flags := uint32(windows.FILE_FLAG_BACKUP_SEMANTICS)
	if !follow {
		flags |= windows.FILE_FLAG_OPEN_REPARSE_POINT
	}
	handle, err := createFile(path, windows.FILE_READ_ATTRIBUTES, shareAll, flags)
	if err != nil {
		return Status{}, err
	}
	file := os.NewFile(uintptr(handle), path)
	defer file.Close()
	return statusOf(file)
}

// StatIn goes by the folder's name.
func StatIn(folder *os.File, name string, follow bool) (Status, error) {
	return Stat(filepath.Join(folder.Name(), name), follow)
}

// statusOf gives no birth time: a file that takes a deleted one's name gets that one's.
func statusOf(file *os.File) (Status, error) {
	handle := windows.Handle(file.Fd())
	var info windows.ByHandleFileInformation
	if err := windows.GetFileInformationByHandle(handle, &info); err != nil {
		return Status{}, &fs.PathError{Op: "stat", Path: file.Name(), Err: err}
	}
	s := Status{
		Size: int64(info.FileSizeHigh)<<32 | int64(info.FileSizeLow), Modified: info.LastWriteTime.Nanoseconds(),
		Device: uint64(info.VolumeSerialNumber), ID: uint64(info.FileIndexHigh)<<32 | uint64(info.FileIndexLow), Coarse: true,
	}
	var basic struct {
		_, _, _ int64
		changed windows.Filetime
		_       int64
	}
	if s.Changed = s.Modified; windows.GetFileInformationByHandleEx(handle, windows.FileBasicInfo, (*byte)(unsafe.Pointer(&basic)), uint32(unsafe.Sizeof(basic))) == nil {
		s.Changed = max(basic.changed.Nanoseconds(), 0) // FAT has none
	}
	s.Link = info.FileAttributes&windows.FILE_ATTRIBUTE_REPARSE_POINT != 0 && isLink(handle)
	s.Dir = !s.Link && info.FileAttributes&windows.FILE_ATTRIBUTE_DIRECTORY != 0
	s.Regular = !s.Link && !s.Dir
	return s, nil
}

// isLink tells a link from other special files, such as OneDrive's.
func isLink(handle windows.Handle) bool {
	const standsForAnother = 1 << 29
	var info struct{ _, tag uint32 }
	err := windows.GetFileInformationByHandleEx(handle, windows.FileAttributeTagInfo, (*byte)(unsafe.Pointer(&info)), uint32(unsafe.Sizeof(info)))
	return err == nil && info.tag&standsForAnother != 0
}

func driveType(path string) uint32 {
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(path) + `\`)
	if err != nil {
		return windows.DRIVE_UNKNOWN
	}
	return windows.GetDriveType(root)
}

// IsLocal goes by the type of the drive.
func IsLocal(path string) bool { return driveType(path) == windows.DRIVE_FIXED }

// IsSpelt asks for the true name of each step. That also turns down short names like EXPORT~1.CSV.
func IsSpelt(root, within string) bool {
	for ; within != "."; within = path.Dir(within) {
		name, err := wide(filepath.Join(root, within))
		if err != nil {
			return false
		}
		var found windows.Win32finddata
		search, err := windows.FindFirstFile(name, &found)
		if err != nil {
			return true // whoever opens it learns why
		}
		_ = windows.FindClose(search) // the answer is at hand
		if windows.UTF16ToString(found.FileName[:]) != path.Base(within) {
			return false
		}
	}
	return true
}

// IsLocked knows both a file that is not shared and a locked part of one.
func IsLocked(err error) bool {
	return errors.Is(err, windows.ERROR_SHARING_VIOLATION) || errors.Is(err, windows.ERROR_LOCK_VIOLATION)
}

// WatchesHinder is true, since a watch is an open handle.
const WatchesHinder = true

// OpenFolder lets the folder be renamed meanwhile, which os.Open would not.
func OpenFolder(path string) (*os.File, error) {
	handle, err := createFile(path, windows.GENERIC_READ, shareAll, windows.FILE_FLAG_BACKUP_SEMANTICS)
	if err != nil {
		return nil, err
	}
	folder := os.NewFile(uintptr(handle), path)
	if s, err := statusOf(folder); err != nil || !s.Dir {
		return nil, errors.Join(cmp.Or(err, ErrNoFolder), folder.Close())
	}
	return folder, nil
}

// FolderRemedy allows for a service, which has an account of its own.
func FolderRemedy(path string, err error) string {
	drive := filepath.VolumeName(path)
	isShare := strings.HasPrefix(drive, `\\`)
	switch denied := errors.Is(err, fs.ErrPermission) || errors.Is(err, windows.ERROR_LOGON_FAILURE); {
	case !isShare && driveType(path) == windows.DRIVE_NO_ROOT_DIR:
		return "colord sees no drive " + drive + `, and a service never sees a mapped one: give the folder's network path, like \\server\share\exports`
	case denied && isShare:
		return "the service comes to a share as this computer, so let the account " + os.Getenv("COMPUTERNAME") + "$ read it"
	case denied:
		return "in the folder's Properties, under Security, let " + ServiceAccount + " read it"
	case isShare:
		return "check that the other machine is on, and that it shares the folder"
	}
	return "create it, or choose another"
}

// export has the file open only for the moment of each read. Any open file would stop a writer that shares nothing.
type export struct {
	path  string
	id    uint64
	block []byte // the last that was read
	at    int64  // where that begins
}

const blockSize = 256 << 10

// OpenExport reads the first block, and so finds out whether the file is locked.
func OpenExport(path string) (Export, error) {
	s, err := Stat(path, true)
	e := &export{path: path, id: s.ID}
	if err == nil && s.Regular {
		err = e.load(0)
	}
	if err != nil {
		return nil, err
	}
	return e, nil
}

func (e *export) load(at int64) error {
	handle, err := createFile(e.path, windows.GENERIC_READ, shareAll, 0)
	if err != nil {
		return err
	}
	file := os.NewFile(uintptr(handle), e.path)
	defer file.Close()
	s, err := e.same(statusOf(file))
	if err != nil {
		return err
	}
	block := make([]byte, min(max(s.Size-at, 0), blockSize))
	n, err := file.ReadAt(block, at)
	if e.block, e.at = block[:n], at; errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// errReplaced is no fs.ErrNotExist, since there is a file of that name.
var errReplaced = errors.New("another file has taken its name")

func (e *export) same(s Status, err error) (Status, error) {
	if err == nil && s.ID != e.id {
		err = &fs.PathError{Op: "read", Path: e.path, Err: errReplaced}
	}
	return s, err
}

func (e *export) ReadAt(p []byte, at int64) (n int, err error) {
	for n < len(p) {
		next := at + int64(n)
		if next < e.at || next >= e.at+int64(len(e.block)) {
			if err := e.load(next); err != nil || len(e.block) == 0 {
				return n, cmp.Or(err, io.EOF)
			}
		}
		n += copy(p[n:], e.block[next-e.at:])
	}
	return n, nil
}

// Status also forgets the block, so that what is read next is no older than this.
func (e *export) Status() (Status, error) {
	e.block = nil
	return e.same(Stat(e.path, true))
}

func (e *export) Close() error { return nil }

// ErrNoFolder is an error of its own, since the system has none for this.
var ErrNoFolder = errors.New("it is not a folder")
