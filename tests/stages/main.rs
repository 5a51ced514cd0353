//! Each stage of the gateware on its own, under Verilator.
