//! What stands in for a character that has no glyph.

/// The nearest character that every ROM has, or `?`.
pub(super) fn plain(character: char) -> char {
    // U+00C0 to U+017F, without their marks.
    const LATIN: &[u8; 192] = b"AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy\
                                AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlL\
                                lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";
    match character {
        '\u{C0}'..='\u{17F}' => {
            LATIN.get(character as usize - 0xC0).map_or('?', |&letter| letter.into())
        }
        '\t' | '\u{A0}' | '▎' | '▍' => ' ',
        '▋' | '▊' => '█',
        '‘' | '’' => '\'',
        '“' | '”' | '„' => '"',
        '–' | '—' | '−' => '-',
        '€' => 'E',
        _ => '?',
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn letters_lose_their_marks() {
        assert!("ÉñçÿĄčěłŐřšťůźż".chars().map(super::plain).eq("EncyAcelOrstuzz".chars()));
    }
}
