//! The rules, and what `dotglass explain` and the page of rules say of them.

use std::fmt;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Something that we assumed, or could not check.
    Note,
    /// It worked here, but is outside the datasheet or probably not what was meant.
    Warning,
    /// It went wrong on this module.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

struct Text {
    name: &'static str,
    severity: Severity,
    summary: &'static str,
    explanation: &'static str,
    cure: &'static str,
}

macro_rules! rules {
    ($($rule:ident $name:literal $severity:ident $summary:literal $explanation:literal $cure:literal;)*) => {
        /// A kind of finding. Its name, as in `write-while-busy`, never changes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $(#[doc = $summary] $rule,)*
        }

        impl Rule {
            /// Every rule.
            pub const ALL: &[Self] = &[$(Self::$rule),*];

            fn text(self) -> Text {
                match self {
                    $(Self::$rule => Text {
                        name: $name,
                        severity: Severity::$severity,
                        summary: $summary,
                        explanation: $explanation,
                        cure: $cure,
                    },)*
                }
            }
        }
    };
}

impl Rule {
    /// The rule with this name.
    pub fn find(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|rule| rule.name() == name)
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.text().name
    }

    /// The severity of its findings.
    pub fn severity(self) -> Severity {
        self.text().severity
    }

    /// One sentence on what it finds.
    pub fn summary(self) -> &'static str {
        self.text().summary
    }

    /// Why that happens, and how it is detected.
    pub fn explanation(self) -> &'static str {
        self.text().explanation
    }

    /// How to mend it.
    pub fn cure(self) -> &'static str {
        self.text().cure
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

