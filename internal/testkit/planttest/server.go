//go:build linux

// Package planttest runs Debian's PostgreSQL on loopback, for the length of a test.
package planttest

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"colord/internal/testkit/testenv"
)

// Password is that of the role postgres.
const Password = "s3cret/p@ss word"

// Server is a cluster of its own, in a temporary folder.
type Server struct {
	// PasswordFile holds Password.
	PasswordFile string
	// CertificateFile is the server's own, which signs itself.
	CertificateFile string

	t         testing.TB
	bin, dir  string
	port      int
	user      *syscall.Credential
	process   *exec.Cmd
	databases int
}

// New makes a cluster and starts it.
func New(t testing.TB) *Server {
	t.Helper()
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(found) == 0 {
		testenv.Missing(t, "PostgreSQL is not installed (Debian package postgresql)")
	}
	s := &Server{t: t, bin: filepath.Dir(found[len(found)-1])}
	var err error
	s.dir, err = os.MkdirTemp("", "colord-plant") // not t.TempDir, since another user must reach it
	s.must(err)
	t.Cleanup(func() {
		s.Crash()
		s.must(os.RemoveAll(s.dir))
	})
	s.dropRoot()
	s.PasswordFile = filepath.Join(s.dir, "password")
	s.must(os.WriteFile(s.PasswordFile, []byte(Password+"\n"), 0o644))
	s.port = int(testenv.FreeAddress(t).Port())
	s.Run("initdb", "-D", "data", "-U", "postgres", "-A", "scram-sha-256", "--pwfile", s.PasswordFile, "-E", "UTF8", "--no-locale", "--no-sync")
	s.offerTLS()
	s.Start()
	return s
}

func (s *Server) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *Server) offerTLS() {
	cert, key := testenv.Certificate(s.t, "plant")
	s.CertificateFile = filepath.Join(s.dir, "data", "server.crt")
	for path, text := range map[string]string{s.CertificateFile: cert, filepath.Join(s.dir, "data", "server.key"): key} {
		s.must(os.WriteFile(path, []byte(text), 0o600))
		if s.user != nil {
			s.must(os.Chown(path, int(s.user.Uid), int(s.user.Gid)))
		}
	}
}

// dropRoot chooses another user, since PostgreSQL refuses to run as root.
func (s *Server) dropRoot() {
	if os.Geteuid() != 0 {
		return
	}
	nobody, err := user.Lookup("nobody")
	s.must(err)
	uid, _ := strconv.Atoi(nobody.Uid)
	gid, _ := strconv.Atoi(nobody.Gid)
	s.user = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	s.must(os.Chown(s.dir, uid, gid))
}

func (s *Server) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(s.bin, program), args...)
	cmd.Dir, cmd.Env = s.dir, []string{"PGHOST=127.0.0.1", fmt.Sprint("PGPORT=", s.port), "PGUSER=postgres", "PGPASSWORD=" + Password}
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: s.user, Pdeathsig: syscall.SIGQUIT}
	return cmd
}

// Run runs one of PostgreSQL's programs in the server's folder.
func (s *Server) Run(program string, args ...string) {
	s.t.Helper()
	if out, err := s.command(program, args...).CombinedOutput(); err != nil {
		s.t.Fatalf("%s: %v\n%s", program, err, out)
	}
}

// Start returns once the server takes connections.
func (s *Server) Start() {
	s.t.Helper()
	s.process = s.command("postgres", "-D", "data", "-h", "127.0.0.1", "-p", strconv.Itoa(s.port), "-k", "", "-F", "-l", "-c", "jit=off")
	s.must(s.process.Start())
	testenv.Eventually(s.t, "PostgreSQL runs", func() bool {
		conn, err := s.connect("postgres")
		return err == nil && conn.Close(context.Background()) == nil
	})
}

// Crash stops the server at once, so that it has to recover at its next start.
func (s *Server) Crash() {
	if s.process != nil {
		_ = s.process.Process.Signal(syscall.SIGQUIT) // it may have ended
		_ = s.process.Wait()
		s.process = nil
	}
}

// Pooled starts PgBouncer in transaction mode, with one connection to the server, and gives a URL that leads through it.
func (s *Server) Pooled(t testing.TB, database string) string {
	t.Helper()
	address := testenv.FreeAddress(t)
	users, settings := filepath.Join(s.dir, "pgbouncer.users"), filepath.Join(s.dir, "pgbouncer.ini")
	s.must(os.WriteFile(users, fmt.Appendf(nil, "\"postgres\" %q\n", Password), 0o644))
	s.must(os.WriteFile(settings, fmt.Appendf(nil, `[databases]
* = host=127.0.0.1 port=%d
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = scram-sha-256
auth_file = %s
pool_mode = transaction
default_pool_size = 1
`, s.port, address.Port(), users), 0o644))
	pool := exec.Command(testenv.Program(t, "pgbouncer", "pgbouncer"), settings)
	pool.SysProcAttr = &syscall.SysProcAttr{Credential: s.user, Pdeathsig: syscall.SIGKILL}
	s.must(pool.Start())
	t.Cleanup(func() { _, _ = pool.Process.Kill(), pool.Wait() })
	testenv.Eventually(t, "PgBouncer runs", func() bool {
		conn, err := net.Dial("tcp", address.String())
		return err == nil && conn.Close() == nil
	})
	return fmt.Sprintf("postgres://postgres@%s/%s?sslmode=disable", address, database)
}

// URL leads to a database as a role. It holds no password.
func (s *Server) URL(role, database string) string {
	return fmt.Sprintf("postgres://%s@127.0.0.1:%d/%s?sslmode=disable", role, s.port, database)
}

func (s *Server) connect(database string) (*pgx.Conn, error) {
	config, err := pgx.ParseConfig(s.URL("postgres", database))
	if err != nil {
		return nil, err
	}
	config.Password = Password
	return pgx.ConnectConfig(context.Background(), config)
}

// Connect opens a connection that lasts as long as t.
func (s *Server) Connect(t testing.TB, database string) *pgx.Conn {
	t.Helper()
	conn, err := s.connect(database)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close(context.Background()) })
	return conn
}

// SQL runs a statement on a connection of its own, and scans its first row.
func (s *Server) SQL(t testing.TB, database, statement string, into ...any) {
	t.Helper()
	conn, err := s.Connect(t, database), error(nil)
	defer conn.Close(t.Context())
	if len(into) == 0 {
		_, err = conn.Exec(t.Context(), statement)
	} else {
		err = conn.QueryRow(t.Context(), statement).Scan(into...)
	}
	if err != nil {
		t.Fatalf("%s: %v", statement, err)
	}
}

// NewDatabase makes an empty database, and returns its name.
func (s *Server) NewDatabase(t testing.TB) string {
	t.Helper()
	s.databases++
	name := fmt.Sprint("plant", s.databases)
	s.SQL(t, "postgres", "CREATE DATABASE "+name)
	return name
}
