use super::{Message, Node};
use crate::prelude::*;

/// The one word of settings, in flip-flops because every stage reads it.
#[derive(LogicBlock)]
pub struct Settings {
    pub clock: Signal<In, Clock>,
    pub ring_in: Signal<In, Message>,
    pub ring_out: Signal<Out, Message>,
    pub settings: Signal<Out, SettingsWord>,
    node: Node,
    word: DFF<SettingsWord>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            ring_in: Signal::default(),
            ring_out: Signal::default(),
            settings: Signal::default(),
            node: Node::new(layout::tables::TableId::Settings),
            word: DFF::default(),
        }
    }
}

impl Logic for Settings {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, node);
        dff_setup!(self, clock, word);
        self.node.ring_in.next = self.ring_in.val();
        self.ring_out.next = self.node.ring_out.val();
        self.node.granted.next = self.node.writing.val() || self.node.reading.val();
        self.node.word.next = self.word.q.val().to_bits();
        if self.node.writing.val() {
            self.word.d.next = self.node.staged.val().into();
        }
        self.settings.next = self.word.q.val();
    }
}
