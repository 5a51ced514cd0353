//! Short ways to build what a radio sends, so that a test lab can play one.

use alloc::vec::Vec;

use super::elements::*;
use super::{Routeing, Type3, UFacility, USetup, UplinkFacility};
use crate::{Digits, Error, Pdu};

impl UFacility {
    /// A U-FACILITY with one SS PDU.
    ///
    /// ```
    /// use tetrascreen_pdu::cmce::{Routeing, UFacility};
    /// use tetrascreen_pdu::ss::{Reject, SsType};
    /// use tetrascreen_pdu::Pdu;
    ///
    /// let request = UFacility::carrying(Routeing::SameSwmi, &Reject::ServiceNotSupported(SsType::AP))?;
    /// assert_eq!(request.emit()?, "10000 00 0001 00000001100 001001 00000 0 0".parse()?);
    /// # Ok::<(), Box<dyn core::error::Error>>(())
    /// ```
    pub fn carrying(routeing: Routeing, pdu: &impl Pdu) -> Result<Self, Error> {
        Self::new(routeing, Vec::new()).and(pdu)
    }

    /// Adds an SS PDU.
    pub fn and(mut self, pdu: &impl Pdu) -> Result<Self, Error> {
        self.pdus.push(pdu.emit()?);
        Ok(self)
    }
}

impl USetup {
    /// Asks for a clear simplex speech call, with no area, no priority and no hook signalling.
    pub fn speech(communication: CommunicationType, called: Address) -> Self {
        let basic_service = BasicService {
            circuit_mode: CircuitMode::SPEECH,
            encrypted: false,
            communication,
            speech_service_or_slots: SpeechServiceOrSlots(0),
        };
        let request = TransmitRequest::Requested;
        Self::new(
            AreaSelection(0),
            false,
            false,
            basic_service,
            request,
            CallPriority(0),
            ClirControl(0),
            called,
        )
    }

    /// Sets the number to dial beyond the gateway that is called.
    #[must_use]
    pub fn dialling(mut self, number: Digits) -> Self {
        self.elements.retain(|element| !matches!(element, Type3::ExternalNumber(_)));
        self.elements.push(Type3::ExternalNumber(number));
        self
    }

    /// Adds an SS PDU, in a facility element of its own.
    pub fn carrying(mut self, routeing: Routeing, pdu: &impl Pdu) -> Result<Self, Error> {
        self.elements.push(Type3::Facility(UplinkFacility { routeing, pdu: pdu.emit()? }));
        Ok(self)
    }
}
