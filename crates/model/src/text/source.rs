//! A file's bytes, and the text that they encode.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::ReadError;

/// The size of the largest file that is read.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// The contents of a file, and what to call it in messages.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    bytes: Vec<u8>,
}

impl Source {
    /// Contents that are in memory already.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }

    /// Reads a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().display().to_string();
        let file =
            File::open(path).map_err(|error| ReadError::new(&name, format!("cannot read: {error}")))?;
        if file.metadata().is_ok_and(|metadata| metadata.len() > MAX_FILE_BYTES) {
            return Err(too_long(&name));
        }
        Self::read(&name, file)
    }

    /// Reads a stream to its end.
    pub fn read(name: &str, stream: impl Read) -> Result<Self, ReadError> {
        let mut bytes = Vec::new();
        match stream.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes) {
            Ok(length) if length as u64 > MAX_FILE_BYTES => Err(too_long(name)),
            Ok(_) => Ok(Self::new(name, bytes)),
            Err(error) => Err(ReadError::new(name, format!("cannot read: {error}"))),
        }
    }

    /// What the file is called in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The contents as they were read.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// An error about this file.
    pub fn error(&self, cause: impl Display) -> ReadError {
        ReadError::new(&self.name, cause)
    }

    /// The contents decoded from UTF-8, UTF-16 or Windows-1252, with `\n` for every line end.
    pub fn text(&self) -> Result<String, ReadError> {
        if self.bytes.starts_with(b"\x1f\x8b") {
            return Err(self.error("the file is compressed; unpack it first"));
        }
        let (encoding, mark_length) =
            Encoding::for_bom(&self.bytes).unwrap_or_else(|| (unmarked_encoding(&self.bytes), 0));
        if encoding == WINDOWS_1252 {
            self.require_one_encoding()?;
        }
        let text = encoding
            .decode_without_bom_handling_and_without_replacement(&self.bytes[mark_length..])
            .ok_or_else(|| {
            self.error(format!("the file is not valid {}; save it again", encoding.name()))
        })?;
        if text.contains('\0') {
            return Err(self.error("the file is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8"));
        }
        // DOS programs end a file with Ctrl-Z, and a file converted twice has two marks or two CRs.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
    }

    /// Read as Windows-1252, a name in UTF-8 would become another name.
    fn require_one_encoding(&self) -> Result<(), ReadError> {
        let lines = || self.bytes.split(|&byte| byte == b'\n').map(str::from_utf8);
        let utf8 = lines().position(|line| line.is_ok_and(|line| !line.is_ascii()));
        let (Some(utf8), Some(other)) = (utf8, lines().position(|line| line.is_err())) else { return Ok(()) };
        let cause =
            format!("this line is not UTF-8, though line {} is; save all of the file as UTF-8", utf8 + 1);
        Err(self.error(cause).at(format!("line {}", other + 1)))
    }
}

/// Digits and separators have a zero byte in UTF-16, and its side gives the byte order.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match [zeros(0), zeros(1)].map(|count| count > bytes.len() / 8) {
        [false, true] => UTF_16LE,
        [true, false] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

fn too_long(name: &str) -> ReadError {
    ReadError::new(name, format!("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20))
}
