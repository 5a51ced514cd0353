//! The area that a call selects, and how it crosses the ISI.

use std::sync::Arc;

use tetrascreen_pdu::ss::area_selection::{AreaDefinition, InvokeExt};
use tetrascreen_pdu::ss::{SsPduType, SsType};
use tetrascreen_pdu::{AreaNumber, BitBuf, Mni, Pdu};

use crate::control::common::encode::emitted;
use crate::control::common::signal::AreaSupport;
use crate::{Area, Network, Site, SiteId};

/// What a SwMI knows of the area of a call.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Selection {
    /// The call has none, or has lost it to a failure.
    None,
    /// A number from the area selection field, whose definition is in the group home SwMI.
    Field(AreaNumber),
    /// A number from an INVOKE, whose definition is in the called party's home SwMI.
    Invoked(AreaNumber),
    Defined(Selected),
}

impl From<Option<Selected>> for Selection {
    fn from(selected: Option<Selected>) -> Self {
        selected.map_or(Self::None, Self::Defined)
    }
}

impl Selection {
    /// The number, while it is without its definition.
    pub fn number(&self) -> Option<AreaNumber> {
        match *self {
            Self::Field(number) | Self::Invoked(number) => Some(number),
            _ => None,
        }
    }

    pub fn defined(&self) -> Option<&Selected> {
        match self {
            Self::Defined(selected) => Some(selected),
            _ => None,
        }
    }
}

/// An area with its definition.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Selected {
    pub number: AreaNumber,
    pub area: Arc<Area>,
    /// The SwMI that the area lies wholly within, unless it is drawn on the map: site numbers and cells mean
    /// nothing in any other.
    pub swmi: Mni,
}

impl Selected {
    /// The area of an INVOKE EXT whose sites are those of `swmi`. `None` if it has no definition that can be used.
    pub fn of(invoke: &InvokeExt, swmi: Mni) -> Option<Self> {
        let area = Arc::new(Area::from_definition(invoke.definition.as_ref()?)?);
        Some(Self { number: invoke.area?, area, swmi })
    }

    pub fn follows(&self) -> bool {
        matches!(*self.area, Area::Follow(_))
    }

    pub fn moved_to(&self, swmi: Mni) -> Self {
        Self { number: self.number, area: self.area.clone(), swmi }
    }

    /// Whether part of `swmi` may be in the area. Only that SwMI knows where on the map its sites are.
    pub fn reaches(&self, swmi: Mni) -> bool {
        self.swmi == swmi || matches!(*self.area, Area::Circle(_) | Area::Rectangle(_))
    }

    /// Whether a site of this SwMI is in the area. `None` if that depends on where the caller is, which is unknown.
    pub fn covers(&self, network: &Network, site: &Site, caller: Option<SiteId>) -> Option<bool> {
        let settings = network.settings();
        if !self.reaches(settings.home) {
            return Some(false);
        }
        self.area.contains(site, caller.and_then(|id| network.site(id)), settings.nearby)
    }

    /// Whether the area can be put to a SwMI in a form that it is not known to refuse.
    pub fn suits(&self, support: AreaSupport) -> bool {
        self.definition(support).is_some_and(|definition| match support {
            AreaSupport::Full => true,
            AreaSupport::Only(types) => types.includes(definition.area_type()) != Some(false),
            AreaSupport::None => false,
        })
    }

    /// Table 39 has no bit for a rectangle, so a SwMI that lists its types gets the same shape as a line.
    fn definition(&self, support: AreaSupport) -> Option<AreaDefinition> {
        Some(match (self.area.to_definition()?, support) {
            (AreaDefinition::Rectangle(corners), AreaSupport::Only(_)) => AreaDefinition::Line(corners),
            (definition, _) => definition,
        })
    }

    /// `None` if the area is beyond what a definition can say.
    pub fn invoke_ext(&self, support: AreaSupport, inhibition: bool) -> Option<BitBuf> {
        Some(self.emit(self.definition(support)?, inhibition))
    }

    /// The INVOKE EXT that has an originating SwMI wholly outside the area connect its caller all the same (5.4.5.1).
    pub fn inhibited_everywhere(&self) -> BitBuf {
        self.emit(AreaDefinition::All, true)
    }

    /// The INVOKE EXT that has a SwMI wholly outside the area admit the caller and important users, and nobody else.
    pub fn inhibition_alone(&self) -> BitBuf {
        self.emit(AreaDefinition::Sites(Vec::new()), true)
    }

    fn emit(&self, definition: AreaDefinition, inhibition: bool) -> BitBuf {
        emitted(&InvokeExt { area: Some(self.number), definition: Some(definition), inhibition })
    }
}

/// The first of `pdus` that is a `P`.
pub(super) fn find<P: Pdu>(pdus: &[BitBuf]) -> Option<P> {
    pdus.iter().find_map(|pdu| P::parse(pdu.as_bits()).ok())
}

/// Whether one of `pdus` claims to be an INVOKE EXT, whether or not the rest of it can be read.
pub(super) fn names_invoke_ext(pdus: &[BitBuf]) -> bool {
    pdus.iter()
        .map(BitBuf::as_bits)
        .any(|pdu| SsType::of(pdu) == Some(SsType::AS) && SsPduType::of(pdu) == Some(InvokeExt::TYPE))
}
