//! Codecs for TETRA call control and supplementary service PDUs.
