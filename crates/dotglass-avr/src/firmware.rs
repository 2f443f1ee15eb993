//! Reads firmware, and checks that it is for the chip.

use anyhow::{Context, Result, bail, ensure};
use object::read::elf::{ElfFile32, ProgramHeader};
use object::{Architecture, Endianness, Object, ObjectSection};
use std::io::Read;
use std::path::Path;

/// Where avr-gcc puts RAM and the EEPROM in its one address space.
const RAM: u32 = 0x80_0000;
const EEPROM: u32 = 0x81_0000;
/// Far more than any AVR's firmware with its debugging information.
const LARGEST_FILE: u64 = 256 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Firmware {
    pub flash: Vec<u8>,
    pub eeprom: Vec<u8>,
    pub is_elf: bool,
    /// Where a bootloader begins, after a gap. It is loaded but not run: after power-on it would go
    /// straight to the sketch.
    bootloader: Option<usize>,
    /// The chip that the compiler's note names.
    chip: Option<String>,
}

impl Firmware {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let (mut bytes, mut firmware) = (Vec::new(), Self::default());
        std::fs::File::open(path)?.take(LARGEST_FILE).read_to_end(&mut bytes)?;
        match bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes).trim_ascii() {
            [] => bail!("the file is empty"),
            [0x7F, b'E', b'L', b'F', ..] => firmware.read_elf(&bytes)?,
            text @ [b':', ..] => firmware.read_hex(&String::from_utf8_lossy(text))?,
            _ => bail!(
                "this is neither ELF nor Intel HEX\n  help: in the Arduino IDE, choose Sketch, Export Compiled Binary"
            ),
        }
        let first = firmware.word(0);
        ensure!(
            first != 0xFFFF,
            "it has no code at the reset vector; a bootloader needs a sketch with it"
        );
        ensure!(
            first & 0xFE0E == 0x940C || first & 0xF000 == 0xC000 || firmware.is_elf,
            "it does not begin with a jump, so it is for another processor"
        );
        Ok(firmware)
    }

    pub(crate) fn word(&self, address: usize) -> u16 {
        self.flash
            .get(address..)
            .and_then(<[u8]>::first_chunk)
            .map_or(0xFFFF, |bytes| u16::from_le_bytes(*bytes))
    }

    fn put(&mut self, address: u32, bytes: &[u8]) -> Result<()> {
        let (memory, start) = match address {
            _ if bytes.is_empty() => return Ok(()),
            ..RAM => (&mut self.flash, address as usize),
            EEPROM..0x82_0000 => (&mut self.eeprom, (address - EEPROM) as usize),
            // RAM, fuses and lock bits.
            RAM..EEPROM | 0x82_0000..0x86_0000 => return Ok(()),
            _ => bail!("it has code at 0x{address:08X}, so it is for another processor"),
        };
        if address < RAM && start > memory.len() + 64 && !memory.is_empty() {
            self.bootloader.get_or_insert(start);
        }
        memory.resize(memory.len().max(start + bytes.len()), 0xFF);
        memory[start..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    fn read_elf(&mut self, bytes: &[u8]) -> Result<()> {
        ensure!(bytes.get(4) != Some(&2), "it is for a 64-bit processor, not an AVR");
        let elf =
            ElfFile32::<Endianness>::parse(bytes).context("the ELF file is cut off or damaged")?;
        ensure!(
            elf.architecture() == Architecture::Avr,
            "it is for another processor ({:?}), not an AVR",
            elf.architecture()
        );
        for segment in elf
            .elf_program_headers()
            .iter()
            .filter(|segment| segment.p_type(elf.endian()) == object::elf::PT_LOAD)
        {
            self.put(
                segment.p_paddr(elf.endian()),
                segment.data(elf.endian(), bytes).ok().context("the ELF file is cut off")?,
            )?;
        }
        let note = elf
            .section_by_name(".note.gnu.avr.deviceinfo")
            .and_then(|section| section.data().ok())
            .unwrap_or_default();
        let is_name =
            |text: &&[u8]| text.starts_with(b"at") && text.iter().all(u8::is_ascii_alphanumeric);
        self.chip = note
            .split(|&byte| byte == 0)
            .find(is_name)
            .map(|name| String::from_utf8_lossy(name).into());
        self.is_elf = true;
        Ok(())
    }

    fn read_hex(&mut self, text: &str) -> Result<()> {
        let mut base = 0;
        let lines = (1..)
            .zip(text.lines())
            .flat_map(|(number, line)| line.split('\r').map(move |line| (number, line.trim())));
        for (number, line) in lines.filter(|(_, line)| !line.is_empty()) {
            match ihex::Record::from_record_string(line)
                .with_context(|| format!("line {number}"))?
            {
                ihex::Record::Data { offset, value } => self
                    .put(base + u32::from(offset), &value)
                    .with_context(|| format!("line {number}"))?,
                ihex::Record::ExtendedSegmentAddress(segment) => base = u32::from(segment) << 4,
                ihex::Record::ExtendedLinearAddress(upper) => base = u32::from(upper) << 16,
                ihex::Record::EndOfFile => return Ok(()),
                _ => {}
            }
        }
        bail!("the file is cut off: it has no end-of-file record")
    }

    /// Where avr-libc's start-up code puts the stack: `ldi r28`, `ldi r29`, `out SPH`, `out SPL`.
    fn stack_top(&self) -> Option<u16> {
        let constant = |ldi: u16| ldi >> 4 & 0xF0 | ldi & 0x0F;
        let start = match self.word(0) {
            jump if jump & 0xF000 == 0xC000 => 2 + 2 * usize::from(jump & 0x0FFF),
            _ => 2 * usize::from(self.word(2)),
        };
        let mut windows = (start..start + 16)
            .step_by(2)
            .map(|address| [0, 2, 4, 6].map(|offset| self.word(address + offset)));
        windows.find_map(|[low, high, rest @ ..]| {
            (low & 0xF0F0 == 0xE0C0 && high & 0xF0F0 == 0xE0D0 && rest == [0xBFDE, 0xBFCD])
                .then(|| constant(high) << 8 | constant(low))
        })
    }

    pub(crate) fn check_fits(&self, chip: &str, flash_size: usize, ram_end: u16) -> Result<()> {
        let option = |name: &str| match name {
            "atmega2560" => "--board mega".into(),
            "atmega328p" => "--board uno".into(),
            name => format!("--mcu {name}"),
        };
        let family = |name: &str| name.trim_end_matches(['a', 'p', 'v', 'l']).to_owned();
        if let Some(built_for) = self.chip.as_deref().filter(|name| family(name) != family(chip)) {
            bail!("it was built for {built_for}, not {chip}\n  help: pass {}", option(built_for));
        } else if let Some(top) =
            self.stack_top().filter(|&top| top != ram_end && self.chip.is_none())
        {
            let help = option(match top {
                0x21FF => "atmega2560",
                0x08FF => "atmega328p",
                _ => "and the chip's name",
            });
            bail!(
                "it was built for a chip whose RAM ends at 0x{top:04X}, and {chip}'s ends at 0x{ram_end:04X}\n  help: pass {help}"
            );
        }
        // Debian's build of Optiboot runs a few bytes past the end, which does the sketch no harm.
        ensure!(
            self.flash.len()
                <= flash_size
                    + self.bootloader.filter(|&start| start < flash_size).map_or(0, |_| 64),
            "it is too large: it needs {} bytes of flash, and {chip} has {flash_size}",
            self.flash.len()
        );
        Ok(())
    }
}
