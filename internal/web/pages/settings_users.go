package pages

import (
	"errors"
	"net/http"
	"slices"

	"colord/internal/option"
	"colord/internal/settings"
	"colord/internal/web/route"
	"colord/store"
)

type usersPage struct {
	tab
	Users []settings.User
}

func (p Pages) users(r *http.Request) (usersPage, error) {
	set := p.Editor.View()
	return usersPage{newTab(r, "users", set), set.Users}, nil
}

func (p Pages) saveUser(w http.ResponseWriter, r *http.Request) error {
	return withForm(r, func(f form) error {
		name, users := f.text("name"), p.Editor.View().Users
		account := settings.Account{Role: f.text("role"), Password: f.PostForm.Get("password"), Token: f.PostForm.Has("token")}
		switch {
		case f.PostForm.Has("new") && slices.ContainsFunc(users, func(u settings.User) bool { return u.Name == name }):
			return route.Invalid(option.Error{Key: "name", Err: errors.New("this name is taken: choose another")})
		case account.Password != f.PostForm.Get("again"):
			return route.Invalid(option.Error{Key: "again", Err: errors.New("the two passwords differ: type them again")})
		}
		by := settings.AuthorOf(r, name, f.text("why"))
		token, err := p.Editor.PutUser(r.Context(), by, name, account)
		switch {
		case err != nil:
			return err
		case token != "":
			return writePreview(w, "users", token)
		case account.Password != "" && (by.User == name || len(users) == 0):
			// The old session has ended, so the same form goes on to sign in.
			http.Redirect(w, r, "/sign-in", http.StatusTemporaryRedirect)
		default:
			http.Redirect(w, r, "/settings/users?saved", http.StatusSeeOther)
		}
		return nil
	})
}

func (p Pages) removeUser(f form, by store.Author) (string, error) {
	return "/settings/users?saved", p.Editor.RemoveUser(f.Context(), f.setter(by), f.text("name"))
}
