//! The numbering scheme in section 9 of the GCB/LC1622's datasheet.

use crate::ParseError;

/// A part number such as `GCB/LC1622-SMLYH6-D`, decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartNumber {
    /// A graphic module, whose columns and rows are dots, not characters.
    pub graphic: bool,
    /// Characters in a line, or dots across.
    pub columns: u16,
    /// Lines, or dots down.
    pub rows: u16,
    /// The maker's development number.
    pub development: u16,
    /// The crystal and its colour.
    pub lcd_mode: &'static str,
    /// The polariser.
    pub polariser: &'static str,
    /// The kind of backlight.
    pub backlight: &'static str,
    /// Its colour.
    pub backlight_colour: &'static str,
    /// The operating temperature.
    pub temperature: &'static str,
    /// The viewing direction, in hours of the clock.
    pub viewing_direction: u8,
    /// Whether a DC-DC converter is built in.
    pub converter: bool,
    /// The controller, where the version code is one that the datasheet explains.
    pub controller: Option<&'static str>,
}

type Codes<T> = &'static [(u8, T)];

const MODES: Codes<&str> = &[
    (b'T', "TN positive, grey"),
    (b'N', "TN negative, blue"),
    (b'S', "STN positive, yellow-green"),
    (b'G', "STN positive, grey"),
    (b'B', "STN negative, blue"),
    (b'F', "FSTN positive, white"),
    (b'K', "FSTN negative, black"),
    (b'L', "FSTN negative, blue"),
    (b'Q', "FFSTN negative, black"),
];
const POLARISERS: Codes<&str> =
    &[(b'R', "reflective"), (b'F', "transflective"), (b'M', "transmissive")];
const BACKLIGHTS: Codes<&str> =
    &[(b'N', "none"), (b'L', "array LED"), (b'D', "edge-lit LED"), (b'E', "EL"), (b'C', "CCFL")];
const COLOURS: Codes<&str> = &[
    (b'Y', "yellow-green"),
    (b'B', "blue"),
    (b'W', "white"),
    (b'G', "green"),
    (b'A', "amber"),
    (b'R', "red"),
    (b'M', "multi-colour"),
    (b'N', "none"),
];
const TEMPERATURES: Codes<&str> =
    &[(b'S', "standard, 0 to 50 °C"), (b'H', "extended, -20 to 70 °C")];
const DIRECTIONS: Codes<u8> = &[(b'3', 3), (b'6', 6), (b'9', 9), (b'U', 12)];

/// Takes the next letter if `codes` has it.
fn take<T: Copy>(letters: &mut &[u8], codes: Codes<T>) -> Option<T> {
    let (first, rest) = letters.split_first()?;
    let &(_, meaning) = codes.iter().find(|(code, _)| code.eq_ignore_ascii_case(first))?;
    *letters = rest;
    Some(meaning)
}

/// Splits the digits into columns, rows and development number.
fn format(digits: &str, graphic: bool) -> Option<[u16; 3]> {
    // Rows and development number both vary in length. Three-digit row counts start with 1 or 2
    // and are multiples of 8 or 20, which settles 128+64+12 against 240+128+1.
    let three = |rows: &str| {
        rows.parse::<u16>().is_ok_and(|rows| rows < 300 && (rows % 8 == 0 || rows % 20 == 0))
    };
    let (columns, rows) = match (graphic, digits.len()) {
        (false, 4 | 5) => (2, 3),
        (true, 6) => (3, 5),
        (true, 7) if !three(digits.get(3..6)?) => (3, 5),
        (true, 7 | 8) => (3, 6),
        _ => return None,
    };
    let number = |range| {
        digits
            .get(range)
            .filter(|part: &&str| part.bytes().all(|b| b.is_ascii_digit()))?
            .parse()
            .ok()
    };
    Some([number(0..columns)?, number(columns..rows)?, number(rows..digits.len())?])
}

impl core::str::FromStr for PartNumber {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut groups = text.trim().rsplit('/').next().unwrap_or_default().split('-');
        let head = groups.next().unwrap_or_default();
        let head = if head.get(..3).is_some_and(|brand| brand.eq_ignore_ascii_case("gcb")) {
            groups.next().unwrap_or_default()
        } else {
            head
        };
        let digits = head.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let graphic =
            match head.as_bytes()[..head.len() - digits.len()].last().map(u8::to_ascii_uppercase) {
                Some(b'C') => false,
                Some(b'G') => true,
                _ => {
                    return Err(ParseError("a part number that starts like LC1622 or LG128641"));
                }
            };
        let [columns, rows, development] = format(digits, graphic)
            .ok_or(ParseError("columns, rows and a development number, as in LC1622"))?;
        let letters = &mut groups.next().unwrap_or_default().as_bytes();
        let decoded = Self {
            graphic,
            columns,
            rows,
            development,
            lcd_mode: take(letters, MODES)
                .ok_or(ParseError("an LCD mode after the dash: one of T N S G B F K L Q"))?,
            polariser: take(letters, POLARISERS)
                .ok_or(ParseError("a polariser after the LCD mode: R, F or M"))?,
            backlight: take(letters, BACKLIGHTS)
                .ok_or(ParseError("a backlight after the polariser: N, L, D, E or C"))?,
            backlight_colour: take(letters, COLOURS).unwrap_or("none"),
            temperature: take(letters, TEMPERATURES)
                .ok_or(ParseError("a temperature range after the backlight: S or H"))?,
            viewing_direction: take(letters, DIRECTIONS)
                .ok_or(ParseError("a viewing direction after the temperature: 3, 6, 9 or U"))?,
            converter: take(letters, &[(b'N', false), (b'V', true)]).unwrap_or(false),
            controller: groups
                .next()
                .filter(|version| version.eq_ignore_ascii_case("D"))
                .map(|_| "SPLC780D1-001A"),
        };
        if letters.is_empty() {
            Ok(decoded)
        } else {
            Err(ParseError("N, V or a dash after the viewing direction"))
        }
    }
}
