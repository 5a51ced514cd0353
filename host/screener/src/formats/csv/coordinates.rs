//! Latitudes and longitudes, as surveys, licences and GPS receivers write them.

use super::cells::{intact, is_digits};
use crate::text::excerpt;

/// What may follow the degrees, the minutes and the seconds, besides spaces.
const MARKS: [&str; 3] = ["°º˚D:-", "'′’´M:-", "\"″”'′’´"];

struct Axis {
    limit: f64,
    /// The positive, then the negative.
    hemispheres: [&'static str; 2],
    /// How many digits the degrees take where nothing sets them apart, as in `0093000E`.
    width: usize,
}

pub(super) fn latitude(text: &str) -> Result<f64, String> {
    Axis { limit: 90.0, hemispheres: ["NORTH", "SOUTH"], width: 2 }.read(text)
}

pub(super) fn longitude(text: &str) -> Result<f64, String> {
    Axis { limit: 180.0, hemispheres: ["EAST", "WEST"], width: 3 }.read(text)
}

impl Axis {
    fn read(&self, text: &str) -> Result<f64, String> {
        let plain =
            intact(text)?.trim_start_matches('\'').replace(',', ".").replace('−', "-").to_ascii_uppercase();
        let degrees = scientific(&plain).or_else(|| self.signed(&plain));
        degrees.filter(|degrees| degrees.abs() <= self.limit).ok_or_else(|| {
            let lost_its_point = is_digits(&plain.replace(['.', '-'], ""))
                && plain.len() > 3
                && plain.matches('.').count() != 1;
            let advice =
                if lost_its_point { ". Has a spreadsheet taken the decimal mark for thousands?" } else { "" };
            format!("this takes -{0} to {0} degrees, not \"{1}\"{advice}", self.limit, excerpt(text))
        })
    }

    /// The hemisphere may come first, last, or in place of the degree sign.
    fn signed(&self, text: &str) -> Option<f64> {
        let mut names = self
            .hemispheres
            .into_iter()
            .zip([1.0, -1.0])
            .flat_map(|(word, sign)| [(word, sign), (&word[..1], sign)]);
        let whole_word = names.clone().find(|(name, _)| name.len() > 1 && text.contains(name));
        let Some((name, sign)) = whole_word.or_else(|| names.find(|(name, _)| text.contains(name))) else {
            return match text.strip_prefix('-') {
                Some(rest) => sexagesimal(rest).map(|degrees| -degrees),
                None => sexagesimal(text.strip_prefix('+').unwrap_or(text)),
            };
        };
        let (before, after) = text.split_once(name)?;
        let degrees = match (before.trim(), after.trim()) {
            ("", rest) | (rest, "") => sexagesimal(&self.unpack(rest).unwrap_or_else(|| rest.into())),
            (degrees, rest) if is_digits(degrees.trim_end_matches(['°', 'º'])) => {
                sexagesimal(&format!("{degrees} {rest}"))
            }
            _ => None,
        };
        degrees.map(|degrees| sign * degrees)
    }

    /// Splits `DDMM` or `DDMMSS`, which may end in decimals.
    fn unpack(&self, text: &str) -> Option<String> {
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        let (degrees, rest) = text.split_at_checked(self.width)?;
        match digits.checked_sub(self.width)? {
            2 => Some(format!("{degrees} {rest}")),
            4 => Some(format!("{degrees} {} {}", &rest[..2], &rest[2..])),
            _ => None,
        }
    }
}

/// `5E-05` or `4.662E1`. In `18E01`, the letter is a hemisphere.
fn scientific(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once('E')?;
    let is_normalised = mantissa.trim_start_matches('-').find('.') == Some(1);
    text.parse().ok().filter(|_| exponent.starts_with('-') || is_normalised)
}

/// Degrees, then perhaps minutes, then perhaps seconds. Only the last may have decimals.
fn sexagesimal(text: &str) -> Option<f64> {
    let is_numeral = |character: char| character.is_ascii_digit() || character == '.';
    let (mut rest, mut sum) = (text.trim(), 0.0);
    for (marks, per_degree) in MARKS.into_iter().zip([1.0, 60.0, 3600.0]) {
        let (number, after) =
            rest.split_at(rest.find(|character| !is_numeral(character)).unwrap_or(rest.len()));
        let value = number.parse::<f64>().ok().filter(|&value| per_degree == 1.0 || value < 60.0)?;
        sum += value / per_degree;
        let unspaced = after.trim_start();
        // Two minute marks are a second mark, and so no mark of minutes.
        rest = match per_degree == 3600.0 {
            true => unspaced.trim_start_matches(|character| marks.contains(character)),
            false => unspaced.strip_prefix(|character| marks.contains(character)).unwrap_or(unspaced),
        }
        .trim_start();
        if rest.is_empty() {
            // A trailing minus is some programs' sign, and must not be dropped.
            return (!after.contains('-')).then_some(sum);
        } else if value.fract() != 0.0 {
            return None;
        }
    }
    None
}
