//! Area selection (EN 300 392-12-8, 5.2).

mod area;
mod invocation;
mod management;
mod profile;

pub use self::area::{
    Angle, AreaDefinition, AreaType, LatitudeDirection, LongitudeDirection, Point, SiteNumber,
};
pub use self::invocation::{
    FailureCause, InvocationFailure, InvocationQualifier, Invoke, InvokeConfirm, InvokeExt,
};

pub use self::management::{
    Assign, AssignAck, Define, DefineAck, Found, Interrogate, InterrogateAck, NumberedArea,
};
pub use self::profile::{IsiProfile, IsiProfileAck, SupportedAreas};

const AREA_NUMBER: &str = "selected area number";
const AREA_DEFINITION: &str = "selected area definition";
const ASSIGNMENT: &str = "assignment requested";
