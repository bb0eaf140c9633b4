//! A vector whose copies share every chunk that neither has written to.

use std::rc::Rc;

/// A copy costs one pointer for each chunk, and its first write to a chunk costs the whole chunk.
const CHUNK: usize = 1024;

/// Grows on demand; a slot never written holds `blank`.
#[derive(Clone)]
pub struct CowVec<T: Copy> {
    chunks: Vec<Rc<[T; CHUNK]>>,
    blank: T,
}

impl<T: Copy> CowVec<T> {
    pub fn new(blank: T) -> Self {
        Self { chunks: Vec::new(), blank }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &T {
        match self.chunks.get(index / CHUNK) {
            Some(chunk) => &chunk[index % CHUNK],
            None => {
                std::hint::cold_path();
                &self.blank
            }
        }
    }

    #[inline(always)]
    pub fn change<R>(&mut self, index: usize, change: impl FnOnce(&mut T) -> R) -> R {
        let chunk = match self.chunks.get_mut(index / CHUNK).and_then(Rc::get_mut) {
            Some(chunk) => chunk,
            None => self.own(index / CHUNK),
        };
        change(&mut chunk[index % CHUNK])
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, value: T) {
        self.change(index, |slot| *slot = value);
    }

    /// Makes sure that `chunk` exists and is shared with no copy.
    #[cold]
    #[inline(never)]
    fn own(&mut self, chunk: usize) -> &mut [T; CHUNK] {
        self.chunks.resize_with(self.chunks.len().max(chunk + 1), || Rc::new([self.blank; CHUNK]));
        Rc::make_mut(&mut self.chunks[chunk])
    }

    pub fn bytes(&self) -> usize {
        self.chunks.len() * size_of::<[T; CHUNK]>()
    }
}
