//! The conversion between a stored type and its live one, and the macros that declare both at once.

use serde::{Deserialize, Serialize};

use crate::numeric;

pub(in crate::store) trait Stored {
    type Live;

    fn of(live: &Self::Live) -> Self;

    fn live(self) -> Self::Live;
}

/// `structure!(Stored for path::Live { stored_name as live_name: StoredType, .. })`
macro_rules! structure {
    ($name:ident for $($live:ident)::+ { $($field:ident $(as $live_field:ident)?: $kind:ty),* $(,)? }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(in crate::store) struct $name {
            $($field: $kind),*
        }

        impl Stored for $name {
            type Live = $($live)::+;

            fn of(live: &Self::Live) -> Self {
                let Self::Live { $($($live_field:)? $field),* } = live;
                Self { $($field: Stored::of($field)),* }
            }

            fn live(self) -> Self::Live {
                $(let $field = self.$field.live();)*
                Self::Live { $($($live_field:)? $field),* }
            }
        }
    };
}

/// `variants!(Stored for path::Live { Unit, Tuple(any_name: Type), Named { field: Type }, Old as New, .. })`
macro_rules! variants {
    ($(#[$attribute:meta])* $name:ident for $live:ty { $(
        $variant:ident $(as $live_variant:ident)?
        $(($($item:ident: $item_kind:ty),*))?
        $({ $($field:ident $(as $live_field:ident)?: $kind:ty),* })?
    ),* $(,)? }) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        $(#[$attribute])*
        pub(in crate::store) enum $name {
            $($variant $(($($item_kind),*))? $({ $($field: $kind),* })?),*
        }

        impl Stored for $name {
            type Live = $live;

            fn of(live: &Self::Live) -> Self {
                type Live = $live;
                match live {$(
                    variant!(Live [$($live_variant)? $variant] $(($($item),*))? $({ $($($live_field:)? $field),* })?) => {
                        Self::$variant $(($(Stored::of($item)),*))? $({ $($field: Stored::of($field)),* })?
                    }
                )*}
            }

            fn live(self) -> Self::Live {
                type Live = $live;
                match self {$(
                    Self::$variant $(($($item),*))? $({ $($field),* })? => {
                        $($(let $item = $item.live();)*)?
                        $($(let $field = $field.live();)*)?
                        variant!(Live [$($live_variant)? $variant] $(($($item),*))? $({ $($($live_field:)? $field),* })?)
                    }
                )*}
            }
        }
    };
}

/// The variant with the first of these names, as a pattern or a value.
macro_rules! variant {
    ($live:ident [$name:ident $($stored:ident)?] $($fields:tt)?) => { $live::$name $($fields)? };
}

pub(super) use {structure, variant, variants};

macro_rules! plain {
    ($($kind:ty),*) => {$(
        impl Stored for $kind {
            type Live = Self;

            fn of(live: &Self) -> Self {
                live.clone()
            }

            fn live(self) -> Self {
                self
            }
        }
    )*};
}

plain!(bool, u32, u64, i64, usize, f64, String, (u64, u64), (u64, f64), (f64, f64), (usize, f64, f64));

macro_rules! container {
    ($($kind:ident: |$live:ident| $of:expr, |$stored:ident| $back:expr;)*) => {$(
        impl<T: Stored> Stored for $kind<T> {
            type Live = $kind<T::Live>;

            fn of($live: &Self::Live) -> Self {
                $of
            }

            fn live(self) -> Self::Live {
                let $stored = self;
                $back
            }
        }
    )*};
}

container! {
    Option: |live| live.as_ref().map(T::of), |stored| stored.map(T::live);
    Vec: |live| live.iter().map(T::of).collect(), |stored| stored.into_iter().map(T::live).collect();
    Box: |live| Box::new(T::of(live)), |stored| Box::new(T::live(*stored));
}

impl<T: Stored, const N: usize> Stored for [T; N] {
    type Live = [T::Live; N];

    fn of(live: &Self::Live) -> Self {
        live.each_ref().map(T::of)
    }

    fn live(self) -> Self::Live {
        self.map(T::live)
    }
}

/// A tuple of two types that are not plain.
#[derive(Serialize, Deserialize)]
pub(in crate::store) struct Pair<A, B>(A, B);

impl<A: Stored, B: Stored> Stored for Pair<A, B> {
    type Live = (A::Live, B::Live);

    fn of((a, b): &Self::Live) -> Self {
        Self(A::of(a), B::of(b))
    }

    fn live(self) -> Self::Live {
        (self.0.live(), self.1.live())
    }
}

/// The cells by columns, and the numbers of rows and of columns.
#[derive(Serialize, Deserialize)]
pub(in crate::store) struct Matrix(Vec<f64>, usize, usize);

impl Stored for Matrix {
    type Live = numeric::Matrix;

    fn of(live: &Self::Live) -> Self {
        Self(live.as_slice().to_vec(), live.nrows(), live.ncols())
    }

    fn live(self) -> Self::Live {
        numeric::Matrix::from_vec(self.1, self.2, self.0)
    }
}

/// As a [`Matrix`], with a null for the number of columns.
#[derive(Serialize, Deserialize)]
pub(in crate::store) struct Vector(Vec<f64>, usize, ());

impl Stored for Vector {
    type Live = numeric::Vector;

    fn of(live: &Self::Live) -> Self {
        Self(live.as_slice().to_vec(), live.len(), ())
    }

    fn live(self) -> Self::Live {
        numeric::Vector::from_vec(self.0)
    }
}
