//! The bus adapter: I2C messages onto the wire.

use dotglass_diagnosis::{I2cHost, Listener};
use nix::errno::Errno;

/// The kernel's `i2c_msg`.
#[derive(Clone, Debug)]
pub(super) struct Message {
    pub address: u16,
    pub read: bool,
    pub bytes: Vec<u8>,
}

pub(super) trait Wire {
    /// Sends `messages` with repeated starts between them, and one stop.
    fn transfer(&mut self, messages: &mut [Message]) -> Result<(), Errno>;
}

impl<L: Listener> Wire for I2cHost<'_, L> {
    fn transfer(&mut self, messages: &mut [Message]) -> Result<(), Errno> {
        let outcome = messages.iter_mut().try_for_each(|Message { address, read, bytes }| {
            self.start();
            // The kernel's list of fault codes gives ENXIO for an address that nobody answers.
            self.address(*address as u8 & 0x7F, *read).then_some(()).ok_or(Errno::ENXIO)?;
            let length = bytes.len();
            for (index, byte) in bytes.iter_mut().enumerate() {
                if *read {
                    *byte = self.read(index + 1 < length);
                } else if !self.write(*byte) {
                    return Err(Errno::EIO);
                }
            }
            Ok(())
        });
        self.stop();
        outcome
    }
}
