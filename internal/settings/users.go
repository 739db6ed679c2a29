package settings

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"colord/internal/option"
	"colord/internal/reason"
	"colord/internal/web/access"
)

// User is a person with a password, or a program with a token.
type User struct {
	Name     string `json:"name"`
	Role     string `json:"role"`
	Token    bool   `json:"token"`
	InConfig bool   `json:"in_config,omitempty"`
}

func (f file) users() []option.Values { return f.table(HTTP, "").Tables(usersKey) }

func (s *state) users() []User {
	users := []User{}
	for i, table := range slices.Concat(s.fixed.users(), s.own.users()) {
		user := User{table.Text("name"), table.Text("role"), access.Credential{Hash: table.Text("hash")}.IsToken(), i < len(s.fixed.users())}
		if !slices.ContainsFunc(users, func(other User) bool { return other.Name == user.Name }) {
			users = append(users, user)
		}
	}
	return users
}

// Account is a new user, or a change to one. Without a password or a token, the user's secret stays.
type Account struct {
	Role     string `json:"role"`
	Password string `json:"password"`
	Token    bool   `json:"token"` // make a new one
}

// PutUser adds or changes a user. It gives the token if it has made one, which is not shown again.
func (e *Editor) PutUser(ctx context.Context, by Author, name string, account Account) (token string, err error) {
	var hash, secret string
	switch {
	case account.Token && account.Password != "":
		return "", invalid("password", "a user has a password or a token, not both")
	case account.Token:
		token, hash = access.NewToken()
		secret = ", with a new token"
	case account.Password != "":
		if hash, err = access.HashPassword(account.Password); err != nil {
			return "", invalid("password", "%w", err)
		}
		secret = ", with a new password"
	}
	return token, e.save(ctx, by, func(s *state) (change, error) {
		old := named(s.own.users(), name)
		user := access.Credential{Name: name, Role: cmp.Or(account.Role, old.Text("role")), Hash: cmp.Or(hash, old.Text("hash"))}
		_, badRole := access.ParseRole(user.Role)
		switch first, err := len(s.users()) == 0, user.Validate(); {
		case named(s.fixed.users(), name) != nil:
			return change{}, s.isFixed(fmt.Sprintf("the user %q", name), "name")
		case first && !by.Local:
			return change{}, refuse(reason.ErrForbidden, "", "the first user can be made only at the station itself")
		case first && (user.Role != access.Admin.String() || account.Token):
			return change{}, invalid("role", "the first user must be an admin with a password, or nobody could sign in")
		case user.Hash == "":
			return change{}, invalid("password", "give the user a password")
		case badRole != nil:
			return change{}, invalid("role", "%w", badRole)
		case err != nil:
			return change{}, invalid("name", "%w", err)
		}
		table := option.Values{"name": name, "role": user.Role, "hash": user.Hash}
		return change{own: s.own.withUser(name, table), summary: fmt.Sprintf("user %q has the role %s%s", name, user.Role, secret)}, nil
	})
}

// RemoveUser takes a user away, and so ends that user's sessions.
func (e *Editor) RemoveUser(ctx context.Context, by Author, name string) error {
	return e.save(ctx, by, func(s *state) (change, error) {
		switch what := fmt.Sprintf("user %q", name); {
		case named(s.fixed.users(), name) != nil:
			return change{}, s.isFixed("the "+what, "")
		case named(s.own.users(), name) == nil:
			return change{}, refuse(reason.ErrNotFound, "", "there is no %s", what)
		default:
			return change{own: s.own.withUser(name, nil), summary: what + " removed"}, nil
		}
	})
}

func (f file) withUser(name string, user option.Values) file {
	http := f.table(HTTP, "").Clone()
	replace(http, usersKey, name, user)
	return f.with(HTTP, "", http)
}
