//! Splits a VCD at white space, in a buffer of fixed size.

use crate::error::{Error, Result};
use crate::limits;
use std::io::Read;

pub(super) struct Tokens {
    text: Box<dyn Read>,
    buffer: Vec<u8>,
    /// The last token is `start..end`, and the buffer holds text up to `filled`.
    start: usize,
    end: usize,
    filled: usize,
    /// Lines in the text that has left the buffer.
    lines: u64,
    exhausted: bool,
}

/// Every control character counts, so that a DOS end-of-file mark or NUL padding does no harm.
#[inline]
fn is_space(byte: u8) -> bool {
    byte <= b' '
}

fn lines_in(text: &[u8]) -> u64 {
    let count = |ending| memchr::memchr_iter(ending, text).count() as u64;
    Some(count(b'\n')).filter(|&lines| lines > 0).unwrap_or_else(|| count(b'\r'))
}

impl Tokens {
    pub(super) fn new(text: Box<dyn Read>) -> Self {
        Self {
            text,
            buffer: vec![0; limits::TOKEN + 1],
            start: 0,
            end: 0,
            filled: 0,
            lines: 0,
            exhausted: false,
        }
    }

    /// The line of the last token.
    pub(super) fn line(&self) -> u64 {
        self.lines + lines_in(&self.buffer[..self.start]) + 1
    }

    /// Whether the text ends with the last token, which may then be only part of one.
    pub(super) fn is_at_end(&self) -> bool {
        self.exhausted && self.end == self.filled
    }

    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<&[u8]>> {
        loop {
            let text = &self.buffer[..self.filled];
            self.start =
                self.end + text[self.end..].iter().take_while(|&&byte| is_space(byte)).count();
            self.end =
                self.start + text[self.start..].iter().take_while(|&&byte| !is_space(byte)).count();
            if self.end < self.filled || self.exhausted {
                return Ok(
                    Some(&self.buffer[self.start..self.end]).filter(|token| !token.is_empty())
                );
            }
            self.refill()?;
        }
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.lines += lines_in(&self.buffer[..self.start]);
        self.buffer.copy_within(self.start..self.filled, 0);
        (self.filled, self.start, self.end) = (self.filled - self.start, 0, 0);
        if self.filled > limits::TOKEN {
            return Err(limits::token_too_long().on_line(self.line()));
        }
        let room = (self.filled + (1 << 16)).min(self.buffer.len());
        let count = self
            .text
            .read(&mut self.buffer[self.filled..room])
            .map_err(|error| Error::from(error).on_line(self.line()))?;
        (self.filled, self.exhausted) = (self.filled + count, count == 0);
        Ok(())
    }

    /// The tokens up to the next `$end`; `None` if the text ends first.
    pub(super) fn until_end(&mut self) -> Result<Option<Vec<Vec<u8>>>> {
        let (mut words, mut size) = (Vec::new(), 0);
        while let Some(token) = self.next()? {
            size += token.len() as u64 + 1;
            match token {
                b"$end" => return Ok(Some(words)),
                _ if size > limits::METADATA => {
                    return Err(limits::too_much_metadata().on_line(self.line()));
                }
                // Only comments are longer, and their beginning is all that we read.
                _ if words.len() < 64 => words.push(token.to_vec()),
                _ => {}
            }
        }
        Ok(None)
    }
}
