package plant

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"colord/internal/version"
	"colord/store"
)

// Link is a station's connection to the plant's server. It is for one goroutine, and is of no use after an error.
type Link struct {
	settings Settings
	store    *store.Store
	conn     *pgx.Conn

	stationID int32
	greeted   time.Time
}

// Connect reaches the server, and creates or migrates the schema there as needed. The caller closes the link.
func Connect(ctx context.Context, settings Settings, db *store.Store) (*Link, error) {
	l := &Link{settings: settings, store: db}
	config, err := settings.connConfig()
	if err != nil {
		return nil, err
	}
	err = l.call(ctx, func(ctx context.Context) (err error) {
		l.conn, err = pgx.ConnectConfig(ctx, config)
		return err
	})
	if err != nil {
		return nil, err
	}
	if err := l.migrate(ctx, config); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

// connConfig reads the password anew each time, so that it can be changed without a restart.
func (s Settings) connConfig() (*pgx.ConnConfig, error) {
	config, err := pgx.ParseConfig(s.URL)
	if err != nil {
		// The outer error quotes the URL.
		if cause := errors.Unwrap(err); cause != nil && !strings.Contains(cause.Error(), s.URL) {
			return nil, fmt.Errorf("plant.url cannot be used: %w", cause)
		}
		return nil, errors.New("plant.url cannot be used: check its port and its options")
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, time.Minute)
	config.RuntimeParams["application_name"] = "colord"
	config.RuntimeParams["client_encoding"] = "UTF8"
	if s.PasswordFile != "" {
		data, err := os.ReadFile(string(s.PasswordFile))
		if err != nil {
			return nil, fmt.Errorf("plant.password_file: %w", err)
		}
		config.Password = strings.TrimRight(string(data), "\r\n")
	}
	return config, nil
}

// Close does not wait long for a server that hangs.
func (l *Link) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = l.conn.Close(ctx) // the socket is closed whatever it says
}

// call bounds an exchange with the server, and explains its failure.
func (l *Link) call(ctx context.Context, exchange func(context.Context) error) error {
	bounded, cancel := context.WithTimeout(ctx, time.Duration(l.settings.Timeout))
	defer cancel()
	err := exchange(bounded)
	if err != nil && ctx.Err() == nil && bounded.Err() != nil {
		return fmt.Errorf("the plant's server did not answer within %v: check it and the network, or raise plant.timeout", time.Duration(l.settings.Timeout))
	}
	return explain(err)
}

func explain(err error) error {
	if err == nil || errors.As(err, new(conflict)) {
		return err
	}
	remedy := ""
	if cause, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch cause.Code {
		case "28000", "28P01":
			remedy = "; check the user in plant.url, and plant.password_file or PGPASSWORD"
		case "3D000":
			remedy = "; create that database, or correct plant.url"
		case "42P05", "26000": // a prepared statement is there already, or is gone
			remedy = "; behind PgBouncer, add default_query_exec_mode=exec to plant.url"
		case "42501":
			remedy = "; run 'colord plant init' as the database's owner, and grant this role its rights"
		}
	} else if errors.As(err, new(*pgconn.ConnectError)) {
		remedy = "; check that it runs, and plant.url"
	}
	// pgx gives a line for each attempt, and they are often the same.
	lines := slices.Compact(strings.Split(err.Error(), "\n\t"))
	return fmt.Errorf("the plant's server: %s%s", strings.Join(lines, " "), remedy)
}

// transact commits change, or nothing.
func (l *Link) transact(ctx context.Context, change func(context.Context, pgx.Tx) error) error {
	// A station that loses power in the middle must not keep its locks.
	options := pgx.TxOptions{BeginQuery: `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '1min'`}
	return l.call(ctx, func(ctx context.Context) error {
		return pgx.BeginTxFunc(ctx, l.conn, options, func(tx pgx.Tx) error { return change(ctx, tx) })
	})
}

func list[T any](ctx context.Context, l *Link, query string, args ...any) (all []T, err error) {
	err = l.call(ctx, func(ctx context.Context) error {
		rows, _ := l.conn.Query(ctx, query, args...) // the rows carry its error
		all, err = pgx.CollectRows(rows, pgx.RowToStructByPos[T])
		return err
	})
	return all, err
}

func (l *Link) scan(ctx context.Context, query string, args []any, into ...any) error {
	return l.call(ctx, func(ctx context.Context) error { return l.conn.QueryRow(ctx, query, args...).Scan(into...) })
}

// identity tells apart two stations that were given one name.
func (l *Link) identity() []any {
	host, _ := os.Hostname() // without one, the path must do
	return []any{l.settings.Station, host, strings.ToValidUTF8(l.store.Path(), "?")}
}

// greetInterval is how often a station shows the server that it is alive.
const greetInterval = time.Minute

func (l *Link) greet(ctx context.Context) error {
	l.greeted = time.Now()
	// An upsert alone would use up an id each time.
	return l.scan(ctx, `WITH known AS (
			UPDATE colord.stations SET version = $4, seen = now() WHERE name = $1 AND host = $2 AND database = $3 RETURNING id
		), added AS (
			INSERT INTO colord.stations (name, host, database, version, seen) SELECT $1, $2, $3, $4, now() WHERE NOT EXISTS (SELECT FROM known)
			ON CONFLICT (name, host, database) DO UPDATE SET seen = now() RETURNING id
		) SELECT id FROM known UNION ALL SELECT id FROM added`, append(l.identity(), version.String()), &l.stationID)
}

// Namesake is another database that has lately used this station's name.
type Namesake struct {
	Host     string `json:"host"`
	Database string `json:"database"`
}

func (n Namesake) String() string {
	return fmt.Sprintf("the database %s on %s has this station's name too: give each its own plant.station", n.Database, n.Host)
}

func (l *Link) namesakes(ctx context.Context) ([]Namesake, error) {
	return list[Namesake](ctx, l, `SELECT host, database FROM colord.stations
		WHERE name = $1 AND (host, database) <> ($2, $3) AND seen > now() - interval '10 minutes' ORDER BY id`, l.identity()...)
}
