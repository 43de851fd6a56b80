//! Turns JavaScript's values into checked slices. All of the crate's unsafe code is here.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

use faer::{MatMut, MatRef};
use napi::bindgen_prelude::FromNapiValue;
use napi::sys::{self, TypedarrayType};
use napi::{Env, Error, Status, check_status};

/// A value, or the message of a RangeError.
pub type Checked<T> = Result<T, String>;

/// Throws a refusal as a RangeError, and a panic as an Error: unwinding into Node would abort it.
pub fn guarded<T>(env: Env, work: impl FnOnce() -> Checked<T>) -> napi::Result<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(message)) => {
            env.throw_range_error(&message, None)?;
            Err(Error::from_status(Status::PendingException))
        }
        Err(_) => Err(Error::from_reason(
            "The native back end failed. Please report this, and set MLRANK_BACKEND=wasm meanwhile.",
        )),
    }
}

/// Sizes arrive as doubles, since Node would wrap or truncate a wrong one on the way to an integer.
pub fn whole(size: f64) -> Checked<usize> {
    let rounded = size as i32;
    if rounded >= 0 && f64::from(rounded) == size {
        return Ok(rounded as usize);
    }
    Err(format!("A size must be a whole number from 0 to {}, but one is {size}.", i32::MAX))
}

pub trait Element: Copy {
    const KIND: sys::napi_typedarray_type;
    const ARRAY: &str;
}

impl Element for f32 {
    const KIND: sys::napi_typedarray_type = TypedarrayType::float32_array;
    const ARRAY: &str = "Float32Array";
}

impl Element for f64 {
    const KIND: sys::napi_typedarray_type = TypedarrayType::float64_array;
    const ARRAY: &str = "Float64Array";
}

impl Element for i32 {
    const KIND: sys::napi_typedarray_type = TypedarrayType::int32_array;
    const ARRAY: &str = "Int32Array";
}

/// The memory of a typed array. It stays in place during a call, because no JavaScript runs until that returns.
#[derive(Clone)]
pub struct Array {
    kind: sys::napi_typedarray_type,
    start: *mut u8,
    length: usize,
}

impl FromNapiValue for Array {
    unsafe fn from_napi_value(env: sys::napi_env, value: sys::napi_value) -> napi::Result<Self> {
        let (mut kind, mut length, mut start) = (TypedarrayType::int8_array, 0, ptr::null_mut());
        // SAFETY: Node fills in the outputs that are not null.
        let status = unsafe {
            sys::napi_get_typedarray_info(
                env,
                value,
                &mut kind,
                &mut length,
                &mut start,
                ptr::null_mut(),
                ptr::null_mut(),
            )
        };
        check_status!(status, "Numbers must be given in a typed array.")?;
        Ok(Self { kind, start: start.cast(), length })
    }
}

impl Array {
    pub fn len(&self) -> usize {
        self.length
    }

    pub fn holds<T: Element>(&self) -> bool {
        self.kind == T::KIND
    }

    pub fn of_length(self, length: usize) -> Checked<Self> {
        if self.length == length {
            return Ok(self);
        }
        Err(format!("An array has {} numbers, but needs {length}.", self.length))
    }

    /// The part of the array from a matrix's first element to its last.
    pub fn matrix(self, layout: Layout) -> Checked<Matrix> {
        let Layout { rows, columns, stride } = layout;
        let length =
            if rows == 0 || columns == 0 { 0 } else { (rows - 1).saturating_mul(stride).saturating_add(columns) };
        if length <= self.length {
            return Ok(Matrix { array: Self { length, ..self }, layout });
        }
        Err(format!(
            "A {rows} × {columns} matrix with stride {stride} needs {length} numbers, but has {}.",
            self.length
        ))
    }

    /// The array as `count` numbers of rows of a matrix.
    pub fn rows_of(&self, matrix: &Matrix, count: usize) -> Checked<&[i32]> {
        self.clone().of_length(count)?;
        let (indices, rows) = (self.read::<i32>()?, matrix.layout.rows);
        // Without a sign, a negative index is larger than any other.
        match indices.iter().map(|&index| index as u32).max() {
            Some(worst) if worst as usize >= rows => {
                Err(format!("A matrix of {rows} rows has no row {}.", worst as i32))
            }
            _ => Ok(indices),
        }
    }

