//! The whole Verilated core against the software engine.
