#[test]
fn the_committed_header_is_current() {
    const GENERATED: &str = concat!(env!("OUT_DIR"), "/spindecay.h");
    let committed = include_str!("../../../include/spindecay.h");
    let generated = std::fs::read_to_string(GENERATED).unwrap();
    assert!(committed == generated, "the header is stale; run: cp {GENERATED} include/");
}
