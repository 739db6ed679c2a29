// Package route is what the API and the pages share: the rows of the route table, and how errors become statuses.
package route

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/reason"
	"colord/internal/web/access"
	"colord/store"
)

// Route is a row of the route table. The server checks Role before it calls Serve.
type Route struct {
	Pattern string // as http.ServeMux takes it, with its method
	Role    access.Role
	Serve   Handler
	Files   bool // whether a request may be as large as a file
	// Settings marks a route that the config can switch off.
	Settings bool
}

// WithFiles lets a route take uploads, as an admin's all do.
func (r Route) WithFiles() Route {
	r.Files = true
	return r
}

// Handler answers a request, or writes nothing and returns why not.
type Handler func(http.ResponseWriter, *http.Request) error

// Viewer is a route for those who may look.
func Viewer(pattern string, serve Handler) Route {
	return Route{Pattern: pattern, Role: access.Viewer, Serve: serve}
}

// Operator is a route for those who run the line.
func Operator(pattern string, serve Handler) Route {
	return Route{Pattern: pattern, Role: access.Operator, Serve: serve}
}

// Admin is a route for those who change standards.
func Admin(pattern string, serve Handler) Route {
	return Route{Pattern: pattern, Role: access.Admin, Serve: serve, Files: true}
}

// Setting is an admin's route of the settings pages.
func Setting(pattern string, serve Handler) Route {
	return Route{Pattern: pattern, Role: access.Admin, Serve: serve, Settings: true}
}

// Public is a route that needs no credentials.
func Public(pattern string, serve Handler) Route {
	return Route{Pattern: pattern, Role: access.Anyone, Serve: serve}
}

type statusError struct {
	status int
	error
}

func (e statusError) Unwrap() error { return e.error }

// Errorf returns an error that is answered with status.
func Errorf(status int, format string, args ...any) error {
	return statusError{status, fmt.Errorf(format, args...)}
}

// Invalid marks an error as the caller's mistake. It leaves nil alone.
func Invalid(err error) error {
	if err == nil {
		return nil
	}
	return statusError{http.StatusBadRequest, err}
}

// Status is the HTTP status for an error.
func Status(err error) int {
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return http.StatusRequestEntityTooLarge
	}
	if marked, ok := errors.AsType[statusError](err); ok {
		return marked.status
	}
	_, refused := errors.AsType[*acquisition.Refusal](err)
	switch {
	case errors.Is(err, reason.ErrForbidden):
		return http.StatusForbidden
	case errors.Is(err, reason.ErrConflict):
		return http.StatusConflict
	case errors.Is(err, store.ErrNotFound):
		return http.StatusNotFound
	case errors.Is(err, store.ErrInvalid):
		return http.StatusBadRequest
	case refused, errors.Is(err, acquisition.ErrUncalibrated), errors.Is(err, app.ErrChecking):
		return http.StatusConflict
	case errors.Is(err, access.ErrWrong):
		return http.StatusUnauthorized
	case errors.Is(err, access.ErrTooMany):
		return http.StatusTooManyRequests
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return http.StatusServiceUnavailable
	}
	return http.StatusInternalServerError
}

// ID reads the {id} of a request's path.
func ID(r *http.Request) (int64, error) {
	id, err := strconv.ParseInt(r.PathValue("id"), 10, 64)
	if err != nil {
		return 0, Errorf(http.StatusNotFound, "%.40q is not an id", r.PathValue("id"))
	}
	return id, nil
}

// Result loads the result that the {id} of a request's path names.
func Result(r *http.Request, db *store.Store) (store.Result, error) {
	id, err := ID(r)
	if err != nil {
		return store.Result{}, err
	}
	return db.Result(r.Context(), id)
}
