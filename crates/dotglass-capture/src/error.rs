//! Why a capture cannot be used.

use std::{fmt, io};

/// A capture that cannot be used. It prints the file, the place in it and the cause.
#[derive(Debug)]
pub struct Error {
    file: Option<String>,
    place: Option<String>,
    cause: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { file: None, place: None, cause: cause.into() }
    }

    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.place.get_or_insert_with(|| place.to_string());
        self
    }

    pub(crate) fn on_line(self, line: u64) -> Self {
        self.at(format_args!("line {line}"))
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        Self { file: Some(printable(file)), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        [&self.file, &self.place]
            .into_iter()
            .flatten()
            .try_for_each(|part| write!(f, "{part}: "))?;
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(printable(&error.to_string()))
    }
}

/// `text` with whatever could act on a terminal, or reorder a line, spelt out instead.
#[doc(hidden)]
pub fn printable(text: &str) -> String {
    let acts = |c: char| {
        c.is_control()
            || matches!(c, '\u{200E}'..='\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.chars()
        .map(|c| if acts(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// A name from a file. What is not UTF-8 is taken as Windows-1252: only the looks depend on it.
pub(crate) fn decode(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(),
    }
}

/// The beginning of a token from a file, to show in a message.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    let more = if bytes.len() > 40 { "…" } else { "" };
    format!("\"{}{more}\"", printable(&decode(&bytes[..bytes.len().min(40)])))
}
