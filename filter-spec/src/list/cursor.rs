//! A cursor's envelope, which shows damage before the query is known: the contents and then their CRC-32, big-endian,
//! in URL-safe Base64 without padding. Users store cursors, so it can't change.
//!
//! The checksum is no signature: a forged cursor only moves the start.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;

pub static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);

pub const DAMAGED: &str = "expected the `next` or `previous` of a page, whole and unchanged";

pub fn seal(mut contents: Vec<u8>) -> String {
    contents.extend(CRC.checksum(&contents).to_be_bytes());
    BASE64_URL_SAFE_NO_PAD.encode(contents)
}

/// The contents, unless the cursor is damaged.
pub fn open(cursor: &str) -> Option<Vec<u8>> {
    let mut contents = BASE64_URL_SAFE_NO_PAD.decode(cursor.trim()).ok()?;
    let checksum = contents.split_off(contents.len().checked_sub(size_of::<u32>())?);
    (checksum == CRC.checksum(&contents).to_be_bytes()).then_some(contents)
}
