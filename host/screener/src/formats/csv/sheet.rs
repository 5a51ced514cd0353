//! The rows below the headings. Whatever fails to read a cell records the problem, so reading goes on and finds more.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::Display;

use csv::StringRecord;

use super::header::{self, Header, MAX_ROW_BYTES};
use super::layout::Layout;
use super::{Options, Problem, Remedy};

/// Checking stops at this many problems.
pub(super) const MAX_PROBLEMS: usize = 30;

pub(super) struct Sheet<'a> {
    text: &'a str,
    pub header: Header,
    pub options: &'a Options,
    problems: RefCell<Vec<Problem>>,
    /// The columns that are not read, and are not empty.
    filled: RefCell<BTreeSet<usize>>,
}

impl<'a> Sheet<'a> {
    pub fn new(text: &'a str, layout: &Layout, options: &'a Options) -> Result<Self, Vec<Problem>> {
        let (header, text) = Header::find(text, layout, options).map_err(|problem| vec![problem])?;
        let mistakes: Vec<_> = header.mistakes(layout, options).take(MAX_PROBLEMS).collect();
        if !mistakes.is_empty() {
            return Err(mistakes);
        }
        Ok(Self { text, header, options, problems: RefCell::default(), filled: RefCell::default() })
    }

    /// The rows that hold something, and whose cells line up with the headings.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let records = header::records(self.text, self.header.separator)
            .take_while(|&(number, _, text)| self.fits(number, text))
            .skip_while(|(number, ..)| *number <= self.header.row)
            .take_while(|_| self.problems.borrow().len() < MAX_PROBLEMS)
            .filter(|(_, record, _)| !header::is_blank(record));
        records.map(|(number, cells, text)| (Row { sheet: self, number, cells }, text)).filter_map(
            |(row, text)| {
                let Some((index, cause, remedy)) = self.shape_error(&row.cells, text) else {
                    let filled = row.cells.iter().zip(&self.header.keys).enumerate();
                    let filled = filled.filter(|(_, (cell, key))| key.is_none() && !cell.trim().is_empty());
                    self.filled.borrow_mut().extend(filled.map(|(index, _)| index));
                    return Some(row);
                };
                self.record(row.number, Some(index), cause, remedy);
                None
            },
        )
    }

    fn fits(&self, row: usize, text: &str) -> bool {
        let fits = text.len() <= MAX_ROW_BYTES;
        if !fits {
            self.refuse(row, None, "the row is longer than 1 MiB, or has a quote that is not closed");
        }
        fits
    }

    /// The column, cause and remedy, if the cells do not line up with the headings.
    fn shape_error(&self, cells: &StringRecord, text: &str) -> Option<(usize, String, Option<Remedy>)> {
        let (count, separator) = (self.header.headings.len(), self.header.separator);
        // A quote that was not meant to open a cell swallows the rows below it, up to the next quote or the end.
        let is_closed = |cell: &str| {
            let rest = text.split_once(&format!("\"{}\"", cell.replace('"', "\"\""))).map(|(_, rest)| rest);
            rest.is_some_and(|rest| rest.bytes().next().is_none_or(|byte| byte == b'\n' || byte == separator))
        };
        if let Some(index) = cells.iter().take(count).position(|cell| cell.contains('\n') && !is_closed(cell))
        {
            return Some((index, "this cell opens with a \" and is not closed".into(), None));
        }
        let last_read = self.header.keys.iter().rposition(Option::is_some)?;
        if cells.len() <= last_read {
            let cause = format!("the row ends before this column: it has {} of {count} cells", cells.len());
            return Some((cells.len(), cause, None));
        }
        if self.options.ignore_extra_cells {
            return None;
        }
        let extra = count + cells.iter().skip(count).position(|cell| !cell.trim().is_empty())?;
        let advice = match separator {
            b',' => "put a cell in quotes if it has a comma, even a decimal one",
            _ => "put a cell in quotes if it holds the separator",
        };
        let cause = format!(
            "the row has more cells than the {count} headings: {advice}. If the extra cells mean nothing, have them \
             ignored"
        );
        Some((extra, cause, Some(Remedy::IgnoreExtraCells)))
    }

    pub fn refuse(&self, row: usize, column: Option<usize>, cause: impl Display) {
        self.record(row, column, cause, None);
    }

    fn record(&self, row: usize, column: Option<usize>, cause: impl Display, remedy: Option<Remedy>) {
        let mut problems = self.problems.borrow_mut();
        if problems.len() < MAX_PROBLEMS {
            let column = column.map(|index| self.header.column(index));
            problems.push(Problem { row, column, cause: cause.to_string(), remedy });
        }
    }

    /// A note on the columns that were ignored, or else the problems.
    pub fn finish(self) -> Result<Option<String>, Vec<Problem>> {
        let mut problems = self.problems.into_inner();
        problems.sort_by_key(|problem| problem.row);
        let filled = self.filled.into_inner();
        if problems.is_empty() {
            Ok(self.header.ignored(|index| filled.contains(&index)))
        } else {
            Err(problems)
        }
    }
}

pub(super) struct Row<'a> {
    sheet: &'a Sheet<'a>,
    pub number: usize,
    cells: StringRecord,
}

/// What a row says of one value.
pub(super) enum Cell<T> {
    /// There is no such column, or the cell is wrong.
    Absent,
    Empty,
    Value(T),
}

impl<T: Clone> Cell<T> {
    /// Sets or clears `value`, unless the row says nothing of it.
    pub fn update(&self, value: &mut Option<T>) {
        match self {
            Self::Absent => {}
            Self::Empty => *value = None,
            Self::Value(new) => *value = Some(new.clone()),
        }
    }
}

impl Row<'_> {
    pub fn get<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T, String>) -> Cell<T> {
        let Some(cell) = self.sheet.header.index(key).and_then(|index| self.cells.get(index)) else {
            return Cell::Absent;
        };
        // `="007"` is how a program makes a spreadsheet keep digits as text.
        let cell = cell.trim();
        match cell.strip_prefix("=\"").and_then(|quoted| quoted.strip_suffix('"')).unwrap_or(cell) {
            "" => Cell::Empty,
            text => {
                parse(text).map_or_else(|cause| self.refuse(key, cause).unwrap_or(Cell::Absent), Cell::Value)
            }
        }
    }

    /// The value of a cell that must not be empty, if there is such a column.
    pub fn filled<T>(&self, key: &str, parse: impl FnOnce(&str) -> Result<T, String>) -> Option<T> {
        match self.get(key, parse) {
            Cell::Absent => None,
            Cell::Empty => self.refuse(key, "this cell must not be empty"),
            Cell::Value(value) => Some(value),
        }
    }

    pub fn refuse<T>(&self, key: &str, cause: impl Display) -> Option<T> {
        self.sheet.refuse(self.number, self.sheet.header.index(key), cause);
        None
    }
}
