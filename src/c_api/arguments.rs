//! From raw arguments to checked values, and back.
//!
//! # Safety
//! Every pointer given to these functions is null, or valid for the stated length during the call.

use std::ffi::{CStr, c_char};

use super::guard::guard;
use super::status::igabem_status;
use crate::base::{Error, Result, ensure};

/// No array of this many items fits in memory, and its size in bytes cannot overflow.
const MAX_COUNT: i64 = 1 << 44;

pub(super) unsafe fn handle<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    pointer.as_ref().ok_or_else(|| null(name))
}

pub(super) unsafe fn handle_mut<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    pointer.as_mut().ok_or_else(|| null(name))
}

pub(super) fn null(name: &str) -> Error {
    Error::Argument(format!("{name} is NULL"))
}

/// Guards a function that makes a handle, which is NULL on failure.
pub(super) unsafe fn create<T>(out: *mut *mut T, make: impl FnOnce() -> Result<T>) -> igabem_status {
    guard(|| {
        set(out, std::ptr::null_mut(), "out")?;
        set(out, Box::into_raw(Box::new(make()?)), "out")
    })
}

pub(super) unsafe fn free<T>(pointer: *mut T) {
    if !pointer.is_null() {
        guard(|| {
            drop(Box::from_raw(pointer));
            Ok(())
        });
    }
}

/// A count or an index.
pub(super) fn index(value: impl Into<i64>, name: &str) -> Result<usize> {
    let value = value.into();
    usize::try_from(value)
        .map_err(|_| Error::Argument(format!("{name} is {value}, and must not be negative")))
}

/// An index for C, where −1 stands for none.
pub(super) fn signed(index: Option<usize>) -> i64 {
    index.map_or(-1, |index| index as i64)
}

/// What a constant stands for.
pub(super) fn choice<T: Copy>(value: i32, name: &str, choices: &[(i32, T)]) -> Result<T> {
    let chosen = choices.iter().find(|choice| choice.0 == value).map(|choice| choice.1);
    chosen.ok_or_else(|| Error::Argument(format!("{name} is {value}, which is none of its constants")))
}

/// An array of `count` items, which may be NULL only if it is empty.
pub(super) unsafe fn array<'a, T>(pointer: *const T, count: i64, name: &str) -> Result<&'a [T]> {
    let length = index(count, &format!("the count of {name}"))?;
    ensure!(count < MAX_COUNT, Limit, "the count of {name} is {count}, which no memory holds");
    match length {
        0 => Ok(&[]),
        _ => Ok(std::slice::from_raw_parts(handle(pointer, name).map(|_| pointer)?, length)),
    }
}

pub(super) unsafe fn optional_array<'a, T>(
    pointer: *const T,
    count: i64,
    name: &str,
) -> Result<Option<&'a [T]>> {
    (!pointer.is_null()).then(|| array(pointer, count, name)).transpose()
}

pub(super) unsafe fn indices(pointer: *const i64, count: i64, name: &str) -> Result<Vec<usize>> {
    let name_of_entry = format!("an entry of {name}");
    array(pointer, count, name)?.iter().map(|&value| index(value, &name_of_entry)).collect()
}

/// A list of curves, where `0, NULL` means all.
pub(super) unsafe fn curve_list(count: i64, curves: *const i64) -> Result<Option<Vec<usize>>> {
    (count != 0 || !curves.is_null()).then(|| indices(curves, count, "curves")).transpose()
}

/// A list of regions, where `0, NULL` means all bounded ones.
pub(super) unsafe fn region_list(count: i64, regions: *const i64) -> Result<Option<Vec<usize>>> {
    (count != 0 || !regions.is_null()).then(|| indices(regions, count, "regions")).transpose()
}

pub(super) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    handle(pointer, name)?;
    CStr::from_ptr(pointer).to_str().map_err(|_| Error::Argument(format!("{name} is not UTF-8")))
}

/// An array of at least one name.
pub(super) unsafe fn layer_names<'a>(count: i64, names: *const *const c_char) -> Result<Vec<&'a str>> {
    ensure!(count != 0, Argument, "names has no layer");
    array(names, count, "names")?.iter().map(|&name| text(name, "an entry of names")).collect()
}

/// Writes an output that is required.
pub(super) unsafe fn set<T>(pointer: *mut T, value: T, name: &str) -> Result<()> {
    ensure!(!pointer.is_null(), Argument, "{name} is NULL");
    pointer.write(value);
    Ok(())
}

/// Writes an output that may be NULL.
pub(super) unsafe fn offer<T>(pointer: *mut T, value: T) {
    offer_all(pointer, [value]);
}

/// Fills an output array that may be NULL. Its capacity must have been checked.
pub(super) unsafe fn offer_all<T>(pointer: *mut T, values: impl IntoIterator<Item = T>) {
    if !pointer.is_null() {
        values.into_iter().enumerate().for_each(|(index, value)| pointer.add(index).write(value));
    }
}

pub(super) fn check_capacity(capacity: i64, needed: usize) -> Result<()> {
    ensure!(
        index(capacity, "capacity")? >= needed,
        Argument,
        "capacity is {capacity}, and {needed} items are needed"
    );
    Ok(())
}

/// Fills an output array that is required.
pub(super) unsafe fn fill<T>(
    pointer: *mut T,
    capacity: i64,
    values: impl ExactSizeIterator<Item = T>,
    name: &str,
) -> Result<()> {
    check_capacity(capacity, values.len())?;
    ensure!(!pointer.is_null() || values.len() == 0, Argument, "{name} is NULL");
    offer_all(pointer, values);
    Ok(())
}

/// Reports a list's length, and fills its array if one is given.
pub(super) unsafe fn list(values: &[usize], capacity: i64, items: *mut i64, count: *mut i64) -> Result<()> {
    if !items.is_null() {
        fill(items, capacity, values.iter().map(|&value| value as i64), "the list")?;
    }
    offer(count, values.len() as i64);
    Ok(())
}

/// Reports a text's length in bytes, and fills its array, with a terminator, if one is given.
pub(super) unsafe fn offer_text(
    value: &str,
    capacity: i64,
    bytes: *mut c_char,
    length: *mut i64,
) -> Result<()> {
    if !bytes.is_null() {
        fill(bytes.cast(), capacity, [value.as_bytes(), &[0]].concat().into_iter(), "the text")?;
    }
    offer(length, value.len() as i64);
    Ok(())
}

/// An output array to work in, if it is not NULL.
pub(super) unsafe fn output<'a, T>(pointer: *mut T, length: usize) -> Option<&'a mut [T]> {
    (!pointer.is_null()).then(|| std::slice::from_raw_parts_mut(pointer, length))
}

/// As much of the output `a` as a matrix of this shape needs, if it has that much; and its leading dimension.
pub(super) unsafe fn matrix<'a>(
    a: *mut f64,
    capacity: i64,
    leading_dimension: i64,
    [rows, columns]: [usize; 2],
) -> Result<(&'a mut [f64], usize)> {
    let stride = index(leading_dimension, "leading_dimension")?;
    let used = index(capacity, "capacity")?.min(stride.saturating_mul(columns - 1).saturating_add(rows));
    Ok((output(a, used.min(MAX_COUNT as usize)).ok_or_else(|| null("a"))?, stride))
}
