//! The expanders against their own datasheets.

use dotglass_emulator::{Adapter, Backpack, I2cEvent, Level, Line, Pins};

fn write(adapter: &mut Adapter, address: u8, bytes: &[u8]) {
    adapter.i2c(I2cEvent::Start);
    adapter.i2c(I2cEvent::Address { address, read: false, ack: true });
    bytes.iter().for_each(|&byte| adapter.i2c(I2cEvent::Data { byte, ack: true }));
}

fn read(adapter: &mut Adapter, bus: Pins) -> u8 {
    adapter.i2c(I2cEvent::Address { address: adapter.address(), read: true, ack: true });
    let byte = adapter.read(bus);
    adapter.i2c(I2cEvent::Data { byte, ack: false });
    byte
}

#[test]
fn a_pcf8574_starts_high_and_reads_only_pins_written_high() {
    let mut adapter = Adapter::new(Backpack::COMMON, 0x27);
    write(&mut adapter, 0x26, &[0x00]);
    assert_eq!((adapter.port(), adapter.pins().level(Line::E)), (0xFF, Level::High));
    write(&mut adapter, 0x27, &[0x3E]);
    assert_eq!(adapter.pins().driven_data(), 0xC0);
    // P3 was written high, and the backlight's transistor holds it low.
    assert_eq!(read(&mut adapter, Pins::FLOATING.with_data(0xA0, 0xF0)), 0x26);
}

#[test]
fn each_wiring_puts_the_nibble_on_the_bus() {
    // RS and E high, D4 and D5 high, the backlight on.
    let ports = [0x3D, 0x35, 0x53, 0x53, 0x9E, 0xE6];
    for (&(name, backpack), port) in Backpack::NAMED.iter().zip(ports) {
        let mut adapter = Adapter::new(backpack, 0x20).running();
        adapter.latch(port);
        write(&mut adapter, 0x20, &[0x09, port]);
        let pins = adapter.pins();
        let control = [Line::Rs, Line::Rw, Line::E, Line::Backlight].map(|line| pins.is_high(line));
        assert_eq!((pins.data(), control), (0x3F, [true, false, true, true]), "{name}");
    }
}

#[test]
fn an_mcp23008_drives_nothing_until_iodir_is_cleared() {
    let mut adapter = Adapter::new(Backpack::ADAFRUIT_I2C, 0x20);
    write(&mut adapter, 0x20, &[0x09, 0xFF]);
    assert_eq!(adapter.pins().driven_data(), 0);
    write(&mut adapter, 0x20, &[0x09]);
    assert_eq!(read(&mut adapter, Pins::FLOATING), 0x7A, "only the module's pull-ups read high");
    write(&mut adapter, 0x20, &[0x00, 0x00]);
    assert_eq!((adapter.port(), adapter.pins().driven_data()), (0xFF, 0xF0));
}

#[test]
fn an_mcp23008_steps_its_pointer_unless_seqop_is_set() {
    let mut adapter = Adapter::new(Backpack::ADAFRUIT_I2C, 0x20);
    write(&mut adapter, 0x20, &[0x09, 0x11, 0x22, 0x0F]); // GPIO, OLAT, then round to IODIR
    write(&mut adapter, 0x20, &[0x0A]);
    assert_eq!(
        [read(&mut adapter, Pins::FLOATING), read(&mut adapter, Pins::FLOATING)],
        [0x22, 0x0F]
    );
    write(&mut adapter, 0x20, &[0x05, 0x20]);
    write(&mut adapter, 0x20, &[0x09, 0x10, 0x20, 0x40]);
    assert_eq!(adapter.port(), 0x40);
}
