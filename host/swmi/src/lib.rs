//! Definitions, screening rules and control plane for TETRA supplementary services.
