// Package platform has the calls that depend on the operating system.
package platform
