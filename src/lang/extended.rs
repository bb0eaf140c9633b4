//! Gives one of the engine's helpers the methods that only one language needs.

use std::ops::{Deref, DerefMut};

pub struct Extended<'w, T>(pub &'w mut T);

impl<T> Deref for Extended<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0
    }
}

impl<T> DerefMut for Extended<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0
    }
}
