//! How a value of any owned type sits on the stack.
//!
//! Common numbers sit in their slots. Any other type goes into a box, and a thread reuses its
//! boxes, so a route that has run once on a thread does not allocate for them again.

use super::kind::{Kind, SharedKind};
use super::stack::{Reader, Slot, Stack};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::{Any, TypeId};
use core::fmt;
use uuid::Uuid;

struct Cell<T> {
    value: Option<T>,
    /// Set once sibling branches may want the value too.
    clone: Option<fn(&T) -> T>,
}

trait AnyCell: Any + Send {
    /// Drops the value, and says whether the box is worth keeping.
    fn clear(&mut self) -> bool;
}

impl<T: Send + 'static> AnyCell for Cell<T> {
    fn clear(&mut self) -> bool {
        *self = Self { value: None, clone: None };
        size_of::<T>() <= 512
    }
}

/// A boxed value. The box is absent only while it is being dropped.
pub(crate) struct Parcel(Option<Box<dyn AnyCell>>);

impl Parcel {
    fn new<T: Send + 'static>(value: T) -> Self {
        let mut parcel = Self(spare::take(TypeId::of::<Cell<T>>()));
        match parcel.cell() {
            Some(cell) => cell.value = Some(value),
            None => parcel.0 = Some(Box::new(Cell { value: Some(value), clone: None })),
        }
        parcel
    }

    fn cell<T: 'static>(&mut self) -> Option<&mut Cell<T>> {
        (self.0.as_deref_mut()? as &mut dyn Any).downcast_mut()
    }
}

impl Drop for Parcel {
    #[inline(never)]
    fn drop(&mut self) {
        if let Some(mut cell) = self.0.take()
            && cell.clear()
        {
            spare::keep(cell);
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
    use super::{Any, AnyCell, Box, TypeId, Vec};
    use core::cell::RefCell;

    const LIMIT: usize = 32;

    std::thread_local! {
        static BOXES: RefCell<Vec<(TypeId, Box<dyn AnyCell>)>> = const { RefCell::new(Vec::new()) };
    }

    pub(super) fn take(wanted: TypeId) -> Option<Box<dyn AnyCell>> {
        let found = BOXES.try_with(|boxes| {
            let mut boxes = boxes.borrow_mut();
            let position = boxes.iter().rposition(|(id, _)| *id == wanted)?;
            Some(boxes.remove(position).1)
        });
        found.ok().flatten()
    }

    pub(super) fn keep(cell: Box<dyn AnyCell>) {
        // This fails only while the thread ends, and then the box is simply freed.
        let _ = BOXES.try_with(|boxes| {
            let mut boxes = boxes.borrow_mut();
            if boxes.len() == LIMIT {
                boxes.remove(0);
            }
            boxes.push(((&*cell as &dyn Any).type_id(), cell));
        });
    }
}

#[cfg(not(feature = "std"))]
mod spare {
    use super::{AnyCell, Box, TypeId};

    pub(super) fn take(_: TypeId) -> Option<Box<dyn AnyCell>> {
        None
    }

    pub(super) fn keep(_: Box<dyn AnyCell>) {}
}

#[inline(always)]
fn is<T: 'static, U: 'static>() -> bool {
    TypeId::of::<T>() == TypeId::of::<U>()
}

/// Gives `value` back as a `U` if that is its type. The compiler folds this away.
#[inline(always)]
fn cast<T: 'static, U: 'static>(value: T) -> Option<U> {
    (&mut Some(value) as &mut dyn Any).downcast_mut::<Option<U>>()?.take()
}

macro_rules! numbers_in_slots {
    ($($number:ty)*) => {
        #[inline(always)]
        fn slot_count<T: 'static>() -> Option<usize> {
            if is::<T, Uuid>() { Some(2) } else { ($(is::<T, $number>())||* || is::<T, f64>()).then_some(1) }
        }

        #[inline(always)]
        fn to_bits(value: &dyn Any) -> Option<u64> {
            $(if let Some(&number) = value.downcast_ref::<$number>() { return Some(number as u64) })*
            value.downcast_ref::<f64>().map(|number| number.to_bits())
        }

        #[inline(always)]
        fn from_bits<T: 'static>(bits: u64) -> Option<T> {
            $(if is::<T, $number>() { return cast(bits as $number) })*
            cast(f64::from_bits(bits))
        }
    };
}
numbers_in_slots!(i32 i64 u16 u32 u64 usize);

impl<T: Send + 'static> Kind for T {
    type At<'r> = T;
    type Optional = Option<T>;
    type List = Vec<T>;

    #[inline]
    fn store<'r>(value: Self::At<'r>, stack: &mut Stack<'r>) {
        if let Some(bits) = to_bits(&value) {
            stack.push(Slot::Bits(bits));
        } else if let Some(uuid) = (&value as &dyn Any).downcast_ref::<Uuid>() {
            let (high, low) = uuid.as_u64_pair();
            stack.push(Slot::Bits(low));
            stack.push(Slot::Bits(high));
        } else {
            stack.push(Slot::Owned(Parcel::new(value)));
        }
    }

    #[inline]
    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>> {
        match slot_count::<T>() {
            Some(1) => from_bits(reader.bits()?),
            Some(_) => cast(Uuid::from_u64_pair(reader.bits()?, reader.bits()?)),
            None => {
                let Slot::Owned(parcel) = reader.slot()? else { return None };
                let cell = parcel.cell::<T>()?;
                match cell.clone {
                    Some(clone) => cell.value.as_ref().map(clone),
                    None => cell.value.take(),
                }
            }
        }
    }

    #[inline]
    fn optional<'r>(value: Option<Self::At<'r>>) -> <Self::Optional as Kind>::At<'r> {
        value
    }

    #[inline]
    fn list<'r>(values: Vec<Self::At<'r>>) -> <Self::List as Kind>::At<'r> {
        values
    }

    fn members(value: &dyn Any) -> Option<Vec<&dyn Any>> {
        let option = value.downcast_ref().map(Option::<T>::as_slice);
        let members = option.or_else(|| value.downcast_ref().map(Vec::<T>::as_slice))?;
        Some(members.iter().map(|member| member as &dyn Any).collect())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Clone + Send + 'static> SharedKind for T {
    fn is_copied() -> bool {
        slot_count::<T>().is_some()
    }

    fn share(reader: &mut Reader<'_, '_>) -> Option<()> {
        for _ in 0..slot_count::<T>().unwrap_or(1) {
            if let Slot::Owned(parcel) = reader.slot()? {
                parcel.cell::<T>()?.clone = Some(T::clone);
            }
        }
        Some(())
    }
}
