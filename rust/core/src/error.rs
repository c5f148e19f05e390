//! The ways in which work can fail.

use std::collections::TryReserveError;
use std::fmt;

/// Why work ended without a result.
#[derive(Debug)]
pub enum Error {
    /// The input breaks a rule; the text names the place and the remedy.
    Input(String),
    /// Reading failed.
    Io(std::io::Error),
    /// An allocation failed, or would.
    Memory,
    /// The caller asked for the work to stop.
    Stopped,
}

/// The result of work that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(message) => out.write_str(message),
            Self::Io(error) => error.fmt(out),
            Self::Memory => out.write_str("not enough memory for this formula"),
            Self::Stopped => out.write_str("stopped"),
        }
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::Memory
    }
}
