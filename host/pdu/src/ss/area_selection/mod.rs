//! Area selection (EN 300 392-12-8, 5.2).

mod area;
mod invocation;
mod management;
mod profile;

use nom::Parser;
use nom::combinator::cond;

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
use super::sna::Assignment;
use crate::Error;
use crate::codec::{Input, Parsed, Trace, Writer, element};

const AREA_NUMBER: &str = "selected area number";
const AREA_DEFINITION: &str = "selected area definition";

fn read_assignment<'a, T: Trace<'a>>(input: Input<'a, T>) -> Parsed<'a, T, Assignment> {
    element("assignment requested")
        .flat_map(|requested| cond(requested, element("acknowledgement requested")))
        .map(|acknowledged| match acknowledged {
            None => Assignment::NotRequested,
            Some(false) => Assignment::Unacknowledged,
            Some(true) => Assignment::Acknowledged,
        })
        .parse(input)
}

fn write_assignment(assignment: Assignment, out: &mut Writer) -> Result<(), Error> {
    out.optional(
        "acknowledgement requested",
        (assignment != Assignment::NotRequested).then_some(&(assignment == Assignment::Acknowledged)),
    )
}
