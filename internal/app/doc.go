// Package app has each use case once, for the commands, the API and the pages alike.
// A change is checked and written in one transaction, and then the station is told of it.
package app
