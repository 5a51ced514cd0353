//! Area selection (EN 300 392-12-8, 5.2).

mod area;
mod invocation;

pub use self::area::{
    Angle, AreaDefinition, AreaType, LatitudeDirection, LongitudeDirection, Point, SiteNumber,
};
pub use self::invocation::{
    FailureCause, InvocationFailure, InvocationQualifier, Invoke, InvokeConfirm, InvokeExt,
};

const AREA_NUMBER: &str = "selected area number";
const AREA_DEFINITION: &str = "selected area definition";
