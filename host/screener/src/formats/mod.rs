//! The files that are read and written.

#[cfg(feature = "traffic")]
pub mod calls;
#[cfg(feature = "traffic")]
pub mod capture;
#[cfg(feature = "csv")]
pub mod csv;
#[cfg(feature = "polygons")]
pub mod geojson;
pub mod network;
#[cfg(feature = "traffic")]
pub(crate) mod notation;
#[cfg(feature = "traffic")]
pub mod plain;
pub mod time;
