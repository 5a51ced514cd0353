//! Table compiler and device handle for tetrascreen's gateware.
