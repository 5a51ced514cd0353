//! Screens outgoing calls in a TETRA network, in software or on an FPGA.
