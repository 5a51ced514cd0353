use crate::prelude::*;
use crate::{Config, Core};

/// The [`Core`] with conventional port names, as `scripts/core` exports it. It adds no clock of latency.
#[derive(LogicBlock)]
pub struct AxiCore {
    pub clk: Signal<In, Clock>,
    /// Synchronous and active high. One clock is enough.
    pub rst: Signal<In, Bit>,

    // See `Core::requests`.
    pub s_axis_request_tdata: Signal<In, Bits<64>>,
    pub s_axis_request_tkeep: Signal<In, Bits<8>>,
    pub s_axis_request_tlast: Signal<In, Bit>,
    pub s_axis_request_tvalid: Signal<In, Bit>,
    pub s_axis_request_tready: Signal<Out, Bit>,

    // See `Core::verdicts`.
    pub m_axis_verdict_tdata: Signal<Out, Bits<64>>,
    pub m_axis_verdict_tkeep: Signal<Out, Bits<8>>,
    pub m_axis_verdict_tlast: Signal<Out, Bit>,
    pub m_axis_verdict_tvalid: Signal<Out, Bit>,
    pub m_axis_verdict_tready: Signal<In, Bit>,

    // See `Core::received`. A byte is taken only while `tready` is high, so the link never overruns.
    pub s_axis_link_tdata: Signal<In, Bits<8>>,
    pub s_axis_link_tvalid: Signal<In, Bit>,
    pub s_axis_link_tready: Signal<Out, Bit>,

    // See `Core::sent`.
    pub m_axis_link_tdata: Signal<Out, Bits<8>>,
    pub m_axis_link_tlast: Signal<Out, Bit>,
    pub m_axis_link_tvalid: Signal<Out, Bit>,
    pub m_axis_link_tready: Signal<In, Bit>,

    /// The tables are in force. While this is low, every verdict is `AskHost`.
    pub in_force: Signal<Out, Bit>,
    screener: Core,
}

impl AxiCore {
    pub fn new(config: &Config) -> Self {
        Self {
            clk: Signal::default(),
            rst: Signal::default(),
            s_axis_request_tdata: Signal::default(),
            s_axis_request_tkeep: Signal::default(),
            s_axis_request_tlast: Signal::default(),
            s_axis_request_tvalid: Signal::default(),
            s_axis_request_tready: Signal::default(),
            m_axis_verdict_tdata: Signal::default(),
            m_axis_verdict_tkeep: Signal::default(),
            m_axis_verdict_tlast: Signal::default(),
            m_axis_verdict_tvalid: Signal::default(),
            m_axis_verdict_tready: Signal::default(),
            s_axis_link_tdata: Signal::default(),
            s_axis_link_tvalid: Signal::default(),
            s_axis_link_tready: Signal::default(),
            m_axis_link_tdata: Signal::default(),
            m_axis_link_tlast: Signal::default(),
            m_axis_link_tvalid: Signal::default(),
            m_axis_link_tready: Signal::default(),
            in_force: Signal::default(),
            screener: Core::new(config),
        }
    }
}

impl Logic for AxiCore {
    #[hdl_gen]
    fn update(&mut self) {
        self.screener.clock.next = self.clk.val();
        self.screener.reset.next = self.rst.val();
        self.screener.ring_in.next = 0.into();
        self.in_force.next = self.screener.status.val().in_force;

        self.screener.requests.next.data = self.s_axis_request_tdata.val();
        self.screener.requests.next.keep = self.s_axis_request_tkeep.val();
        self.screener.requests.next.last = self.s_axis_request_tlast.val();
        self.screener.requests.next.valid = self.s_axis_request_tvalid.val();
        self.s_axis_request_tready.next = self.screener.requests_ready.val();

        self.m_axis_verdict_tdata.next = self.screener.verdicts.val().data;
        self.m_axis_verdict_tkeep.next = self.screener.verdicts.val().keep;
        self.m_axis_verdict_tlast.next = self.screener.verdicts.val().last;
        self.m_axis_verdict_tvalid.next = self.screener.verdicts.val().valid;
        self.screener.verdicts_ready.next = self.m_axis_verdict_tready.val();

        self.screener.received.next.data = self.s_axis_link_tdata.val();
        self.screener.received.next.last = false;
        self.screener.received.next.valid =
            self.s_axis_link_tvalid.val() && self.screener.received_room.val();
        self.s_axis_link_tready.next = self.screener.received_room.val();

        self.m_axis_link_tdata.next = self.screener.sent.val().data;
        self.m_axis_link_tlast.next = self.screener.sent.val().last;
        self.m_axis_link_tvalid.next = self.screener.sent.val().valid;
        self.screener.sent_ready.next = self.m_axis_link_tready.val();
    }
}
