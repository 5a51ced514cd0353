//! Finds a part of a name, in any letter case.

pub struct Needle(String);

impl Needle {
    pub fn new(text: &str) -> Self {
        Self(text.trim().to_lowercase())
    }

    /// An ASCII name takes no allocation, which counts when there are millions.
    pub fn is_in(&self, name: &str) -> bool {
        match self.0.as_bytes() {
            [] => true,
            needle if name.is_ascii() => {
                name.as_bytes().windows(needle.len()).any(|window| window.eq_ignore_ascii_case(needle))
            }
            _ => name.to_lowercase().contains(&self.0),
        }
    }
}
