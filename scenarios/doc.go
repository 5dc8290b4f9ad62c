// Package scenarios turns a TOML scenario into a study that can be run.
//
// [Load] reads a file or a built-in, with all that it extends. [Scenario.Prepare]
// reads its tables and makes its fits, and returns a [Study] or every problem
// at once. [Study.Run] projects the baseline and the policies.
//
// For policy analysis, [Result.Explain] says where an effect comes from,
// [Study.Draw] how sure it is, and [projection.CostOf] what it costs. [Compare],
// [Study.Sweep] and [Study.Seek] set variants side by side.
//
// [Calibrate] makes a scenario from a country's tables, and [Study.Backtest] scores it.
// [FitMarket] and [FitFertility] estimate parameters from files, and write them
// as TOML that a scenario can extend.
package scenarios

// A file's name says what it holds:
//
//	scenario.go, builtin.go  settings, which internal/source loads
//	study.go                 the order in which the sections make a study
//	section_*.go             one section of the TOML file: read, build, describe
//	study_*.go               one question asked of a study
//	fit_*.go, calibrate*.go  estimation from files
