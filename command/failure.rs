//! Why the command stops, and its exit codes.

use std::fmt::Display;

pub type Result<T> = std::result::Result<T, Failure>;

/// Its number is the exit code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    /// A limit on size or memory, or a fault of ours.
    Other = 1,
    Input = 2,
    Tolerance = 3,
    Interrupt = 130,
}

#[derive(Debug)]
pub struct Failure {
    pub cause: Cause,
    pub message: String,
}

impl Failure {
    pub fn input(message: impl Display) -> Self {
        Self { cause: Cause::Input, message: message.to_string() }
    }
}

impl From<igabem::Error> for Failure {
    fn from(error: igabem::Error) -> Self {
        use igabem::Error::*;
        let cause = match error {
            Argument(_) | Geometry(_) | Problem(_) | File(_) => Cause::Input,
            Tolerance(_) => Cause::Tolerance,
            Cancelled(_) => Cause::Interrupt,
            _ => Cause::Other,
        };
        Self { cause, message: error.to_string() }
    }
}

/// Does some work, and puts the line or flag that asked for it before its failure.
pub fn at<T>(origin: impl Display, work: impl FnOnce() -> Result<T>) -> Result<T> {
    work().map_err(|own| Failure { message: format!("{origin}: {}", own.message), ..own })
}

/// Returns a failure of the input, unless a condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::failure::Failure::input(format!($($message)+)));
        }
    };
}
pub(crate) use require;

/// The end of a message about a wrong name.
pub fn suggestion<'a>(wrong: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let likeness = |name: &&str| strsim::jaro_winkler(&wrong.to_lowercase(), &name.to_lowercase());
    let nearest = valid.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    nearest.map_or_else(String::new, |name| format!("; the nearest is {name:?}"))
}
