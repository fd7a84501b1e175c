//! The one error type.

/// Why a call failed. Each message names the argument, curve or place at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is out of range, or does not belong with the others.
    #[error("{0}")]
    Argument(String),
    /// The curves do not form a boundary.
    #[error("{0}")]
    Geometry(String),
    /// The problem is ill-posed.
    #[error("{0}")]
    Problem(String),
    /// A data function failed, or gave a value that is not finite.
    #[error("{0}")]
    Callback(String),
    /// The work would pass a limit on size, depth or memory.
    #[error("{0}")]
    Limit(String),
    /// A file cannot be read or written.
    #[error("{0}")]
    File(String),
    /// The monitor asked to stop.
    #[error("{0}")]
    Cancelled(String),
    /// The work stopped short of the tolerance.
    #[error("{0}")]
    Tolerance(String),
    /// A fault of the library.
    #[error("{0}")]
    Internal(String),
}

impl Error {
    /// The same error, with its message placed in a context.
    pub(crate) fn prefixed(mut self, context: &str) -> Self {
        use Error::*;
        let (Argument(message) | Geometry(message) | Problem(message) | Callback(message) | Limit(message)
        | File(message) | Cancelled(message) | Tolerance(message) | Internal(message)) = &mut self;
        *message = format!("{context}: {message}");
        self
    }
}

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns an [`Error`] of the given kind, with a formatted message.
macro_rules! fail {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::base::Error::$kind(format!($($message)+)).into())
    };
}

/// Fails unless the condition holds. A comparison with NaN does not hold.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            $crate::base::fail!($kind, $($message)+);
        }
    };
}

pub(crate) use {ensure, fail};

/// `OnceLock::get_or_try_init`, except that two threads may both do the work.
pub(crate) fn cached<T>(cell: &std::sync::OnceLock<T>, work: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => work().map(|value| cell.get_or_init(|| value)),
    }
}
