// Package testenv finds what tests need from outside the repository.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Root is the top folder of the repository.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	root, _ := filepath.Abs(filepath.Join(filepath.Dir(file), "..", "..", "..")) // under Wine it lacks a drive
	return root
}

// Data is the path of a file under the repository's testdata.
func Data(elem ...string) string {
	return filepath.Join(Root(), "testdata", filepath.Join(elem...))
}

// Shared is the path of third-party data, which is kept beside the repository
// because of its licences. The test is skipped where that data is absent.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	path := filepath.Join(Root(), "..", "shared", filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		t.Skipf("third-party test data is not part of the repository: %v", err)
	}
	return path
}

// Program is the path of an installed program.
func Program(t testing.TB, name, debianPackage string) string {
	t.Helper()
	for _, candidate := range []string{name, filepath.Join("/usr/sbin", name)} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	Missing(t, name+" is not installed (Debian package "+debianPackage+")")
	return ""
}

// Missing skips a test that lacks a part, or fails it if COLORD_TEST_STRICT is set, as it is in CI.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("COLORD_TEST_STRICT") != "" {
		t.Fatal(what)
	}
	t.Skip(what)
}

// ChineseFont ends a test that needs one, if the machine has none.
func ChineseFont(t testing.TB) {
	t.Helper()
	if _, err := os.Stat("/usr/share/fonts/truetype/wqy/wqy-microhei.ttc"); err != nil {
		Missing(t, "the package fonts-wqy-microhei")
	}
}
