//! tetrascreen's gateware under Verilator, as a test bench and a virtual board.
