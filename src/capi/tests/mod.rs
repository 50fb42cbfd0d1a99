//! Tests of the exported functions. Those that need a C compiler are in `cpp_tests/`.

mod header;
