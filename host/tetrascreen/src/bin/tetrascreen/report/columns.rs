//! Columns that are fixed, so that each row can be printed as soon as it is known.

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::Style;

const GAP: usize = 2;

pub struct Columns<const N: usize> {
    /// Each column's heading, and where it starts.
    pub layout: [(&'static str, usize); N],
    coloured: bool,
}

impl<const N: usize> Columns<N> {
    pub fn new(layout: [(&'static str, usize); N]) -> Self {
        Self { layout, coloured: AutoStream::choice(&io::stdout()) != ColorChoice::Never }
    }

    pub fn headings(&self, out: &mut Vec<u8>) -> io::Result<()> {
        self.row(out, self.layout.map(|(heading, _)| (heading, Style::new().bold())))
    }

    /// A cell that is too wide is never cut. It pushes the next along, and the row falls back in line when it can.
    pub fn row(&self, out: &mut Vec<u8>, cells: [(&str, Style); N]) -> io::Result<()> {
        let mut end = 0;
        for ((text, style), (_, start)) in
            cells.into_iter().zip(self.layout).filter(|((text, _), _)| !text.is_empty())
        {
            let style = if self.coloured { style } else { Style::new() };
            let padding = if end == 0 { start } else { start.saturating_sub(end).max(GAP) };
            write!(out, "{:padding$}{style}{text}{style:#}", "")?;
            end += padding + text.len();
        }
        writeln!(out)
    }
}
