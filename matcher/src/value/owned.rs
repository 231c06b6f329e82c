//! How a value of any owned type sits on the stack: common numbers in their slots, others in a parcel.

use super::kind::{Kind, SharedKind};
use super::parcel::Parcel;
use super::stack::{Reader, Slot, Stack};
use alloc::vec::Vec;
use core::any::{Any, TypeId};
use uuid::Uuid;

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
                parcel.take()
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
                parcel.share::<T>()?;
            }
        }
        Some(())
    }
}