    pub fn read<T: Element>(&self) -> Checked<&[T]> {
        // SAFETY: the array has this many elements of this type.
        Ok(unsafe { slice::from_raw_parts(self.start_as()?, self.length) })
    }

    /// `others` must be all the other arrays that the call uses.
    pub fn write<T: Element>(&mut self, others: &[&Array]) -> Checked<&mut [T]> {
        let (start, own) = (self.start_as()?, self.bytes());
        if others.iter().map(|other| other.bytes()).any(|other| own.start.max(other.start) < own.end.min(other.end)) {
            return Err("An output overlaps another array of the call. Give it memory of its own.".into());
        }
        // SAFETY: as in `read`, and no other slice of the call covers this memory.
        Ok(unsafe { slice::from_raw_parts_mut(start, self.length) })
    }

    fn start_as<T: Element>(&self) -> Checked<*mut T> {
        let start = if self.length == 0 { ptr::dangling_mut() } else { self.start.cast::<T>() };
        if self.holds::<T>() && start.is_aligned() {
            return Ok(start);
        }
        Err(format!("An array is not the {} that its place needs. Give all floats one precision.", T::ARRAY))
    }

    /// Right for the types of `Element`. An array of any other is refused when it is read.
    fn bytes(&self) -> Range<usize> {
        let width = if self.holds::<f64>() { 8 } else { 4 };
        self.start.addr()..self.start.addr() + width * self.length
    }
}

/// Element (i, j) is at i · stride + j.
#[derive(Clone, Copy)]
pub struct Layout {
    pub rows: usize,
    pub columns: usize,
    stride: usize,
}

impl Layout {
    pub fn new(rows: f64, columns: f64, stride: f64) -> Checked<Self> {
        let (rows, columns, stride) = (whole(rows)?, whole(columns)?, whole(stride)?);
        if stride < columns {
            return Err(format!(
                "The stride of a matrix with {columns} columns must be at least that, but is {stride}."
            ));
        }
        // Empty rows take no memory, however far apart they are said to be.
        Ok(Self { rows, columns, stride: if columns == 0 { 0 } else { stride } })
    }

    #[inline(always)]
    fn row(self, index: usize) -> Range<usize> {
        index * self.stride..index * self.stride + self.columns
    }
}

/// An array that is as long as its layout needs.
pub struct Matrix {
    pub array: Array,
    layout: Layout,
}

impl Matrix {
    pub fn read<T: Element>(&self) -> Checked<Rows<'_, T>> {
        Ok(Rows { data: self.array.read()?, layout: self.layout })
    }

    pub fn write<T: Element>(&mut self, others: &[&Array]) -> Checked<RowsMut<'_, T>> {
        Ok(RowsMut { data: self.array.write(others)?, layout: self.layout })
    }
}

pub struct Rows<'a, T> {
    data: &'a [T],
    pub layout: Layout,
}

impl<'a, T> Rows<'a, T> {
    #[inline(always)]
    pub fn row(&self, index: usize) -> &'a [T] {
        &self.data[self.layout.row(index)]
    }

    pub fn to_faer(&self) -> MatRef<'a, T> {
        let Layout { rows, columns, stride } = self.layout;
        // SAFETY: `Array::matrix` found room for every element.
        unsafe { MatRef::from_raw_parts(self.data.as_ptr(), rows, columns, stride as isize, 1) }
    }
}

pub struct RowsMut<'a, T> {
    data: &'a mut [T],
    pub layout: Layout,
}

impl<'a, T> RowsMut<'a, T> {
    #[inline(always)]
    pub fn row(&mut self, index: usize) -> &mut [T] {
        &mut self.data[self.layout.row(index)]
    }

    pub fn into_faer(self) -> MatMut<'a, T> {
        let Layout { rows, columns, stride } = self.layout;
        // SAFETY: as in `to_faer`, and rows do not overlap. faer 0.24's own constructor swaps the two strides.
        unsafe { MatMut::from_raw_parts_mut(self.data.as_mut_ptr(), rows, columns, stride as isize, 1) }
    }
}
