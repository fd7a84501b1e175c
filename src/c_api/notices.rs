//! What the reader skipped or doubted in the drawing that a sketch last read.

use std::ffi::c_char;

use super::arguments::{choice, handle, index, offer, offer_text, set};
use super::guard::guard;
use super::sketch::igabem_sketch;
use super::status::igabem_status;
use crate::base::ensure;
use crate::{Notice, NoticeReason, Result};

/// Skipped: it is invisible, or its layer is off or frozen.
pub const IGABEM_NOTICE_HIDDEN: i32 = 0;
/// Skipped: it is in paper space.
pub const IGABEM_NOTICE_PAPER_SPACE: i32 = 1;
/// Skipped: it is a hatch or another filled shape.
pub const IGABEM_NOTICE_FILLED: i32 = 2;
/// Skipped: it is a construction line, which has no ends.
pub const IGABEM_NOTICE_UNBOUNDED: i32 = 3;
/// Skipped: it is the frame of a text.
pub const IGABEM_NOTICE_TEXT_FRAME: i32 = 4;
/// Skipped: its content is not in the file, or is in a foreign format.
pub const IGABEM_NOTICE_EXTERNAL: i32 = 5;
/// Skipped: it has too few points for a curve.
pub const IGABEM_NOTICE_EMPTY: i32 = 6;
/// Read as the centre line of a polyline that has a width.
pub const IGABEM_NOTICE_WIDTH: i32 = 7;
/// Read without the sign of its radius.
pub const IGABEM_NOTICE_NEGATIVE_RADIUS: i32 = 8;
/// Computed from fit points or a frame, since the file lacks the curve itself.
pub const IGABEM_NOTICE_REBUILT: i32 = 9;
/// Closed by the reader: a spline that is flagged as closed, and stored open.
pub const IGABEM_NOTICE_CLOSED: i32 = 10;
/// Left open: a spline that is flagged as closed, but from whose end another curve goes on.
pub const IGABEM_NOTICE_LEFT_OPEN: i32 = 11;
/// A text holds a line break, and was passed over up to the next entity.
pub const IGABEM_NOTICE_LINE_BREAK: i32 = 12;
/// The file has commas in numbers, which were read as decimal points.
pub const IGABEM_NOTICE_DECIMAL_COMMA: i32 = 13;
/// The file lacks its end mark, so whole sections may be missing.
pub const IGABEM_NOTICE_NO_END_MARK: i32 = 14;

/// A whole notice, as one line for a person. Its wording may change.
pub const IGABEM_TEXT_MESSAGE: i32 = 0;
/// The kind of a notice's entities as DXF names it, such as "HATCH". It is empty for a notice about the file.
pub const IGABEM_TEXT_ENTITY: i32 = 1;
/// The layer of a notice's entities. It is empty for a notice about the file.
pub const IGABEM_TEXT_LAYER: i32 = 2;

fn constant(reason: NoticeReason) -> i32 {
    match reason {
        NoticeReason::Hidden => IGABEM_NOTICE_HIDDEN,
        NoticeReason::PaperSpace => IGABEM_NOTICE_PAPER_SPACE,
        NoticeReason::Filled => IGABEM_NOTICE_FILLED,
        NoticeReason::Unbounded => IGABEM_NOTICE_UNBOUNDED,
        NoticeReason::TextFrame => IGABEM_NOTICE_TEXT_FRAME,
        NoticeReason::External => IGABEM_NOTICE_EXTERNAL,
        NoticeReason::Empty => IGABEM_NOTICE_EMPTY,
        NoticeReason::Width => IGABEM_NOTICE_WIDTH,
        NoticeReason::NegativeRadius => IGABEM_NOTICE_NEGATIVE_RADIUS,
        NoticeReason::Rebuilt => IGABEM_NOTICE_REBUILT,
        NoticeReason::Closed => IGABEM_NOTICE_CLOSED,
        NoticeReason::LeftOpen => IGABEM_NOTICE_LEFT_OPEN,
        NoticeReason::LineBreak => IGABEM_NOTICE_LINE_BREAK,
        NoticeReason::DecimalComma => IGABEM_NOTICE_DECIMAL_COMMA,
        NoticeReason::NoEndMark => IGABEM_NOTICE_NO_END_MARK,
    }
}

unsafe fn find<'a>(sketch: *const igabem_sketch, notice: i64) -> Result<&'a Notice> {
    let notices = handle(sketch, "sketch")?.0.notices();
    let notice = index(notice, "notice")?;
    ensure!(notice < notices.len(), Argument, "notice {notice} is not below {}", notices.len());
    Ok(&notices[notice])
}

/// The number of notices about the drawing last read. Each tells of entities of one kind on one layer that
/// could be a boundary, and that were skipped or doubted for one reason.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_notice_count(
    sketch: *const igabem_sketch,
    count: *mut i64,
) -> igabem_status {
    guard(|| set(count, handle(sketch, "sketch")?.0.notices().len() as i64, "count"))
}

/// A notice's `IGABEM_NOTICE_` reason, and how many entities it tells of. Each may be NULL. Later versions
/// may add reasons.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_notice(
    sketch: *const igabem_sketch,
    notice: i64,
    reason: *mut i32,
    count: *mut i64,
) -> igabem_status {
    guard(|| {
        let notice = find(sketch, notice)?;
        offer(reason, constant(notice.reason));
        offer(count, notice.count as i64);
        Ok(())
    })
}

/// The `IGABEM_TEXT_` part of a notice as terminated UTF-8, and its length in bytes without the terminator.
/// Each may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn igabem_sketch_notice_text(
    sketch: *const igabem_sketch,
    notice: i64,
    part: i32,
    capacity: i64,
    text: *mut c_char,
    length: *mut i64,
) -> igabem_status {
    guard(|| {
        let notice = find(sketch, notice)?;
        let parts = [
            (IGABEM_TEXT_MESSAGE, &notice.to_string()),
            (IGABEM_TEXT_ENTITY, &notice.entity),
            (IGABEM_TEXT_LAYER, &notice.layer),
        ];
        offer_text(choice(part, "part", &parts)?, capacity, text, length)
    })
}
