//! The compile error for each kind of mistake. `TRYBUILD=overwrite` writes the snapshots anew.

#[test]
fn each_mistake_has_its_own_error() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}
