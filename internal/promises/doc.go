// Package promises holds the tests of the whole module's shape: that imports
// point one way, and that no exported name of a release is lost or changed.
package promises
