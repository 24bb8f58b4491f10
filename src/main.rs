//! The `ifc-audit` binary.

mod allocator;

fn main() {
    allocator::exit(ifc_audit::run_command_line())
}
