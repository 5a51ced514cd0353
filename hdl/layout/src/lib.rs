//! The formats that tetrascreen's gateware and its driver share.
