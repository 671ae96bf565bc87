//! The largest inputs that `arz` accepts. `docs/files.md` lists them for users.

/// Cells on all roads together.
pub const CELLS: usize = 20_000_000;
/// Bytes in a case or study file.
pub const YAML_BYTES: u64 = 32 << 20;
/// Bytes in a data file or a file to verify, before and after decompression.
pub const TABLE_BYTES: u64 = 256 << 20;
/// Numbers in the arrays that are read from one file, and along the road or the time that is taken from them.
pub const ARRAY_VALUES: usize = 1 << 25;
pub const ARRAY_LINE: usize = 5_000_000;
/// Arrays in one file.
pub const ARRAYS: usize = 100_000;
/// Levels of lists and maps.
pub const YAML_DEPTH: usize = 32;
/// Values in a YAML file once its aliases are expanded. A long text counts once for every 64 bytes.
pub const YAML_VALUES: usize = 4_000_000;
/// Items in a list in brackets, or in one with an item on each line.
pub const YAML_ITEMS: usize = 250_000;
/// Characters in a formula.
pub const FORMULA_LENGTH: usize = 4_000;
/// Levels of brackets, signs and powers in a formula.
pub const FORMULA_DEPTH: usize = 64;
/// Operations in a formula of which derivatives are taken.
pub const FORMULA_STEPS: usize = 1_000;
pub const CONSTANTS: usize = 1_000;
pub const OUTPUT_TIMES: usize = 100_000;
pub const PROBES: usize = 1_000;
/// Roads on one side of a junction.
pub const JUNCTION_ROADS: usize = 1_000;
pub const STUDY_RUNS: usize = 100_000;
pub const THREADS: usize = 1_024;
