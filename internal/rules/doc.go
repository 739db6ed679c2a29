// Package rules has the plant's rules as pure functions: which standard and batch a reading
// gets, where a tile check stands, what a decision lifts, and who may judge again.
package rules
