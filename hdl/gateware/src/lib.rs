//! The RustHDL design of tetrascreen's call screening pipeline.