rules! {
    WriteWhileBusy "write-while-busy" Error
    "A strobe was lost to a running instruction."
    "The controller ignores all but status reads while it works: 37 to 43 µs for most transfers, and 1.52 ms for \
     Clear Display and Return Home, counted from the fall of E. A unit with a slow oscillator takes 1.42 times as \
     long. In 4-bit mode, losing one nibble of a byte also garbles the bytes after it. The count is of strobes."
    "Wait 2.2 ms after Clear Display and Return Home and 62 µs after everything else, which is enough for every \
     module at 190 kHz. Or wire R/W and poll the busy flag.";

    WriteDuringReset "write-during-reset" Error
    "A strobe was lost to the power-on reset."
    "The controller is busy for 10 ms after its supply rises, and many processors start sooner. A capture does not \
     show when power came, so there this is checked only with `--power-on-at` or a `vdd=` channel."
    "Wait 40 ms after power before the first strobe.";

    NibbleDesync "nibble-desync" Error
    "Bytes were built from the wrong halves."
    "In 4-bit mode only a count tells a first nibble from a second, so one strobe too many or too few garbles all \
     that follows. The evidence is RS or R/W changing inside a byte, or the host's pauses falling inside bytes. It is \
     not reported where a wake-up mends it at once, or where a lost strobe caused it."
    "Keep the wire to E short and away from relays and motors, and read with two strobes. Begin every initialisation \
     with single strobes of 0x3, 0x3, 0x3 and 0x2, which restore the order from any state.";

    NeverInitialised "never-initialised" Error
    "There were strobes, but no instruction was ever accepted."
    "A display in this state shows a top row of dark boxes. The usual cause is R/W left open: its pull-up turns every \
     write into a read. RS stuck high and data lines stuck low do the same."
    "Tie R/W to ground unless the host reads, and check the wires to RS and the data lines.";

    UnknownLevel "unknown-level" Error
    "A line was x at a strobe."
    "A simulator writes x for a signal that was never assigned, or has two drivers. A real chip would take some level, \
     but nobody can say which, so the strobe is skipped. A z is no fault: it reads as the pull-up."
    "Give the signal a reset value, and check that `$readmemh` found its file.";

    BusContention "bus-contention" Error
    "Host and display drove a data line together."
    "The display drives the data lines whenever E and R/W are both high. This is checked where the host's side is \
     known: on the virtual board, with AVR firmware, and behind a backpack."
    "Make the data pins inputs before a read. On a PCF8574 or open-drain pins, write them high.";

    I2cNoAck "i2c-no-ack" Error
    "The backpack did not answer."
    "A PCF8574 is at 0x20-0x27 and a PCF8574A at 0x38-0x3F, and boards that look alike carry either. A scan of the \
     bus is no fault, nor is another device's absence while the display gets its bytes."
    "Scan the bus and use the address that answers. Some libraries want it shifted left by one bit.";

    Supply "supply" Error
    "VDD or VDD-VO is outside the module's ratings."
    "Of the four real modules only the GCB/LC1622 is rated under 4.5 V. The finding says when a value is past an \
     absolute maximum."
    "See `dotglass modules NAME` for the ratings.";

    LogicLevel "logic-level" Error
    "The host's high level does not suit the module's inputs."
    "At 5 V the modules need 2.0 to 2.5 V for a high, so a 3.3 V host can write to them. Under 4.5 V they need 0.7 VDD. \
     No input may be above VDD. Give the host's level with `--logic`."
    "Run both from one voltage, or shift the levels. A 5 V display also puts 5 V on the bus when it is read.";

    Temperature "temperature" Error
    "The temperature is outside the module's operating range."
    "Cold crystal is slow and needs more drive, and hot crystal darkens. Neither effect is modelled."
    "Choose a module for the extended range of -20 to 70 °C, or control the temperature.";

    Backlight "backlight" Error
    "The backlight gets too much current, or none."
    "The current is worked out from `--backlight-supply`, `--backlight-resistor`, the LED's typical forward voltage and \
     any resistor on the board, with the jumpers as shipped. The DEM 16226 has its cathode on pin 15, unlike the others."
    "`dotglass modules NAME --backlight-supply 12V` gives the resistor.";

    FirmwareCrashed "firmware-crashed" Error
    "The AVR firmware crashed."
    "It ran off the end of its code or used memory that the chip lacks. A stack that overflows does that, and so does \
     firmware built for another chip."
    "Check `--board` or `--mcu`, and the firmware's use of RAM.";

    ProgramFailed "program-failed" Error
    "The program under `dotglass run` failed."
    "It exited with a status other than 0, or a signal ended it. Being stopped by `--for` or Ctrl-C is no failure."
    "See the program's own output, above the report.";

    NotShown "not-shown" Error
    "Text given with `--expect` was never on the glass."
    "The text must stand within one row, at any moment of the run, with the display on."
    "Mend the other findings first. Check `--size` and `--rom`, and that the run is long enough.";

    Contrast "contrast" Warning
    "VDD-VO leaves the text faint or the glass dark."
    "Each datasheet gives one best voltage and no curve, so allowing 0.6 V either way is our choice. From 3.3 V the \
     best voltage needs a negative VO."
    "Put a 10 kΩ potentiometer between VDD and ground, or a negative supply, with its wiper on pin 3.";

    ThinMargin "thin-margin" Warning
    "A blind wait is too short for a slow unit."
    "Execution times are given for 270 kHz, but oscillators vary from 190 to 350 kHz, so such firmware works on some \
     displays and not on others. A wait that ends with a poll of the busy flag has no such bound."
    "Wait 1.42 times the datasheet's figure, or poll. `--fosc 190kHz` shows what a slow unit would do.";

    InitWait "init-wait" Warning
    "A wait of the initialisation flow chart was cut short."
    "The flow chart waits 15 ms after power (40 ms under 4.5 V), 4.1 ms after the first 0x3 and 100 µs after the \
     second. Less works after a clean reset, but not after a slow rise of the supply or a restart in mid-byte."
    "Keep all three waits. The busy flag means nothing before the third 0x3.";

    EnablePulse "enable-pulse" Warning
    "E was high, or low, too briefly."
    "The limit is 150 or 230 ns by module, and 450 ns under 4.5 V. The strobe is taken all the same, since real parts \
     have margin. Code that was ported to a faster processor often breaks it."
    "Wait 450 ns with E high.";

    EnableCycle "enable-cycle" Warning
    "E rose again too soon."
    "The limit is 400 or 500 ns by module, and 1 µs under 4.5 V. It also holds between the two nibbles of a byte."
    "Wait after dropping E as well as after raising it.";

    AddressSetup "address-setup" Warning
    "RS or R/W changed too shortly before E rose, or while it was high."
    "The limit is 30 or 40 ns by module, and 60 ns under 4.5 V. One write to a port or an expander that sets RS and \
     raises E breaks it."
    "Set RS and R/W in one step, and raise E in the next.";

    AddressHold "address-hold" Warning
    "RS or R/W changed too soon after E fell."
    "The limit is 10 ns, and 20 ns under 4.5 V. The levels are taken as they stood before the fall; on a real board \
     the wires decide."
    "Drop E in a step that changes nothing else.";

    DataSetup "data-setup" Warning
    "Data changed too shortly before E fell."
    "The limit is 40 or 80 ns by module, and 195 ns under 4.5 V."
    "Set the data lines before raising E.";

    DataHold "data-hold" Warning
    "Data changed too soon after E fell."
    "The limit is 10 ns. The levels are taken as they stood before the fall; on a real board the wires decide."
    "Drop E in a step that changes nothing else.";

    ReadTooEarly "read-too-early" Warning
    "The host read the bus before the display had to be driving it."
    "The display may take 100 to 160 ns by module after E rises, and 360 ns under 4.5 V. The right value is returned \
     all the same. A capture does not show when the host reads, so this needs the virtual board or AVR firmware."
    "Wait 360 ns between raising E and reading.";

    BusyFlagWait "busy-flag-wait" Warning
    "A strobe came too soon after the busy flag fell."
    "The DEM 16226's datasheet asks a host that polls to leave half an oscillator period between the flag's fall and \
     the next fall of E. The other datasheets do not."
    "Wait 2.7 µs after the poll that says ready.";

    UndefinedAddress "undefined-address" Warning
    "Data went to an address that the datasheet does not define."
    "With two lines, DDRAM is 0x00-0x27 and 0x40-0x67. On one real module 0x28 led to 0x40, and ours does the same; \
     another controller may not."
    "Use 0x40 for the second row. Rows three and four start at 0x14 and 0x54 on 20x4, and at 0x10 and 0x50 on 16x4.";

    StaleRead "stale-read" Warning
    "A data read had nothing loaded for it."
    "A read returns the data register, which only an address set, a cursor shift in DDRAM or an earlier read loads. \
     After a write it still holds the byte written."
    "Set the address just before the first read.";

    TextInCgram "text-in-cgram" Warning
    "Text was written while the address was still in CGRAM."
    "After a glyph has been defined, data keeps going to CGRAM. The text does not appear, and it overwrites the next \
     glyphs. Text is told from glyph rows by being printable and made of letters."
    "Set the cursor, or clear the display, after defining glyphs.";

    UndefinedGlyph "undefined-glyph" Warning
    "A custom glyph stayed on show and was never defined."
    "Codes 0x00-0x0F show CGRAM, which is random at power-on. CR, LF and a string's final NUL are such codes. It counts \
     if it was on the glass for 50 ms, or at the end."
    "Send no line endings. Define each glyph after initialising.";

    Utf8Text "utf8-text" Warning
    "UTF-8 was sent byte by byte."
    "The controller has one code for each cell, so a character outside ASCII shows as two or three wrong ones."
    "Send the ROM's own code, such as 0xDF for a degree sign in the Japanese ROM, or define a glyph.";

    OffScreenText "off-screen-text" Warning
    "Text was written outside the glass, and never became visible."
    "Each line has 40 cells whatever the glass shows, and text does not wrap at the edge. Most 16x1 modules are wired \
     as two lines of eight. It is not reported for firmware that shifts the display, or for cells that are read back."
    "Set the cursor for each row. If the glass is larger than 16x2, pass `--size`.";

    OneLineMode "one-line-mode" Warning
    "Text was written to the second line while only one was driven."
    "The controller starts in one-line mode. Two-row, four-row and most 16x1 modules need two."
    "Send Function Set 0x28 in 4-bit mode, or 0x38 in 8-bit mode.";

    DisplayOff "display-off" Warning
    "Text was written, and the display was never switched on to show it."
    "The display is off after power-on, and the flow chart leaves it off."
    "Send Display Control 0x0C at the end of the initialisation.";

    NoTraffic "no-traffic" Warning
    "The display was never touched."
    "E never fell, or nothing was written to the backpack."
    "Check the wiring options, and that the run is long enough to reach the display code.";

    CompressedTime "compressed-time" Note
    "The dump looks like a test bench with shortened waits."
    "At least half of the strobes met a busy controller, and no wait was as long as a Clear Display. The findings on \
     bus timing are left out, since they have the same cause."
    "Pass `--ignore-timing`, or simulate with the real counts.";

    CoarseSampling "coarse-sampling" Note
    "The capture is too coarse for some checks."
    "Each edge is known only to one sample, and a limit is reported only if it was broken wherever in their samples \
     the edges fell."
    "Sample faster if those limits are in doubt.";

    StartedMidRun "started-mid-run" Note
    "The capture seems to begin after the initialisation."
    "We assume two lines, the display on, a blank screen and address 0. Text written before the first address set may \
     be in the wrong place, and glyphs defined earlier show as noise."
    "Capture from before power-on. If the capture does begin at power-on, pass `--start reset`.";

    WiringUnsure "wiring-unsure" Note
    "The traffic did not settle which channel is which line."
    "The screen is the best guess. Findings on the traffic are withheld, since a wrong guess would make sound firmware \
     look faulty. `--strict` fails on it, because those checks were not made."
    "Confirm or correct the guess with `--pins` or `--backpack`.";

    NamesMislead "names-mislead" Note
    "The channels' names do not fit the traffic."
    "Under their names the channels spell little, and in another order they spell sound traffic, so that order is \
     used. PulseView's D0-D7 are probe numbers, for one."
    "If the names are those of the display's pins, the wires to it are crossed: pass `--pins` to see the result.";

    SecondEnable "second-enable" Note
    "A channel called E2 is busy, but the glass has one controller."
    "A 40x4 module has two controllers, each with its own E. Only the first one's strobes were replayed."
    "Pass `--size 40x4`.";

    CutOff "cut-off" Note
    "The file ends in the middle of a line."
    "It was replayed as far as it goes."
    "Save or copy the file again if the rest matters.";
}
