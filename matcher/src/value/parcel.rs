//! A box for a value of any type.
//!
//! A thread reuses its boxes, so a route that has run once on a thread does not allocate for them again.

use alloc::boxed::Box;
use core::any::{Any, TypeId};
use core::fmt;

struct Cell<T> {
    value: Option<T>,
    /// Set once sibling branches may want the value too.
    clone: Option<fn(&T) -> T>,
}

trait AnyCell: Any + Send {
    /// Drops the value, and gives the cell's type if the box is worth keeping.
    fn clear(&mut self) -> Option<TypeId>;
}

impl<T: Send + 'static> AnyCell for Cell<T> {
    fn clear(&mut self) -> Option<TypeId> {
        *self = Self { value: None, clone: None };
        (size_of::<T>() <= 512).then(TypeId::of::<Self>)
    }
}

/// A boxed value. The box is absent only while it is being dropped.
pub(crate) struct Parcel(Option<Box<dyn AnyCell>>);

impl Parcel {
    pub(super) fn new<T: Send + 'static>(value: T) -> Self {
        let mut parcel = Self(spare::take(TypeId::of::<Cell<T>>()));
        match parcel.cell() {
            Some(cell) => cell.value = Some(value),
            None => parcel.0 = Some(Box::new(Cell { value: Some(value), clone: None })),
        }
        parcel
    }

    /// The value, or a clone if it is shared.
    #[inline]
    pub(super) fn take<T: 'static>(&mut self) -> Option<T> {
        let cell = self.cell::<T>()?;
        match cell.clone {
            Some(clone) => cell.value.as_ref().map(clone),
            None => cell.value.take(),
        }
    }

    /// Lets the value be taken any number of times.
    pub(super) fn share<T: Clone + 'static>(&mut self) -> Option<()> {
        self.cell::<T>().map(|cell| cell.clone = Some(T::clone))
    }

    fn cell<T: 'static>(&mut self) -> Option<&mut Cell<T>> {
        (self.0.as_deref_mut()? as &mut dyn Any).downcast_mut()
    }
}

impl Drop for Parcel {
    #[inline(never)]
    fn drop(&mut self) {
        if let Some(mut cell) = self.0.take()
            && let Some(id) = cell.clear()
        {
            spare::keep(id, cell);
        }
    }
}

impl fmt::Debug for Parcel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Parcel")
    }
}

#[cfg(feature = "std")]
mod spare {
    use super::{AnyCell, Box, TypeId};
    use alloc::vec::Vec;
    use core::cell::RefCell;

    const LIMIT: usize = 32;

    std::thread_local! {
        static BOXES: RefCell<Vec<(TypeId, Box<dyn AnyCell>)>> = const { RefCell::new(Vec::new()) };
    }

    pub(super) fn take(wanted: TypeId) -> Option<Box<dyn AnyCell>> {
        let found = BOXES.try_with(|boxes| {
            let mut boxes = boxes.borrow_mut();
            let position = boxes.iter().rposition(|(id, _)| *id == wanted)?;
            Some(boxes.swap_remove(position).1)
        });
        found.ok().flatten()
    }

    pub(super) fn keep(id: TypeId, cell: Box<dyn AnyCell>) {
        // This fails only while the thread ends, and then the box is simply freed.
        let _ = BOXES.try_with(|boxes| {
            let mut boxes = boxes.borrow_mut();
            if boxes.len() == LIMIT {
                boxes.remove(0);
            }
            boxes.push((id, cell));
        });
    }
}

#[cfg(not(feature = "std"))]
mod spare {
    use super::{AnyCell, Box, TypeId};

    pub(super) fn take(_: TypeId) -> Option<Box<dyn AnyCell>> {
        None
    }

    pub(super) fn keep(_: TypeId, _: Box<dyn AnyCell>) {}
}
